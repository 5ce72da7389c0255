package margin

import (
	"cmp"
	"slices"
	"sort"

	"github.com/riskgate/riskgate/internal/market"
)

// mark is the prices at which a position is valued: the last price, and the previous close.
type mark struct{ last, close float64 }

type curvePoint struct {
	date market.Date
	mark
}

// curve is a forward's prices by maturity, in order of date.
type curve []curvePoint

func (c curve) sort() {
	slices.SortFunc(c, func(a, b curvePoint) int { return cmp.Compare(a.date, b.date) })
}

// at returns the mark for a date. It interpolates linearly in calendar days, and is flat beyond the curve's ends. The
// curve must not be empty.
func (c curve) at(date market.Date) mark {
	i := sort.Search(len(c), func(i int) bool { return c[i].date >= date })
	switch {
	case i == len(c):
		return c[i-1].mark
	case i == 0 || c[i].date == date:
		return c[i].mark
	}
	a, b := &c[i-1], &c[i]
	weight := float64(date-a.date) / float64(b.date-a.date)
	return mark{a.last + float64((b.last-a.last)*weight), a.close + float64((b.close-a.close)*weight)}
}
