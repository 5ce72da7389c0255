package dayend

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// applyCorporateEvents applies the events, such as splits, that take effect by the next day. It runs after the day's
// settlement, so an event changes no position's value (art. 2.7.2.8, 2.7.2.9).
func (c *closer) applyCorporateEvents() error {
	m := c.nextMarket
	m.Events = nil
	byDate := func(a, b market.CorporateEvent) int { return cmp.Compare(a.Date, b.Date) }
	for _, event := range slices.SortedStableFunc(slices.Values(c.market.Events), byDate) {
		if event.Date > c.nextDay {
			addRow(&m.Events, event)
			continue
		}
		event.PositionFactor = max(1, event.PositionFactor)
		a := adjustment{event, map[market.Symbol]bool{event.Underlying: true}}
		a.adjustGroups(m)
		a.adjustContracts(m)
		a.adjustShares(m)
		a.adjustDeliveries(m)
		if err := a.adjustPositions(c); err != nil {
			return err
		}
		c.logEvent(Adjusted, event.Underlying, "prices divided by %s, positions multiplied by %d and sizes by %s",
			event.Factor, event.PositionFactor, a.contractSize(decimal.NewFromInt(1)))
	}
	return nil
}

// adjustment applies one corporate event. Prices are divided by the event's Factor, and numbers of shares are
// multiplied by it. For contracts, positions are multiplied by PositionFactor, and the contract's size by the rest.
type adjustment struct {
	market.CorporateEvent
	// affected has the share and, once adjustContracts has run, the contracts on it.
	affected map[market.Symbol]bool
}

func (a adjustment) perShare(d decimal.Decimal) decimal.Decimal { return d.DivRound(a.Factor, 9) }

func (a adjustment) price(p market.Price) market.Price {
	return market.PriceOf(a.perShare(p.Decimal()))
}

func (a adjustment) contractSize(d decimal.Decimal) decimal.Decimal {
	return d.Mul(a.Factor).DivRound(a.PositionFactor.Decimal(), 12)
}

// shares adjusts a number of shares that may be fractional. It rounds, or else each event would add digits until the
// row could no longer be edited.
func (a adjustment) shares(d decimal.Decimal) decimal.Decimal { return d.Mul(a.Factor).Round(12) }

// wholeShares adjusts a whole number of shares, and rounds down.
func (a adjustment) wholeShares(q market.Quantity) market.Quantity {
	return market.Quantity(q.Decimal().Mul(a.Factor).IntPart())
}

// adjustGroups adjusts the margin parameters of the groups on the share, and their deltas in the offsets.
func (a adjustment) adjustGroups(m *market.Market) {
	deltaIsShares := map[market.GroupID]bool{} // A repo's delta is money, which the event does not change.
	for i, g := range m.Groups {
		if g.Underlying == a.Underlying {
			deltaIsShares[g.ID] = g.Segment == market.Derivatives
			m.Groups[i].SpreadMinimum = a.perShare(g.SpreadMinimum)
		}
	}
	for i, o := range m.Offsets {
		if deltaIsShares[o.GroupA] {
			m.Offsets[i].DeltaA = a.shares(o.DeltaA)
		}
		if deltaIsShares[o.GroupB] {
			m.Offsets[i].DeltaB = a.shares(o.DeltaB)
		}
	}
}

// adjustContracts adjusts the contracts on the share, and then their prices and the share's own.
func (a adjustment) adjustContracts(m *market.Market) {
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if c.Symbol == a.Underlying || m.GroupOf(c).Underlying == a.Underlying {
			a.affected[c.Symbol] = true
			c.Multiplier = a.contractSize(c.Multiplier)
			c.Strike = a.price(c.Strike)
			c.DeliveryUnits = market.Quantity(a.contractSize(c.DeliveryUnits.Decimal()).Round(0).IntPart())
			c.MaxQuantity = min(c.MaxQuantity*a.PositionFactor, market.MaxQuantity)
		}
	}
	for i, q := range m.Quotes {
		if a.affected[q.Symbol] && q.Close != nil {
			m.Quotes[i].Close = new(a.price(*q.Close))
		}
		if a.affected[q.Symbol] && q.Dividends != nil {
			m.Quotes[i].Dividends = new(a.price(*q.Dividends))
		}
	}
	for i, b := range m.FeeBases {
		if b.Basis == market.PriceBasis && a.affected[market.Symbol(b.Subject)] {
			m.FeeBases[i].Value = a.perShare(b.Value)
		}
	}
}

// adjustShares adjusts the figures that are counted in the share itself.
func (a adjustment) adjustShares(m *market.Market) {
	for i, d := range m.Delivery {
		if d.Underlying == a.Underlying {
			m.Delivery[i].AverageDailyVolume = a.shares(d.AverageDailyVolume)
		}
	}
	for i, g := range m.GOLE {
		if g.Underlying == a.Underlying {
			m.GOLE[i].Units = a.wholeShares(g.Units)
		}
	}
	for i, p := range m.Pledges {
		if p.Security == a.Underlying {
			m.Pledges[i].Units = a.wholeShares(p.Units)
		}
	}
}

// adjustDeliveries adjusts the share's delivery pairs and their confirmations. Each is rounded down separately, so a
// confirmation is capped at what its pairs call for, and what has been sent at what the clearing house has received.
func (a adjustment) adjustDeliveries(m *market.Market) {
	type side struct {
		market.Date
		market.Party
	}
	sells := map[side]market.Quantity{}
	buys := map[side]market.Quantity{}
	for i := range m.Pairs {
		if p := &m.Pairs[i]; p.Security == a.Underlying {
			p.Units = a.wholeShares(p.Units)
			p.Price = a.price(p.Price)
			sells[side{p.Due, market.Party(p.Seller)}] += p.Units
			buys[side{p.Due, market.Party(p.Buyer)}] += p.Units
		}
	}
	held := map[market.Date]market.Quantity{}
	for i, c := range m.Confirmations {
		if c.Asset == a.Underlying {
			received := min(a.wholeShares(market.Quantity(c.Received.IntPart())), sells[side{c.Due, c.Party}])
			m.Confirmations[i].Received = received.Decimal()
			held[c.Due] += received
		}
	}
	for i, c := range m.Confirmations {
		if c.Asset == a.Underlying {
			sent := min(a.wholeShares(market.Quantity(c.Sent.IntPart())), buys[side{c.Due, c.Party}], held[c.Due])
			m.Confirmations[i].Sent = sent.Decimal()
			held[c.Due] -= sent
		}
	}
}

func (a adjustment) adjustPositions(c *closer) error {
	for no, positions := range c.positions {
		for i := range positions {
			p := &positions[i]
			symbol := c.contract(p.Key).Symbol
			if !a.affected[symbol] {
				continue
			}
			p.Quantity *= a.PositionFactor
			if !p.InRange() {
				return fmt.Errorf("the event of %s would take the position of %s in %s out of range",
					a.Underlying, c.places[no].Account, symbol)
			}
			cost := a.perShare(p.CostDecimal().Mul(a.PositionFactor.Decimal()))
			p.Cost = wide.FromBig(cost.Shift(9).BigInt()) // Cost has the nine decimals of a price.
			p.Strike = a.price(p.Strike)
		}
	}
	return nil
}
