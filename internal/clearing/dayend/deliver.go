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

func isDelivered(c *market.Contract) bool { return c.DeliveryUnits != 0 && !c.Kind.IsOption() }

// closeSessions settles the deliveries that have failed, charges for those that were late, and carries on what is still
// open.
func (c *closing) closeSessions(amounts []flows) {
	add := func(id market.AccountID, k concept, amount decimal.Decimal) {
		no, _ := c.book.Account(id)
		amounts[no][k] = amounts[no][k].Add(amount)
	}
	c.open.Pairs, c.open.Confirmations = nil, nil
	for _, s := range settlement.Sessions(c.market) {
		for _, f := range s.Failures(&c.market.Settings) {
			add(f.Seller, failedDelivery, f.Difference.Neg())
			add(f.Buyer, failedDelivery, f.Difference)
			add(f.Seller, penalty, f.Penalty.Neg())
			add(f.Buyer, penalty, f.Penalty)
			add(f.Seller, housePenalty, f.HousePenalty.Neg())
			c.note(Failed, f.ID, "%s did not deliver %d of %s to %s; settled by differences at %s", f.Seller,
				f.Units-f.Delivered, f.Security, f.Buyer, f.FailedPrice)
		}
		if c.market.FellDue(s.Due) {
			late := map[market.MemberID]bool{}
			for _, id := range s.AtFault() {
				no, _ := c.book.Account(id)
				late[c.places[no].Clearing] = true
			}
			for _, member := range slices.Sorted(maps.Keys(late)) {
				c.fees.LateEvent(member)
				c.note(LateDelivery, member, "it was late with a delivery or its cash, due on %s", s.Due)
			}
		}
		pairs, confirmations := s.Carried()
		c.open.Pairs, c.open.Confirmations = append(c.open.Pairs, pairs...),
			append(c.open.Confirmations, confirmations...)
	}
}

// pair forms the pairs of what has ended by delivery, which are due on the next business day.
func (c *closing) pair() error {
	taken, count := map[market.PairID]bool{"": true}, 0
	for _, p := range c.open.Pairs {
		taken[p.ID] = true
	}
	for _, s := range c.delivered {
		pairing, err := delivery.Expiry{Contract: s.Contract, Price: s.price, Due: c.next,
			Holdings: s.holdings}.Pair(c.market)
		if err != nil {
			return err
		}
		for _, p := range pairing.Pairs {
			for taken[p.ID] {
				count++
				p.ID = market.PairID(fmt.Sprintf("%s-%04d", c.next, count))
			}
			c.open.Pairs = append(c.open.Pairs, p)
		}
		c.reportPairing(s, pairing)
	}
	return nil
}

func (c *closing) reportPairing(s *series, pairing delivery.Pairing) {
	if c.marks[s.underlying] == nil &&
		!slices.ContainsFunc(c.market.Deliverables, func(d market.Deliverable) bool { return d.Symbol == s.Symbol }) {
		c.note(NoBasket, s.Symbol, "it has no deliverables, so it delivers %s, which has no price",
			cmp.Or(s.underlying, s.Symbol))
	}
	for _, h := range pairing.Defaulted {
		c.note(Defaulted, h.Account, "%d of %s were not notified, and deliver the basket's first security",
			-h.Quantity, s.Symbol)
	}
	type holding struct {
		account  market.AccountID
		security market.Symbol
	}
	rowOf := map[holding]int{}
	add := func(h holding, quantity market.Quantity, units, cash decimal.Decimal) {
		if _, known := rowOf[h]; !known {
			rowOf[h] = len(c.reports.Deliveries)
			push(&c.reports.Deliveries, deliveryRow{Account: h.account, Symbol: s.Symbol, Underlying: h.security})
		}
		row := &c.reports.Deliveries[rowOf[h]]
		row.Quantity += quantity
		row.Units = row.Units.Add(units)
		row.Cash = row.Cash.Add(cash)
	}
	for _, p := range pairing.Pairs {
		add(holding{p.Seller, p.Security}, -p.Quantity, p.Units.Decimal().Neg(), p.Cash.Decimal())
		add(holding{p.Buyer, p.Security}, p.Quantity, p.Units.Decimal(), p.Cash.Decimal().Neg())
	}
	for _, h := range pairing.Unpaired {
		c.note(Unpaired, h.Account, "%d of %s have nobody on the other side, and get no transfers", h.Quantity,
			s.Symbol)
		add(holding{h.Account, s.underlying}, h.Quantity, h.Quantity.Decimal().Mul(s.DeliveryUnits.Decimal()),
			exact(s.price, -h.Quantity).Mul(s.worth))
	}
}

// dropBaskets leaves out the deliverables and notices of what is no longer listed.
func (c *closing) dropBaskets() {
	listed := map[market.Symbol]bool{}
	for i := range c.open.Contracts {
		listed[c.open.Contracts[i].Symbol] = true
	}
	c.open.Deliverables = slices.DeleteFunc(slices.Clone(c.open.Deliverables), func(d market.Deliverable) bool {
		return !listed[d.Symbol]
	})
	c.open.Notices = slices.DeleteFunc(slices.Clone(c.open.Notices), func(n market.Notice) bool {
		return !listed[n.Symbol]
	})
}
