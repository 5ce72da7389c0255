package workload

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Beside the futures, a dealer holds this many NDF maturities and option series in the dollar's group.
const (
	dealerMaturities = 100
	dealerOptions    = 50
)

// NewDealers generates a small market in which every account is a dealer's, with a large portfolio in one group. Both
// sides of every trade are then as costly to margin as an account gets.
func NewDealers(seed uint64) (*Workload, error) {
	w := newWithContracts(seed)
	inDollars := func(c class) []*instrument {
		return slices.DeleteFunc(slices.Clone(w.instruments[c].items), func(i *instrument) bool {
			return i.contract.Group != "USD"
		})
	}
	series := inDollars(options)
	w.random.Shuffle(len(series), func(i, j int) { series[i], series[j] = series[j], series[i] })
	held := slices.Concat(inDollars(futures), series[:dealerOptions], w.instruments[repos].items[:1])

	// Replace the weekly maturities with one every five days.
	weekly := inDollars(forwards)
	calendar := w.Market.Calendar()
	w.instruments[forwards] = weighted[*instrument]{}
	for n := range market.Date(dealerMaturities) {
		i := *weekly[5*n/7] // for a price near the curve
		i.expiry = calendar.Following(today + 5*(n+1))
		w.addInstrument(i, 1)
	}
	held = append(held, w.instruments[forwards].items...)

	return w, w.populate(MinAccounts, func(float64) []*instrument { return held })
}
