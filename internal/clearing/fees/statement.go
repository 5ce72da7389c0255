package fees

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// baseDecimals is the precision of a line's base on a statement.
const baseDecimals = 6

// Line is what a member is charged under one fee at one rate. Its fields are the released columns of the report "fees".
type Line struct {
	Member     market.MemberID
	Fee        market.FeeID
	Charge     market.Charge
	Per        market.Per
	Base, Rate decimal.Decimal // Base is in the measure that Per names.
	Amount     decimal.Decimal `cell:"pesos"`
}

// Statement adds up the lines that differ only in their base and amount.
type Statement map[lineKey]Line

type lineKey struct {
	member market.MemberID
	charge market.Charge
	fee    market.FeeID
	per    market.Per
	rate   string
}

// Add puts a line on the statement.
func (s Statement) Add(l Line) {
	key := lineKey{member: l.Member, charge: l.Charge, fee: l.Fee, per: l.Per, rate: l.Rate.String()}
	l.Base = l.Base.Add(s[key].Base)
	l.Amount = l.Amount.Add(s[key].Amount)
	s[key] = l
}

// Lines returns the lines in order of member, with each amount rounded to the centavo.
func (s Statement) Lines() (lines []Line) {
	for _, l := range s {
		l.Base = l.Base.Round(baseDecimals)
		l.Amount = l.Amount.Round(2)
		lines = append(lines, l)
	}
	slices.SortFunc(lines, func(a, b Line) int {
		return cmp.Or(
			cmp.Compare(a.Member, b.Member),
			cmp.Compare(a.Charge, b.Charge),
			cmp.Compare(a.Fee, b.Fee),
			cmp.Compare(a.Per, b.Per),
			cmp.Compare(a.Rate.String(), b.Rate.String()),
		)
	})
	return lines
}
