package stress

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

type direction int

const (
	up direction = iota
	down
)

// moves has the direction of what goes with the TRM, and of all else, in each of the four (art. 2.5.1.6).
var moves = [4][2]direction{{up, up}, {down, down}, {down, up}, {up, down}}

const volatilities = 3

// decimals is those of one contract's loss. It keeps 10^9 contracts right to the centavo.
const decimals = 12

// losses is in pesos.
type losses struct {
	linear  decimal.Decimal // if prices rise; if they fall, it is the gain
	options *[2][volatilities]decimal.Decimal
}

func (l *losses) add(unit *losses, q market.Quantity) {
	if unit.options == nil {
		l.linear = l.linear.Add(unit.linear.Mul(q.Decimal()))
		return
	} else if l.options == nil {
		l.options = new([2][volatilities]decimal.Decimal)
	}
	for d := range unit.options {
		for v, loss := range unit.options[d] {
			l.options[d][v] = l.options[d][v].Add(loss.Mul(q.Decimal()))
		}
	}
}

// addTo adds the loss in one case to a sum.
func (l *losses) addTo(sum decimal.Decimal, d direction, volatility int) decimal.Decimal {
	if l.options != nil {
		sum = sum.Add(l.options[d][volatility])
	}
	switch {
	case l.linear.IsZero():
		return sum
	case d == up:
		return sum.Add(l.linear)
	}
	return sum.Sub(l.linear)
}

// heldSegment is an account's losses in a segment: of what goes with the TRM, and of all else.
type heldSegment struct {
	segment int
	sides   [2]losses
}

// less returns the loss in each scenario less some cover, to the centavo.
func (h *heldSegment) less(cover decimal.Decimal) (risks Risks) {
	start := cover.Neg().Round(decimals) // sums of one scale are several times faster
	for s := range risks {
		move, volatility := moves[s/volatilities], s%volatilities
		if volatility > 0 && h.sides[0].options == nil && h.sides[1].options == nil {
			risks[s] = risks[s-1]
		} else {
			risks[s] = h.sides[1].addTo(h.sides[0].addTo(start, move[0], volatility), move[1], volatility).Round(2)
		}
	}
	return risks
}

// valuer works out each series once.
type valuer struct {
	market *market.Market
	groups []market.Group
	marks  map[market.Symbol]market.Marks
	quotes map[market.Symbol][]market.Quote
	series map[book.Key]*losses // of one contract, long
}

func newValuer(m *market.Market) *valuer {
	v := &valuer{m, m.GroupsInForce(), m.Marks(), map[market.Symbol][]market.Quote{}, map[book.Key]*losses{}}
	for _, q := range m.Quotes {
		v.quotes[q.Symbol] = append(v.quotes[q.Symbol], q)
	}
	return v
}

func (v *valuer) losses(positions book.Positions) (held []heldSegment) {
	var all [3]*heldSegment
	segments := market.AllSegments()
	for _, p := range positions {
		g := &v.groups[p.Group]
		segment, side := slices.Index(segments[:], g.Segment), 1
		if g.TRM || g.Underlying == "TRM" {
			side = 0
		}
		if p.Lot = 0; v.series[p.Key] == nil {
			v.series[p.Key] = v.unitLosses(p.Key, g)
		}
		if all[segment] == nil {
			all[segment] = &heldSegment{segment: segment}
		}
		all[segment].sides[side].add(v.series[p.Key], p.Quantity)
	}
	for _, h := range all {
		if h != nil {
			held = append(held, *h)
		}
	}
	return held
}

// fraction is that of a stress move, or of the margin's where there is none.
func fraction(stressPct, marginPct decimal.Decimal) decimal.Decimal {
	if stressPct.IsZero() {
		stressPct = marginPct
	}
	return stressPct.Shift(-2)
}

func (v *valuer) unitLosses(k book.Key, g *market.Group) *losses {
	c, move := v.market.Contracts[k.Contract], fraction(g.StressPct, g.FluctuationPct)
	switch c.Kind {
	case market.Future, market.Forward, market.Repo:
		_, last := v.marks[c.Symbol].At(k.Expiry)
		return &losses{linear: c.PriceOf(last.Decimal()).Mul(move).Mul(c.Multiplier).Neg().Round(decimals)}
	case market.Call, market.Put:
		return v.optionLosses(&c, k, g, move)
	}
	panic("stress: unknown kind of contract " + c.Kind)
}

func (v *valuer) optionLosses(c *market.Contract, k book.Key, g *market.Group, move decimal.Decimal) *losses {
	_, spot := v.marks[g.Underlying].At(0)
	price := margin.OptionPricer(c, k, v.quotes[c.Symbol], &v.market.Settings)
	base, l := price(spot.Float(), 1), &losses{options: new([2][volatilities]decimal.Decimal)}
	shifts := [volatilities]decimal.Decimal{
		{}, fraction(g.StressVolatilityDownPct, g.VolatilityShiftPct).Neg(),
		fraction(g.StressVolatilityUpPct, g.VolatilityShiftPct),
	}
	for d, move := range [...]decimal.Decimal{up: move, down: move.Neg()} {
		for i, shift := range shifts {
			stressed := price(spot.Float()*(1+move.InexactFloat64()), 1+shift.InexactFloat64())
			l.options[d][i] = decimal.NewFromFloat(base - stressed).Mul(c.Multiplier).Round(decimals)
		}
	}
	return l
}
