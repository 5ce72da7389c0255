package dayend

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/market"
)

// concept is what an amount of the settlement is paid for.
type concept int

// The concepts, in the order of an account's rows in the report Settlement.
const (
	expiry concept = iota
	premium
	variation
	failedDelivery
	penalty      // from a seller that failed to deliver, to its buyer
	housePenalty // from that seller to the clearing house, so this concept alone does not sum to zero
	conceptCount
)

func (c concept) String() string {
	return [...]string{"expiry", "premium", "variation", "failed_delivery", "penalty", "house_penalty"}[c]
}

// flows has an exact amount in pesos for each concept. A positive amount is paid to the account.
type flows [conceptCount]decimal.Decimal

// add skips a zero, which most flows are, because adding decimals allocates.
func (f *flows) add(c concept, amount decimal.Decimal) {
	if !amount.IsZero() {
		f[c] = f[c].Add(amount)
	}
}

// positionDecimals is enough precision for the flows in the report Positions to add up to the centavo.
const positionDecimals = 6

// rounded returns a flow as the report Positions shows it.
func (f *flows) rounded(c concept) decimal.Decimal {
	if f[c].IsZero() {
		return decimal.Zero // This value is shared, so a zero takes no memory.
	}
	return f[c].Round(positionDecimals)
}

// settlePositions returns each account's flows, and leaves the account with the positions that it carries over.
func (c *closer) settlePositions() []flows {
	count := 0
	for _, positions := range c.positions {
		count += len(positions)
	}
	c.reports.Positions = make([]PositionRow, 0, count) // Growing the largest report by appending would copy it often.

	amounts := make([]flows, len(c.positions))
	allSeries := map[book.Key]*series{}
	var carried book.Positions
	for no, positions := range c.positions {
		place := c.places[no]
		carried = carried[:0]
		for len(positions) > 0 {
			net, lots := firstSeries(positions)
			positions = positions[len(lots):]
			s := allSeries[net.Key]
			if s == nil {
				s = c.newSeries(net.Key)
				allSeries[net.Key] = s
			}

			paid := s.flowsOf(net)
			for k := range conceptCount {
				amounts[no].add(k, paid[k])
			}
			c.reportPosition(place.Account, s, net, paid)
			if s.ends {
				c.endPosition(place, s, net)
				continue
			}
			for _, lot := range lots {
				carried = carried.Add(s.rebased(lot))
				if s.Kind.IsRepo() {
					c.fees.ChargeRepo(place.Member, s.Contract, s.costOf(lot))
				}
			}
		}
		c.positions[no] = append(c.positions[no][:0], carried...)
	}
	return amounts
}

// firstSeries returns the net position in the first series of a sorted list, and the lots that make it up.
func firstSeries(positions book.Positions) (net book.Position, lots book.Positions) {
	net = positions[0]
	net.Lot = 0
	for i, lot := range positions[1:] {
		if !lot.SameSeries(net.Key) {
			return net, positions[:i+1]
		}
		net.Quantity += lot.Quantity
		net.Cost = net.Cost.Add(lot.Cost)
	}
	return net, positions
}

// endPosition handles a position that ends in securities. It reports a repo's return leg, and queues a position in a
// contract with physical delivery for pairDeliveries.
func (c *closer) endPosition(place market.Place, s *series, p book.Position) {
	if s.Kind.IsRepo() {
		addRow(&c.reports.Deliveries, deliveryRow{
			Account:    place.Account,
			Symbol:     s.Symbol,
			Underlying: cmp.Or(s.underlying, s.Symbol),
			Quantity:   p.Quantity,
			Cash:       s.costOf(p).Neg(),
		})
	}
	if isDelivered(s.Contract) && p.Quantity != 0 {
		if s.holdings == nil {
			c.toDeliver = append(c.toDeliver, s)
		}
		s.holdings = append(s.holdings, delivery.Holding{Place: place, Quantity: p.Quantity})
		c.fees.ChargeContracts(market.ForDelivery, place.Member, s.Contract, p.Quantity)
	}
}

func (c *closer) reportPosition(id market.AccountID, s *series, p book.Position, paid flows) {
	addRow(&c.reports.Positions, PositionRow{
		Account:      id,
		Symbol:       s.Symbol,
		Expiry:       p.Expiry,
		Strike:       cmp.Or(p.Strike, s.Strike),
		Quantity:     p.Quantity,
		Price:        s.price,
		Variation:    paid.rounded(variation),
		Premium:      paid.rounded(premium),
		ExpiryAmount: paid.rounded(expiry),
		Ends:         s.ends,
	})
}
