package quoter

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/market"
)

// Catalog indexes a market's contracts and prices by symbol, and finds contracts that are like a given one.
type Catalog struct {
	Contracts map[market.Symbol]*market.Contract
	Marks     map[market.Symbol]market.Marks

	market *market.Market
	// families names each group's family of buckets, or the group itself if it has no family. A contract passes
	// through a family's buckets as it ages, so contracts in all of them count as alike.
	families map[market.GroupID]string
}

// NewCatalog indexes a market, which must not change afterwards.
func NewCatalog(m *market.Market) *Catalog {
	cat := &Catalog{
		Contracts: map[market.Symbol]*market.Contract{},
		Marks:     m.Marks(),
		market:    m,
		families:  map[market.GroupID]string{},
	}
	for i := range m.Contracts {
		cat.Contracts[m.Contracts[i].Symbol] = &m.Contracts[i]
	}
	for _, g := range m.Groups {
		cat.families[g.ID] = "group " + string(g.ID)
		if g.Family != "" {
			cat.families[g.ID] = "family " + g.Family
		}
	}
	return cat
}

// TradesToday reports whether a contract is open to trading today.
func (cat *Catalog) TradesToday(c *market.Contract) bool {
	last := cmp.Or(c.LastTradingDay, c.Expiry)
	return !c.Suspended && (last == 0 || last >= cat.market.Settings.BusinessDate)
}

// Successor returns a contract to replace the listed contract c. It has the same specification, trades today, has a
// price, and of all such contracts expires nearest to a date. Successor returns nil if there is none.
func (cat *Catalog) Successor(c *market.Contract, expiry market.Date) *market.Contract {
	return cat.nearest(c, expiry, func(other *market.Contract) bool {
		return cat.TradesToday(other) && other.Multiplier.Equal(c.Multiplier) && other.Settlement == c.Settlement &&
			other.DeliveryUnits == c.DeliveryUnits && other.OTC == c.OTC
	})
}

// nearest searches the listed, priced contracts of c's kind, index and family for which suits is true. It returns the
// one that expires nearest to a date, with ties going to the strike nearest to c's, or nil if there is none.
func (cat *Catalog) nearest(
	c *market.Contract, expiry market.Date, suits func(*market.Contract) bool,
) (best *market.Contract) {
	for i := range cat.market.Contracts {
		other := &cat.market.Contracts[i]
		alike := other.Kind == c.Kind && other.Index == c.Index && cat.families[other.Group] == cat.families[c.Group]
		if !alike || !other.IsListed() || cat.Marks[other.Symbol] == nil || !suits(other) {
			continue
		}
		if best == nil ||
			cmp.Or(nearer(other.Expiry, best.Expiry, expiry), nearer(other.Strike, best.Strike, c.Strike)) < 0 {
			best = other
		}
	}
	return best
}

// nearer is negative if a is nearer to a target than b is.
func nearer[T market.Date | market.Price](a, b, target T) int {
	return cmp.Compare(max(a-target, target-a), max(b-target, target-b))
}
