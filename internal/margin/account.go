package margin

import (
	"slices"

	"github.com/riskgate/riskgate/market"
)

// Figures are an account's results, each rounded half up to the centavo and none negative.
type Figures struct {
	Margin market.Money
	// Risk is what the account uses of the LRI.
	Risk market.Money
	// CallRisk is what the account uses of the LMC in each scenario.
	CallRisk [CallScenarios]market.Money
	// OutOfRange says that a figure was too large to be right to the peso, and was capped.
	OutOfRange bool
}

// Account combines the figures of all the groups that an account holds, given in order of group.
func (c *Calculator) Account(held []*GroupFigures, collateral market.Money, out *Figures) {
	var margins [segmentCount]lanes
	var callLoss [priceSets]float64 // from the last prices to each set, on contracts that settle daily
	var unsettled float64
	for _, h := range held {
		g := &c.groups[h.Group]
		margin := &margins[g.segment]
		for lane := range margin {
			margin[lane] += h.margin[lane]
		}
		for set := range callLoss {
			callLoss[set] -= h.dailyValue * (g.scales[set] - 1)
		}
		unsettled += h.unsettled
	}
	c.creditOffsets(held, &margins)

	marginAt := func(set int) float64 {
		return max(0, margins[derivatives][set]) + max(0, margins[fixedIncome][set]) + max(0, margins[equity][set])
	}
	worstRI := func(s segment) float64 { return max(0, margins[s][0], slices.Max(margins[s][priceSets:])) }

	margin := marginAt(0)
	exposure := centavos(max(0, margins[derivatives][0]) + worstRI(fixedIncome) + worstRI(equity) + unsettled)
	out.Margin, out.Risk = centavos(margin), max(0, exposure-collateral)
	for scenario := range out.CallRisk {
		set := 1 + scenario
		out.CallRisk[scenario] = centavos(marginAt(set) - margin + callLoss[set])
	}
	out.OutOfRange = max(out.Margin, exposure, slices.Max(out.CallRisk[:])) == maxAmount
}
