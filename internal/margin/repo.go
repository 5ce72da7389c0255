package margin

import (
	"math"
	"slices"

	"github.com/riskgate/riskgate/book"
)

// lotTraits is the set of properties by which the RI scenarios select a repo's lots. A sell is a short lot, and a buy
// is a long one.
type lotTraits uint8

const (
	sellTradedToday lotTraits = 1 << iota
	buyTradedToday
	sellEndingToday
	buyEndingToday
	sellEndingNext
	buyEndingNext

	endingToday = sellEndingToday | buyEndingToday
)

// riScenarios gives the lots that each scenario assumes settled (art. 3.5.2.3). RI 3 leaves none out.
var riScenarios = [...]lotTraits{
	sellTradedToday | sellEndingToday, // RI 1
	buyTradedToday | buyEndingNext,    // RI 2
	endingToday | sellEndingNext,      // RI 4
	endingToday | buyEndingNext,       // RI 5
	endingToday,                       // RI 6
}

func (p *Prices) traitsOf(lot book.Key) (traits lotTraits) {
	if lot.Lot&book.TradedToday != 0 {
		traits |= sellTradedToday
	}
	switch lot.Expiry {
	case p.today:
		traits |= sellEndingToday
	case p.nextDay:
		traits |= sellEndingNext
	}
	if lot.Lot&book.Short == 0 {
		traits <<= 1 // Each buy trait is the bit after its sell trait.
	}
	return traits
}

// security is the market value of an account's lots in one security.
type security struct {
	contract book.ContractNo
	value    float64
}

// repoGroup computes the figures of simultáneas and equity repos in one group (art. 3.5.2.3, 4.5.3.1).
func (c *Calculator) repoGroup(g *group, lots book.Positions, out *GroupFigures) {
	figures := c.nonlinearOf(out)
	record := func(scenario int, long, short, cost float64) {
		margin := float64(g.fluctuation * (math.Abs(long-short) + float64(2*min(long, short)*(1-g.spreadCredit))))
		figures.margin[scenario] = margin + cost - (long - short)
		figures.delta[scenario] = long - short
	}
	long, short, cost := c.sumLots(lots, 0)
	for set := range priceSets {
		record(set, float64(long*g.scales[set]), float64(short*g.scales[set]), cost)
	}
	for i, settled := range riScenarios {
		long, short, cost := c.sumLots(lots, settled)
		record(priceSets+i, long, short, cost)
	}
}

// sumLots nets by security the lots that have none of the settled traits. It returns the
// value of the long securities, that of the short ones, and the lots' value at their traded prices.
func (c *Calculator) sumLots(lots book.Positions, settled lotTraits) (long, short, cost float64) {
	c.securities = c.securities[:0]
	for i := range lots {
		lot := &lots[i]
		if c.traitsOf(lot.Key)&settled != 0 {
			continue
		}
		at := slices.IndexFunc(c.securities, func(s security) bool { return s.contract == lot.Contract })
		if at < 0 {
			at = len(c.securities)
			c.securities = append(c.securities, security{contract: lot.Contract})
		}
		contract := &c.contracts[lot.Contract]
		c.securities[at].value += float64(float64(lot.Quantity) * contract.multiplier * contract.last)
		cost += float64(lot.CostFloat() * contract.multiplier)
	}
	for _, s := range c.securities {
		long += max(s.value, 0)
		short += max(-s.value, 0)
	}
	return long, short, cost
}
