package market

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// Marks is the quotes of one symbol that have a close, in order of expiry. There is one quote, or one for each point of
// a forward's curve.
type Marks []Quote

// Marks returns the marks of every symbol that has any.
func (m *Market) Marks() map[Symbol]Marks {
	all := map[Symbol]Marks{}
	for _, q := range m.Quotes {
		if q.Close != nil {
			all[q.Symbol] = append(all[q.Symbol], q)
		}
	}
	for _, marks := range all {
		marks.sort()
	}
	return all
}

func (marks Marks) sort() {
	slices.SortFunc(marks, func(a, b Quote) int { return cmp.Compare(a.Expiry, b.Expiry) })
}

// At returns the previous close and the last price for an expiry, to nine decimals. A curve is linear
// in calendar days, and flat beyond its ends. There must be at least one mark.
func (marks Marks) At(expiry Date) (previous, last Price) {
	next, _ := slices.BinarySearchFunc(marks, expiry, func(q Quote, d Date) int { return cmp.Compare(q.Expiry, d) })
	a := marks[max(0, next-1)]
	b := marks[min(next, len(marks)-1)]
	interpolate := func(from, to *Price) Price {
		if a.Expiry == b.Expiry {
			return *from
		}
		rise := decimal.NewFromInt(int64(*to - *from)).Mul(decimal.NewFromInt(int64(expiry - a.Expiry)))
		return *from + Price(rise.DivRound(decimal.NewFromInt(int64(b.Expiry-a.Expiry)), 0).IntPart())
	}
	return interpolate(a.Close, b.Close), interpolate(cmp.Or(a.Last, a.Close), cmp.Or(b.Last, b.Close))
}

// PreviousClose returns a contract's previous close for an expiry. The contract must have a price.
func (m *Market) PreviousClose(c *Contract, expiry Date) Price {
	var marks Marks
	for i := range m.Quotes {
		if q := &m.Quotes[i]; q.Symbol == c.Symbol && q.Close != nil {
			marks = append(marks, *q)
		}
	}
	marks.sort()
	previous, _ := marks.At(expiry)
	return previous
}
