package quoter

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/market"
)

// Catalog is a market's contracts and prices, for looking up.
type Catalog struct {
	Contracts map[market.Symbol]*market.Contract
	Marks     map[market.Symbol]market.Marks

	market *market.Market
	// kin is the same for the buckets of a family, since a contract passes through them as it ages.
	kin map[market.GroupID]string
}

// NewCatalog lays out a market, which must not change afterwards.
func NewCatalog(m *market.Market) *Catalog {
	b := &Catalog{map[market.Symbol]*market.Contract{}, m.Marks(), m, map[market.GroupID]string{}}
	for i := range m.Contracts {
		b.Contracts[m.Contracts[i].Symbol] = &m.Contracts[i]
	}
	for _, g := range m.Groups {
		if b.kin[g.ID] = "group " + string(g.ID); g.Family != "" {
			b.kin[g.ID] = "family " + g.Family
		}
	}
	return b
}

// Trades reports whether a contract is open to trading today.
func (b *Catalog) Trades(c *market.Contract) bool {
	last := cmp.Or(c.LastTradingDay, c.Expiry)
	return !c.Suspended && (last == 0 || last >= b.market.Settings.BusinessDate)
}

// Successor returns the contract with the terms of a listed one that trades today, has a price,
// and expires nearest to a date. It returns nil if there is none.
func (b *Catalog) Successor(c *market.Contract, expiry market.Date) *market.Contract {
	return b.nearest(c, expiry, func(other *market.Contract) bool {
		return b.Trades(other) && other.Multiplier.Equal(c.Multiplier) && other.Settlement == c.Settlement &&
			other.DeliveryUnits == c.DeliveryUnits && other.OTC == c.OTC
	})
}

// nearest goes by expiry and then by strike, among the priced contracts of c's kind and kin that suit.
func (b *Catalog) nearest(
	c *market.Contract, expiry market.Date, suits func(*market.Contract) bool,
) (best *market.Contract) {
	for i := range b.market.Contracts {
		other := &b.market.Contracts[i]
		if other.Kind != c.Kind || other.Index != c.Index || b.kin[other.Group] != b.kin[c.Group] ||
			!other.IsListed() || b.Marks[other.Symbol] == nil || !suits(other) {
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
