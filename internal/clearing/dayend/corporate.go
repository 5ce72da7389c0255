package dayend

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// applyCorporateEvents follows the day's settlement, so an event changes no position's value (art. 2.7.2.8, 2.7.2.9).
func (c *closing) applyCorporateEvents() error {
	c.open.Events = nil
	for _, e := range slices.SortedStableFunc(slices.Values(c.market.Events), func(a, b market.CorporateEvent) int {
		return cmp.Compare(a.Date, b.Date)
	}) {
		if e.Date > c.next {
			c.open.Events = append(c.open.Events, e)
			continue
		}
		e.PositionFactor = max(1, e.PositionFactor)
		a := adjustment{e, map[market.GroupID]bool{}, map[market.Symbol]bool{e.Underlying: true}}
		a.adjustContracts(c.open)
		a.adjustShares(c.open)
		a.adjustDeliveries(c.open)
		if err := a.adjustPositions(c); err != nil {
			return err
		}
		c.note(Adjusted, e.Underlying, "prices divided by %s, positions multiplied by %d and sizes by %s", e.Factor,
			e.PositionFactor, a.size(decimal.NewFromInt(1)))
	}
	return nil
}

// adjustment is an event, and the groups and symbols that it reaches.
type adjustment struct {
	market.CorporateEvent
	groups  map[market.GroupID]bool
	symbols map[market.Symbol]bool
}

func (a adjustment) price(p market.Price) market.Price {
	return market.PriceOf(p.Decimal().DivRound(a.Factor, 9))
}

func (a adjustment) size(d decimal.Decimal) decimal.Decimal {
	return d.Mul(a.Factor).DivRound(decimal.NewFromInt(int64(a.PositionFactor)), 12)
}

// count is rounded, or each event would add digits until the row could no longer be edited.
func (a adjustment) count(d decimal.Decimal) decimal.Decimal { return d.Mul(a.Factor).Round(12) }

func (a adjustment) units(q market.Quantity) market.Quantity {
	return market.Quantity(decimal.NewFromInt(int64(q)).Mul(a.Factor).IntPart())
}

func (a adjustment) adjustContracts(m *market.Market) {
	hasDeltas := map[market.GroupID]bool{} // a repo's delta is money, which the event leaves as it is
	for i := range m.Groups {
		if g := &m.Groups[i]; g.Underlying == a.Underlying {
			a.groups[g.ID], hasDeltas[g.ID], g.SpreadMinimum = true, g.Segment == market.Derivatives,
				g.SpreadMinimum.DivRound(a.Factor, 9)
		}
	}
	for i := range m.Offsets {
		if o := &m.Offsets[i]; hasDeltas[o.GroupA] {
			o.DeltaA = a.count(o.DeltaA)
		}
		if o := &m.Offsets[i]; hasDeltas[o.GroupB] {
			o.DeltaB = a.count(o.DeltaB)
		}
	}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; a.groups[c.Group] || c.Symbol == a.Underlying {
			a.symbols[c.Symbol], c.Multiplier, c.Strike = true, a.size(c.Multiplier), a.price(c.Strike)
			c.DeliveryUnits = market.Quantity(a.size(decimal.NewFromInt(int64(c.DeliveryUnits))).Round(0).IntPart())
			c.MaxQuantity = min(c.MaxQuantity*a.PositionFactor, market.MaxQuantity)
		}
	}
	for i := range m.Quotes {
		q := &m.Quotes[i]
		for _, p := range [...]**market.Price{&q.Close, &q.Dividends} {
			if *p != nil && a.symbols[q.Symbol] {
				*p = new(a.price(**p))
			}
		}
	}
}

// adjustShares is for what is counted in the share itself.
func (a adjustment) adjustShares(m *market.Market) {
	for i := range m.Delivery {
		if d := &m.Delivery[i]; d.Underlying == a.Underlying {
			d.AverageDailyVolume = a.count(d.AverageDailyVolume)
		}
	}
	for i := range m.GOLE {
		if g := &m.GOLE[i]; g.Underlying == a.Underlying {
			g.Units = a.units(g.Units)
		}
	}
	for i := range m.FeeBases {
		if b := &m.FeeBases[i]; b.Basis == market.PriceBasis && a.symbols[market.Symbol(b.Subject)] {
			b.Value = b.Value.DivRound(a.Factor, 9)
		}
	}
	for i := range m.Pledges {
		if p := &m.Pledges[i]; p.Security == a.Underlying {
			p.Units = a.units(p.Units)
		}
	}
}

// adjustDeliveries is for the share's pairs, and for what has been confirmed of them. As each is
// rounded down on its own, no confirmation may pass what its pairs call for, or what the clearing house holds.
func (a adjustment) adjustDeliveries(m *market.Market) {
	type side struct {
		market.Date
		market.Party
	}
	owes, isOwed, held := map[side]market.Quantity{}, map[side]market.Quantity{}, map[market.Date]market.Quantity{}
	for i := range m.Pairs {
		if p := &m.Pairs[i]; p.Security == a.Underlying {
			p.Units, p.Price = a.units(p.Units), a.price(p.Price)
			owes[side{p.Due, market.Party(p.Seller)}] += p.Units
			isOwed[side{p.Due, market.Party(p.Buyer)}] += p.Units
		}
	}
	for i := range m.Confirmations {
		if c := &m.Confirmations[i]; c.Asset == a.Underlying {
			received := min(a.units(market.Quantity(c.Received.IntPart())), owes[side{c.Due, c.Party}])
			c.Received, held[c.Due] = received.Decimal(), held[c.Due]+received
		}
	}
	for i := range m.Confirmations {
		if c := &m.Confirmations[i]; c.Asset == a.Underlying {
			sent := min(a.units(market.Quantity(c.Sent.IntPart())), isOwed[side{c.Due, c.Party}], held[c.Due])
			c.Sent, held[c.Due] = sent.Decimal(), held[c.Due]-sent
		}
	}
}

func (a adjustment) adjustPositions(c *closing) error {
	for no, positions := range c.accounts {
		for i := range positions {
			p := &positions[i]
			if symbol := c.market.Contracts[p.Contract].Symbol; !a.symbols[symbol] {
				continue
			} else if p.Quantity *= a.PositionFactor; !p.InRange() {
				return fmt.Errorf("the event of %s would take the position of %s in %s out of range", a.Underlying,
					c.market.Accounts[no].ID, symbol)
			}
			cost := p.CostDecimal().Mul(decimal.NewFromInt(int64(a.PositionFactor))).DivRound(a.Factor, 9)
			p.Cost, p.Strike = wide.FromBig(cost.Shift(9).BigInt()), a.price(p.Strike)
		}
	}
	return nil
}
