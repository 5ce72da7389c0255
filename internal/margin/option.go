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
	rootYears         float64 // the square root of the years to expiry
	discount          float64
	normal            func(float64) float64 // the cumulative normal distribution
}

func newOptionModel(c *market.Contract, dividends float64, s *market.Settings) optionModel {
	days := float64(max(0, c.Expiry-s.BusinessDate))
	years := days / 360
	if days > 365 {
		years = days / 365
	}
	o := optionModel{
		sign:      float64(c.Kind.OptionSign()),
		strike:    c.Strike.Float(),
		dividends: dividends,
		rootYears: math.Sqrt(years),
		discount:  strictmath.Exp(-fraction(s.InterestRatePct) * years),
		normal:    polynomialNormal,
	}
	if s.ExactNormal {
		o.normal = exactNormal
	}
	return o
}

// OptionPricer returns a function that gives an option's model price, at a price of the underlying and with the
// option's volatility multiplied by a factor. quotes are the contract's, and must include a volatility.
func OptionPricer(
	c *market.Contract, k book.Key, quotes []market.Quote, s *market.Settings,
) func(underlying, volatilityFactor float64) float64 {
	series := *c
	var dividends market.Price
	if c.IsNonStandardOption() {
		series.Expiry, series.Strike = k.Expiry, k.Strike
	} else if quotes[0].Dividends != nil {
		dividends = *quotes[0].Dividends
	}
	model := newOptionModel(&series, dividends.Float(), s)
	volatility := volatilities(quotes).at(series.Expiry).last
	return func(underlying, factor float64) float64 { return model.value(underlying, volatility*factor).price }
}

// optionValue is an option's price and delta at one underlying price and volatility.
type optionValue struct{ price, delta float64 }

// value applies the formula of Black and Scholes. An option that expires today is worth its intrinsic value.
func (o *optionModel) value(underlying, volatility float64) optionValue {
	if o.rootYears == 0 {
		// A column that lands on the strike may miss it by a rounding error, and is not in the money.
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

// maxCells is the size of the largest table, whose columns are 11 price steps at two volatilities.
const maxCells = 22 * vector.Width

// optionGrid is an option's value in every column of every price set. To spare cache misses it holds arrays and no
// slices, and the fields that every check reads come first.
type optionGrid struct {
	largestDelta float64 // the delta that is furthest from zero; all the deltas have its sign
	// gain is model less the previous close.
	gain           vector.Row
	prices, deltas [maxCells]float64
	model          vector.Row // the model price in each price set, before any column changes it
}

func newOptionGrid(o optionModel, g *group, volatility, previousClose float64) *optionGrid {
	grid := new(optionGrid)
	for set := range priceSets {
		underlying := g.underlying * g.scales[set]
		grid.model[set] = o.value(underlying, volatility).price
		grid.gain[set] = grid.model[set] - previousClose
		for column, change := range g.priceChanges {
			shift := g.volatilityShift
			if column%2 == 0 {
				shift = -shift
			}
			v := o.value(underlying*(1+change), volatility*(1+shift))
			grid.prices[cell(set, column)], grid.deltas[cell(set, column)] = v.price, v.delta
			if math.Abs(v.delta) > math.Abs(grid.largestDelta) {
				grid.largestDelta = v.delta
			}
		}
	}
	return grid
}

// prefetch loads the fields that every check reads into the processor's cache.
func (grid *optionGrid) prefetch(g *group) {
	prefetch.Value(&grid.gain)
	prefetch.Slice(grid.prices[:len(g.cellChanges)])
}
