package margin

import (
	"math"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/fast/strictmath"
	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// optionModel prices one option series (art. 2.7.2.8).
type optionModel struct {
	sign              float64 // +1 for a call, -1 for a put
	strike, dividends float64
	rootYears         float64
	discount          float64
	normal            func(float64) float64
}

func newOptionModel(c *market.Contract, dividends float64, s *market.Settings) optionModel {
	days := float64(max(0, c.Expiry-s.BusinessDate))
	years := days / 360
	if days > 365 {
		years = days / 365
	}
	o := optionModel{
		sign: float64(c.Kind.OptionSign()), strike: c.Strike.Float(), dividends: dividends,
		rootYears: math.Sqrt(years), discount: strictmath.Exp(-fraction(s.InterestRatePct) * years),
		normal: polynomialNormal,
	}
	if s.ExactNormal {
		o.normal = exactNormal
	}
	return o
}

// OptionPricer returns an option's model price at a price of the underlying, and a multiple of its volatility.
// The quotes are its contract's, and must value it.
func OptionPricer(
	c *market.Contract, k book.Key, quotes []market.Quote, s *market.Settings,
) func(underlying, volatilityFactor float64) float64 {
	series, dividends := *c, market.Price(0)
	if c.IsNonStandardOption() {
		series.Expiry, series.Strike = k.Expiry, k.Strike
	} else if quotes[0].Dividends != nil {
		dividends = *quotes[0].Dividends
	}
	model, volatility := newOptionModel(&series, dividends.Float(), s), volatilities(quotes).at(series.Expiry).last
	return func(underlying, factor float64) float64 { return model.value(underlying, volatility*factor).price }
}

// optionValue is an option's price and delta at one underlying price and volatility.
type optionValue struct{ price, delta float64 }

func (o *optionModel) value(underlying, volatility float64) optionValue {
	if o.rootYears == 0 {
		// A scenario that lands on the strike may miss it by a rounding error, and is not in the money.
		if intrinsic := o.sign * (underlying - o.strike); intrinsic > o.strike*1e-14 {
			return optionValue{intrinsic, o.sign}
		}
		return optionValue{}
	}
	asset := max(underlying-o.dividends, 1e-12)
	strike := o.strike * o.discount
	deviation := float64(volatility * o.rootYears)
	d := strictmath.Log(asset/strike)/deviation + float64(deviation/2)
	exercised := o.normal(o.sign * d)
	return optionValue{
		price: o.sign * (float64(asset*exercised) - float64(strike*o.normal(o.sign*(d-deviation)))),
		delta: o.sign * o.discount * exercised,
	}
}

// polynomialNormal is the Circular's "third-degree polynomial", read as Abramowitz and Stegun 26.2.16.
func polynomialNormal(x float64) float64 {
	k := 1 / (1 + float64(0.33267*math.Abs(x)))
	polynomial := 0.4361836 + float64(k*(-0.1201676+float64(k*0.9372980)))
	tail := float64(strictmath.Exp(-x*x/2) / math.Sqrt(2*math.Pi) * k * polynomial)
	if x < 0 {
		return tail
	}
	return 1 - tail
}

func exactNormal(x float64) float64 { return strictmath.Erfc(-x/math.Sqrt2) / 2 }

// maxCells is 11 price steps at two volatilities.
const maxCells = 22 * vector.Width

// optionGrid is an option's value in every column of every price set. It has no pointer to wait for, and what every
// check reads comes first.
type optionGrid struct {
	utmostDelta float64 // the furthest from zero; they all have its sign
	// gain is the model price less the previous close. Both are by price set, with no step and no shift.
	gain           vector.Row
	prices, deltas [maxCells]float64
	model          vector.Row
}

func newOptionGrid(o optionModel, g *group, volatility, previousClose float64) *optionGrid {
	grid := new(optionGrid)
	for set := range priceSets {
		underlying := g.underlying * g.scales[set]
		grid.model[set] = o.value(underlying, volatility).price
		grid.gain[set] = grid.model[set] - previousClose
		for column, move := range g.moves {
			shift := g.volatilityShift
			if column%2 == 0 {
				shift = -shift
			}
			v := o.value(underlying*(1+move), volatility*(1+shift))
			grid.prices[cell(set, column)], grid.deltas[cell(set, column)] = v.price, v.delta
			if math.Abs(v.delta) > math.Abs(grid.utmostDelta) {
				grid.utmostDelta = v.delta
			}
		}
	}
	return grid
}

// prefetch asks for what every margin of the option reads.
func (grid *optionGrid) prefetch(g *group) {
	prefetch.Value(&grid.gain)
	prefetch.Slice(grid.prices[:len(g.priceMoves)])
}
