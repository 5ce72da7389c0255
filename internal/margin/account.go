package margin

import (
	"slices"

	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// Figures are an account's results, each rounded half up to the centavo.
type Figures struct {
	Margin market.Money
	// Collateral is what counted of its Cover. It alone can be negative.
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
	Firm market.Money // cash and bonds, less what is retained for deliveries
	// Shares count only while all that the account holds is equity derivatives (art. 2.7.2.8).
	Shares market.Money
}

// Account combines the figures of all the groups that an account holds, given in order of group.
func (c *Calculator) Account(held []GroupFigures, cover Cover, out *Figures) {
	collateral := cover.Firm
	if cover.Shares > 0 &&
		!slices.ContainsFunc(held, func(h GroupFigures) bool { return h.open && !c.groups[h.Group].equity }) {
		collateral += cover.Shares
	}
	var t totals
	c.total(held, &t)
	margin, exposure := t.marginAt(0), centavos(t.intradayMargin()+t.unsettled)
	out.Margin, out.Collateral, out.Risk = centavos(margin), collateral, max(0, exposure-collateral)
	most := max(out.Margin, exposure)
	for scenario := range out.CallRisk {
		set := 1 + scenario
		out.CallRisk[scenario] = centavos(t.marginAt(set) - margin + t.callLossAt(set))
		most = max(most, out.CallRisk[scenario])
	}
	out.OutOfRange = most == maxAmount
}

// SegmentMargins returns an account's margin in each segment, in the order of market.AllSegments.
func (c *Calculator) SegmentMargins(held []GroupFigures) (margins [segmentCount]market.Money) {
	var t totals
	c.total(held, &t)
	for s := range margins {
		margins[s] = centavos(t.margins[s][0])
	}
	return margins
}

// totals are an account's groups added up and offset, before any rounding.
type totals struct {
	margins   [segmentCount]lanes
	callLoss  float64 // on contracts that settle daily, when prices rise by their whole call fluctuation
	unsettled float64
}

func (c *Calculator) total(held []GroupFigures, t *totals) {
	var lines [segmentCount]line
	for i := range held {
		h := &held[i]
		sum := &lines[h.segment]
		sum.level, sum.slope = sum.level+h.margin.level, sum.slope+h.margin.slope
		t.callLoss, t.unsettled = t.callLoss+h.callLoss, t.unsettled+h.unsettled
		if h.uneven != nil {
			vector.AddScaled(t.margins[h.segment][:], h.uneven.margin[:], 1)
		}
	}
	for s, sum := range lines {
		if sum != (line{}) {
			sum.addTo(&t.margins[s])
		}
	}
	c.creditOffsets(held, &t.margins)
}

func (t *totals) callLossAt(set int) float64 { return float64(t.callLoss * callSteps[set]) }

func (t *totals) marginAt(set int) float64 {
	return positive(t.margins[derivatives][set]) + positive(t.margins[fixedIncome][set]) +
		positive(t.margins[equity][set])
}

// positive is max(0, x), without the built-in's care for the sign of a zero.
func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// intradayMargin takes each repo segment in its worst RI scenario.
func (t *totals) intradayMargin() float64 {
	worstRI := func(s segment) float64 { return max(0, t.margins[s][0], slices.Max(t.margins[s][priceSets:])) }
	return max(0, t.margins[derivatives][0]) + worstRI(fixedIncome) + worstRI(equity)
}
