package margin

import (
	"slices"

	"github.com/riskgate/riskgate/market"
)

// Figures are an account's results, each rounded half up to the centavo and none negative.
type Figures struct {
	Margin market.Money
	// Collateral is what counted of its Cover.
	Collateral market.Money
	// Risk is what the account uses of the LRI.
	Risk market.Money
	// CallRisk is what the account uses of the LMC in each scenario.
	CallRisk [CallScenarios]market.Money
	// OutOfRange says that a figure was too large to be right to the peso, and was capped.
	OutOfRange bool
}

// Cover is the value of an account's collateral.
type Cover struct {
	Firm market.Money // cash and bonds
	// Shares count only while all that the account holds is equity derivatives (art. 2.7.2.8).
	Shares market.Money
}

// Account combines the figures of all the groups that an account holds, given in order of group.
func (c *Calculator) Account(held []*GroupFigures, cover Cover, out *Figures) {
	collateral := cover.Firm
	if cover.Shares > 0 && !slices.ContainsFunc(held, func(h *GroupFigures) bool { return h.open && !c.groups[h.Group].equity }) {
		collateral += cover.Shares
	}
	var t totals
	c.total(held, &t)
	margin, exposure := t.marginAt(0), centavos(t.intradayMargin()+t.unsettled)
	out.Margin, out.Collateral, out.Risk = centavos(margin), collateral, max(0, exposure-collateral)
	for scenario := range out.CallRisk {
		set := 1 + scenario
		out.CallRisk[scenario] = centavos(t.marginAt(set) - margin + t.callLoss[set])
	}
	out.OutOfRange = max(out.Margin, exposure, slices.Max(out.CallRisk[:])) == maxAmount
}

// totals are an account's groups added up and offset, before any rounding.
type totals struct {
	margins   [segmentCount]lanes
	callLoss  [priceSets]float64 // from the last prices to each set, on contracts that settle daily
	unsettled float64
}

func (c *Calculator) total(held []*GroupFigures, t *totals) {
	for _, h := range held {
		g := &c.groups[h.Group]
		margin := &t.margins[g.segment]
		for lane := range margin {
			margin[lane] += h.margin[lane]
		}
		for set := range t.callLoss {
			t.callLoss[set] -= h.dailyValue * (g.scales[set] - 1)
		}
		t.unsettled += h.unsettled
	}
	c.creditOffsets(held, &t.margins)
}

func (t *totals) marginAt(set int) float64 {
	return max(0, t.margins[derivatives][set]) + max(0, t.margins[fixedIncome][set]) + max(0, t.margins[equity][set])
}

// intradayMargin takes each repo segment in its worst RI scenario.
func (t *totals) intradayMargin() float64 {
	worstRI := func(s segment) float64 { return max(0, t.margins[s][0], slices.Max(t.margins[s][priceSets:])) }
	return max(0, t.margins[derivatives][0]) + worstRI(fixedIncome) + worstRI(equity)
}
