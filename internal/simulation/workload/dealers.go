package workload

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// What a dealer holds in the dollar's group, beside its futures.
const (
	DealerMaturities = 100
	DealerOptions    = 50
)

// NewDealers generates a small market in which every account is a dealer's, so both sides of every trade are.
func NewDealers(seed uint64) (*Workload, error) {
	w := newListed(seed)
	inDollars := func(c class) []*instrument {
		return slices.DeleteFunc(slices.Clone(w.instruments[c].items), func(i *instrument) bool {
			return i.contract.Group != "USD"
		})
	}
	series := inDollars(options)
	w.random.Shuffle(len(series), func(i, j int) { series[i], series[j] = series[j], series[i] })
	held := slices.Concat(inDollars(futures), series[:DealerOptions], w.instruments[repos].items[:1])

	weekly, calendar := inDollars(forwards), w.Market.Calendar()
	w.instruments[forwards] = weighted[*instrument]{}
	for n := range market.Date(DealerMaturities) {
		i := *weekly[5*n/7] // for a price near the curve
		i.expiry = calendar.Following(today + 5*(n+1))
		w.addInstrument(i, 1)
	}
	held = append(held, w.instruments[forwards].items...)

	w.openAccounts(MinAccounts, func(float64) []*instrument { return held })
	w.carryPositions()
	return w, w.sizeLimits()
}
