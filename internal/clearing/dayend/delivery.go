package dayend

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// closeDeliverySessions handles the pairs of earlier closes. It adds the settlement of failed deliveries to the
// accounts' flows, charges the members that were late, and carries what is still outstanding to the next day.
func (c *closer) closeDeliverySessions(amounts []flows) {
	m := c.nextMarket
	m.Pairs, m.Confirmations = nil, nil
	for _, session := range settlement.Sessions(c.market) {
		for _, f := range session.Failures(&c.market.Settings) {
			seller, _ := c.numbering.Account(f.Seller)
			buyer, _ := c.numbering.Account(f.Buyer)
			amounts[seller].add(failedDelivery, f.Difference.Neg())
			amounts[buyer].add(failedDelivery, f.Difference)
			amounts[seller].add(penalty, f.Penalty.Neg())
			amounts[buyer].add(penalty, f.Penalty)
			amounts[seller].add(housePenalty, f.HousePenalty.Neg())
			c.logEvent(Failed, f.ID, "%s did not deliver %d of %s to %s; settled by differences at %s",
				f.Seller, f.Units-f.Delivered, f.Security, f.Buyer, f.FailedPrice)
		}
		if c.market.FellDue(session.Due) {
			late := map[market.MemberID]bool{}
			for _, id := range session.LateAccounts() {
				no, _ := c.numbering.Account(id)
				late[c.places[no].Clearing] = true
			}
			for _, member := range slices.Sorted(maps.Keys(late)) {
				c.fees.ChargeLateEvent(member)
				c.logEvent(LateDelivery, member, "it was late with a delivery or its cash, due on %s", session.Due)
			}
		}
		pairs, confirmations := session.Carried()
		m.Pairs = append(m.Pairs, pairs...)
		m.Confirmations = append(m.Confirmations, confirmations...)
	}
}

// pairDeliveries pairs the buyers and sellers of each series that ends today by delivery. The pairs are due on the next
// business day.
func (c *closer) pairDeliveries() error {
	taken := map[market.PairID]bool{"": true} // A new pair starts with the blank id, so that counts as taken.
	for _, p := range c.nextMarket.Pairs {
		taken[p.ID] = true
	}
	serial := 0
	for _, s := range c.toDeliver {
		expiring := delivery.Expiry{Contract: s.Contract, Price: s.price, Due: c.nextDay, Holdings: s.holdings}
		pairing, err := expiring.Pair(c.market)
		if err != nil {
			return err
		}
		for _, p := range pairing.Pairs {
			for taken[p.ID] {
				serial++
				p.ID = market.PairID(fmt.Sprintf("%s-%04d", c.nextDay, serial))
			}
			addRow(&c.nextMarket.Pairs, p)
		}
		c.reportPairing(s, pairing)
	}
	return nil
}

// reportPairing adds a row to the report Deliveries for each account and security of a series, and logs what was
// irregular in its pairing.
func (c *closer) reportPairing(s *series, pairing delivery.Pairing) {
	hasBasket := slices.ContainsFunc(c.market.Deliverables, func(d market.Deliverable) bool {
		return d.Symbol == s.Symbol
	})
	if !hasBasket && c.marks[s.underlying] == nil {
		c.logEvent(NoBasket, s.Symbol, "it has no deliverables, so it delivers %s, which has no price",
			cmp.Or(s.underlying, s.Symbol))
	}
	for _, h := range pairing.Defaulted {
		c.logEvent(Defaulted, h.Account, "%d of %s were not notified, and deliver the basket's first security",
			-h.Quantity, s.Symbol)
	}

	rowIndex := map[deliveryRow]int{} // A key is a row without its amounts.
	add := func(account market.AccountID, security market.Symbol, quantity market.Quantity, units, cash decimal.Decimal) {
		key := deliveryRow{Account: account, Symbol: s.Symbol, Underlying: security}
		if _, known := rowIndex[key]; !known {
			rowIndex[key] = len(c.reports.Deliveries)
			addRow(&c.reports.Deliveries, key)
		}
		row := &c.reports.Deliveries[rowIndex[key]]
		row.Quantity += quantity
		row.Units = row.Units.Add(units)
		row.Cash = row.Cash.Add(cash)
	}
	for _, p := range pairing.Pairs {
		add(p.Seller, p.Security, -p.Quantity, p.Units.Decimal().Neg(), p.Cash.Decimal())
		add(p.Buyer, p.Security, p.Quantity, p.Units.Decimal(), p.Cash.Decimal().Neg())
	}
	for _, h := range pairing.Unpaired {
		c.logEvent(Unpaired, h.Account, "%d of %s have nobody on the other side, and get no transfers",
			h.Quantity, s.Symbol)
		units := h.Quantity.Decimal().Mul(s.DeliveryUnits.Decimal())
		add(h.Account, s.underlying, h.Quantity, units, s.valueAt(s.price, -h.Quantity))
	}
}
