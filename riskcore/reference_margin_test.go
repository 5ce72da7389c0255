package riskcore_test

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// This file is the part of the reference implementation (see reference_prices_test.go) that computes margins.

// lot is a position carried into the day, or one side of one of today's trades. Lots are never netted.
type lot struct {
	*market.Contract
	expiry   market.Date
	quantity dec
	price    dec // as traded
	tradedOn market.Date
	carried  bool
}

// size is the lot's quantity times its contract's multiplier.
func (l lot) size() dec { return l.quantity.Mul(l.Multiplier) }

func lotsWhere(lots []lot, keep func(lot) bool) []lot {
	return slices.DeleteFunc(slices.Clone(lots), func(l lot) bool { return !keep(l) })
}

// last returns the last price of a lot that is not an option.
func (p priceSet) last(l lot) dec { return p.price(p.group(l.Group), l.Symbol, l.expiry) }

// groupResult is a group's margin, the delta that it may offset against other groups, and the margin of one unit of
// that delta.
type groupResult struct{ margin, delta, unit dec }

// segmentMargin is Σ group margins - Σ credits + Σ adjustments, and never negative (art. 2.5.1.3, 3.5.2.3).
func (p priceSet) segmentMargin(segment market.Segment, lots []lot) dec {
	total := zero
	results := map[market.GroupID]groupResult{}
	for i := range p.Groups {
		g := &p.Groups[i]
		held := lotsWhere(lots, func(l lot) bool { return l.Group == g.ID })
		if g.Segment != segment || len(held) == 0 {
			continue
		}
		if segment == market.Derivatives {
			results[g.ID] = p.derivativesGroup(g, held)
		} else {
			results[g.ID] = p.repoGroup(g, held)
		}
		total = total.Add(results[g.ID].margin)
		for _, l := range held {
			total = total.Add(p.adjustment(g, l))
		}
	}
	return positive(total.Sub(p.credits(results)))
}

// adjustment is what a lot that settles at expiry adds to the margin for its change in value so far.
func (p priceSet) adjustment(g *market.Group, l lot) dec {
	switch {
	case l.Settlement == market.Daily:
		return zero
	case l.Kind.IsOption():
		model, _ := p.option(l.Contract, p.underlying(g), one)
		return p.previousClose(l.Symbol, l.expiry).Sub(model).Mul(l.size())
	default:
		return l.price.Sub(p.last(l)).Mul(l.size())
	}
}

// credits offsets the opposite deltas of pairs of groups, in order of priority, and returns the margin that this saves.
func (p priceSet) credits(groups map[market.GroupID]groupResult) dec {
	byPriority := func(a, b market.Offset) int { return cmp.Compare(a.Priority, b.Priority) }
	total := zero
	for _, o := range slices.SortedStableFunc(slices.Values(p.Offsets), byPriority) {
		a, b := groups[o.GroupA], groups[o.GroupB]
		if o.CreditPct.IsZero() || !opposite(a.delta, b.delta) {
			continue
		}
		n := decimal.Min(quotient(a.delta.Abs(), o.DeltaA), quotient(b.delta.Abs(), o.DeltaB))
		usedA := n.Mul(o.DeltaA)
		usedB := n.Mul(o.DeltaB)
		total = total.Add(usedA.Mul(a.unit).Add(usedB.Mul(b.unit)).Mul(fraction(o.CreditPct)))
		a.delta = towardZero(a.delta, usedA)
		b.delta = towardZero(b.delta, usedB)
		groups[o.GroupA], groups[o.GroupB] = a, b
	}
	return total
}

// column is one scenario of a group: factors for every price and for every volatility.
type column struct{ price, volatility dec }

// columnsOf lists a group's columns, from the lowest price and volatility up.
func columnsOf(g *market.Group) (columns []column) {
	steps := g.Scenarios / 2
	shift := fraction(g.VolatilityShiftPct)
	for i := -steps; i <= steps; i++ {
		price := one.Add(whole(i).Mul(fraction(g.FluctuationPct)).DivRound(whole(steps), 8))
		columns = append(columns, column{price, one.Sub(shift)}, column{price, one.Add(shift)})
	}
	return columns
}

