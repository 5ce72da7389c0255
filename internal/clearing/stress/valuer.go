package stress

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// valuer computes the losses of positions. It values each series only once.
type valuer struct {
	market *market.Market
	groups []market.Group
	marks  map[market.Symbol]market.Marks
	quotes map[market.Symbol][]market.Quote
	units  map[book.Key]*losses // the losses of one long contract of each series valued so far
}

func newValuer(m *market.Market) *valuer {
	quotes := map[market.Symbol][]market.Quote{}
	for _, q := range m.Quotes {
		quotes[q.Symbol] = append(quotes[q.Symbol], q)
	}
	return &valuer{
		market: m, groups: m.GroupsInForce(), marks: m.Marks(), quotes: quotes, units: map[book.Key]*losses{},
	}
}

// lossesBySegment returns an account's losses in each segment in which it has positions.
func (v *valuer) lossesBySegment(positions book.Positions) []*segmentLosses {
	segments := market.AllSegments()
	held := make([]*segmentLosses, len(segments))
	for _, p := range positions {
		group := &v.groups[p.Group]
		p.Lot = 0 // All the lots of a series have the same losses.
		if v.units[p.Key] == nil {
			v.units[p.Key] = v.unitLosses(p.Key, group)
		}
		segment := slices.Index(segments[:], group.Segment)
		if held[segment] == nil {
			held[segment] = &segmentLosses{segment: segment}
		}
		sum := &held[segment].others
		if group.TRM || group.Underlying == "TRM" {
			sum = &held[segment].trm
		}
		sum.add(v.units[p.Key], p.Quantity)
	}
	return slices.DeleteFunc(held, func(l *segmentLosses) bool { return l == nil })
}

// shockSize returns a group's stress percentage as a fraction. If none is set, the margin's percentage stands in.
func shockSize(stressPct, marginPct decimal.Decimal) decimal.Decimal {
	if stressPct.IsZero() {
		stressPct = marginPct
	}
	return stressPct.Shift(-2)
}

// unitLosses returns the losses of one long contract of a series.
func (v *valuer) unitLosses(series book.Key, g *market.Group) *losses {
	c := &v.market.Contracts[series.Contract]
	shock := shockSize(g.StressPct, g.FluctuationPct)
	switch c.Kind {
	case market.Future, market.Forward, market.Repo:
		_, last := v.marks[c.Symbol].At(series.Expiry)
		gain := c.PriceOf(last.Decimal()).Mul(shock).Mul(c.Multiplier)
		return &losses{linear: gain.Neg().Round(lossDecimals)}
	case market.Call, market.Put:
		return &losses{options: v.repriceOption(c, series, g, shock)}
	}
	panic("stress: unknown kind of contract " + c.Kind)
}

// repriceOption returns how much of its model price one long option loses under each shock.
func (v *valuer) repriceOption(
	c *market.Contract, series book.Key, g *market.Group, shock decimal.Decimal,
) *optionLosses {
	_, spot := v.marks[g.Underlying].At(0)
	price := margin.OptionPricer(c, series, v.quotes[c.Symbol], &v.market.Settings)
	unstressed := price(spot.Float(), 1)
	volatilityShifts := [volatilityShocks]decimal.Decimal{
		decimal.Zero,
		shockSize(g.StressVolatilityDownPct, g.VolatilityShiftPct).Neg(),
		shockSize(g.StressVolatilityUpPct, g.VolatilityShiftPct),
	}
	var unit optionLosses
	for d, spotShift := range [...]decimal.Decimal{up: shock, down: shock.Neg()} {
		for i, volatilityShift := range volatilityShifts {
			stressed := price(spot.Float()*(1+spotShift.InexactFloat64()), 1+volatilityShift.InexactFloat64())
			unit[d][i] = decimal.NewFromFloat(unstressed - stressed).Mul(c.Multiplier).Round(lossDecimals)
		}
	}
	return &unit
}
