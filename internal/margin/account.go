package margin

import (
	"slices"

	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// Figures are an account's results, each rounded half up to the centavo.
type Figures struct {
	Margin market.Money
	// Collateral is the part of the account's Cover that counts. It is the only figure that can be negative.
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
	isOpenNonEquity := func(h GroupFigures) bool { return h.open && !c.groups[h.Group].isEquity }
	if cover.Shares > 0 && !slices.ContainsFunc(held, isOpenNonEquity) {
		collateral += cover.Shares
	}
	var t totals
	c.addUp(held, &t)
	margin := t.marginAt(0)
	exposure := centavos(t.intradayMargin() + t.unsettled)
	out.Margin = centavos(margin)
	out.Collateral = collateral
	out.Risk = max(0, exposure-collateral)
	largest := max(out.Margin, exposure)
	for i := range out.CallRisk {
		set := 1 + i
		out.CallRisk[i] = centavos(t.marginAt(set) - margin + t.callLossAt(set))
		largest = max(largest, out.CallRisk[i])
	}
	out.OutOfRange = largest == maxAmount
}

// SegmentMargins returns an account's margin in each segment, in the order of market.AllSegments.
func (c *Calculator) SegmentMargins(held []GroupFigures) (margins [segmentCount]market.Money) {
	var t totals
	c.addUp(held, &t)
	for s := range margins {
		margins[s] = centavos(t.margins[s][0])
	}
	return margins
}

// totals are an account's groups added up and offset, before any rounding.
type totals struct {
	margins   [segmentCount]byScenario
	callLoss  float64 // the loss on contracts that settle daily, if prices rise by their whole call fluctuation
	unsettled float64 // today's losses and premiums, not yet paid
}

// addUp adds an account's groups into t, by segment, and then credits the offsets between them.
func (c *Calculator) addUp(held []GroupFigures, t *totals) {
	var sums [segmentCount]linear
	for i := range held {
		h := &held[i]
		sum := &sums[h.segment]
		sum.level += h.margin.level
		sum.slope += h.margin.slope
		t.callLoss += h.callLoss
		t.unsettled += h.unsettled
		if h.nonlinear != nil {
			vector.AddScaled(t.margins[h.segment][:], h.nonlinear.margin[:], 1)
		}
	}
	for s, sum := range sums {
		if sum != (linear{}) {
			sum.addTo(&t.margins[s])
		}
	}
	c.creditOffsets(held, &t.margins)
}

func (t *totals) callLossAt(set int) float64 { return float64(t.callLoss * callSteps[set]) }

// marginAt returns the margin in a price set. A negative margin in one segment does not reduce another's.
func (t *totals) marginAt(set int) float64 {
	return positive(t.margins[derivatives][set]) + positive(t.margins[fixedIncome][set]) +
		positive(t.margins[equity][set])
}

// positive returns max(0, x). It is faster than the built-in, which must tell -0 from +0.
func positive(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// intradayMargin returns the margin that counts for the LRI, in which each repo segment is at its worst RI scenario.
func (t *totals) intradayMargin() float64 {
	worstRI := func(s segment) float64 { return max(0, t.margins[s][0], slices.Max(t.margins[s][priceSets:])) }
	return max(0, t.margins[derivatives][0]) + worstRI(fixedIncome) + worstRI(equity)
}
