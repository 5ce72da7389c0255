package fees

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Line is what a member is charged under one fee at one rate. Base is in the fee's measure.
// Its fields are the released columns of the report fees.
type Line struct {
	Member     market.MemberID
	Fee        market.FeeID
	Charge     market.Charge
	Per        market.Per
	Base, Rate decimal.Decimal
	Amount     decimal.Decimal `cell:"pesos"`
}

// Statement adds up lines. The zero value is empty.
type Statement struct{ lines map[lineKey]*Line }

type lineKey struct {
	member market.MemberID
	charge market.Charge
	fee    market.FeeID
	per    market.Per
	rate   string
}

// Add puts a line on the statement.
func (s *Statement) Add(l Line) {
	key := lineKey{l.Member, l.Charge, l.Fee, l.Per, l.Rate.String()}
	if sum := s.lines[key]; sum != nil {
		sum.Base, sum.Amount = sum.Base.Add(l.Base), sum.Amount.Add(l.Amount)
		return
	} else if s.lines == nil {
		s.lines = map[lineKey]*Line{}
	}
	s.lines[key] = &l
}

// Lines returns the lines by member, each rounded to the centavo.
func (s *Statement) Lines() (lines []Line) {
	for _, key := range slices.SortedFunc(maps.Keys(s.lines), func(a, b lineKey) int {
		return cmp.Or(cmp.Compare(a.member, b.member), cmp.Compare(a.charge, b.charge), cmp.Compare(a.fee, b.fee),
			cmp.Compare(a.per, b.per), cmp.Compare(a.rate, b.rate))
	}) {
		l := *s.lines[key]
		l.Base, l.Amount = l.Base.Round(baseDecimals), l.Amount.Round(2)
		lines = append(lines, l)
	}
	return lines
}