// derivativesGroup finds the column in which a group's loss and its time spreads together cost the most.
func (p priceSet) derivativesGroup(g *market.Group, lots []lot) groupResult {
	// A future or forward moves from its own price, an option from its underlying's.
	prices := make([]dec, len(lots))
	for i, l := range lots {
		if l.Kind.IsOption() {
			prices[i] = p.underlying(g)
		} else {
			prices[i] = p.last(l)
		}
	}
	pairs := p.spreadPairs(g, lots)

	var worst struct{ total, loss, delta dec }
	for n, col := range columnsOf(g) {
		loss := zero
		netDelta := zero
		deltas := map[market.Date]dec{}
		for i, l := range lots {
			moved := prices[i].Mul(col.price)
			value, delta := moved.Sub(prices[i]), one
			if l.Kind.IsOption() {
				value, delta = p.option(l.Contract, moved, col.volatility)
			}
			loss = loss.Sub(l.size().Mul(value))
			delta = l.size().Mul(delta)
			netDelta = netDelta.Add(delta)
			deltas[l.expiry] = deltas[l.expiry].Add(delta)
		}
		total := loss.Add(spreadCost(pairs, deltas))
		if n == 0 || total.GreaterThan(worst.total) {
			worst.total = total
			worst.loss = loss
			worst.delta = netDelta
		}
	}

	unit := fraction(g.FluctuationPct).Mul(p.referencePrice(g))
	theoretical := positive(worst.loss).DivRound(unit, int32(g.Decimals))
	delta := decimal.Min(theoretical, worst.delta.Abs()).Mul(whole(worst.delta.Sign()))
	return groupResult{margin: worst.total, delta: delta, unit: unit}
}

// spreadPair is two expiries, and what each spread between them costs.
type spreadPair struct {
	early, late market.Date
	distance    int
	cost        dec
}

// spreadPairs lists every pair of the expiries held. The closest pairs come first, and among those the latest.
func (p priceSet) spreadPairs(g *market.Group, lots []lot) (pairs []spreadPair) {
	held := map[market.Date]dec{}
	for _, l := range lots {
		held[l.expiry] = p.expiryPrice(g, l.expiry)
	}
	for early := range held {
		for late := range held {
			if early < late {
				cost := decimal.Max(g.SpreadMinimum, held[early].Sub(held[late]).Abs()).Mul(g.SpreadFactor)
				distance := p.distance(g, early, late)
				pairs = append(pairs, spreadPair{early: early, late: late, distance: distance, cost: cost})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b spreadPair) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(b.late, a.late))
	})
	return pairs
}

// distance is in calendar days if the group lists a forward, and otherwise in rank among its listed expiries.
func (p priceSet) distance(g *market.Group, early, late market.Date) int {
	expiries := map[market.Date]bool{}
	for _, c := range p.listed(g) {
		if c.Kind == market.Forward {
			return int(late - early)
		}
		expiries[c.Expiry] = true
	}
	ranked := slices.Sorted(maps.Keys(expiries))
	return slices.Index(ranked, late) - slices.Index(ranked, early)
}

// spreadCost returns the cost of the time spreads. It reduces the deltas as it pairs them.
func spreadCost(pairs []spreadPair, deltas map[market.Date]dec) dec {
	total := zero
	for _, pair := range pairs {
		a, b := deltas[pair.early], deltas[pair.late]
		if opposite(a, b) {
			spreads := decimal.Min(a.Abs(), b.Abs())
			deltas[pair.early] = towardZero(a, spreads)
			deltas[pair.late] = towardZero(b, spreads)
			total = total.Add(spreads.Mul(pair.cost))
		}
	}
	return total
}

// repoGroup charges the fluctuation on a group's net value, and a reduced rate on the long and short values that
// offset.
func (p priceSet) repoGroup(g *market.Group, lots []lot) groupResult {
	values := map[market.Symbol]dec{}
	for _, l := range lots {
		values[l.Symbol] = values[l.Symbol].Add(l.size().Mul(p.last(l)))
	}
	long, short := zero, zero
	for _, value := range values {
		long = long.Add(positive(value))
		short = short.Add(positive(value.Neg()))
	}
	f := fraction(g.FluctuationPct)
	net := long.Sub(short)
	spread := decimal.Min(long, short).Mul(one.Sub(fraction(g.SpreadCreditPct))).Mul(f).Mul(whole(2))
	return groupResult{margin: f.Mul(net.Abs()).Add(spread), delta: net, unit: f}
}

// margin is the sum over the segments, with no repo left out.
func (p priceSet) margin(lots []lot) dec {
	return decimal.Sum(
		p.segmentMargin(market.Derivatives, lots),
		p.segmentMargin(market.FixedIncome, lots),
		p.segmentMargin(market.Equity, lots))
}

// intradayMargin is the worst of a repo segment's scenarios RI 1 to RI 6.
func (p priceSet) intradayMargin(segment market.Segment, lots []lot) dec {
	today := p.today()
	next := new(market.Calendar).Following(today + 1)
	sell := func(l lot) bool { return l.quantity.IsNegative() }
	worst := zero
	// Each function picks the lots that one scenario leaves out.
	for _, settled := range []func(lot) bool{
		func(l lot) bool { return sell(l) && (l.tradedOn == today || l.expiry == today) },
		func(l lot) bool { return !sell(l) && (l.tradedOn == today || l.expiry == next) },
		func(lot) bool { return false },
		func(l lot) bool { return l.expiry == today || sell(l) && l.expiry == next },
		func(l lot) bool { return l.expiry == today || !sell(l) && l.expiry == next },
		func(l lot) bool { return l.expiry == today },
	} {
		worst = decimal.Max(worst, p.segmentMargin(segment, slices.DeleteFunc(slices.Clone(lots), settled)))
	}
	return worst
}
