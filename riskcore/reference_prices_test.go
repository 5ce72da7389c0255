package riskcore_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// The reference_*_test.go files hold a second implementation of the risk rules. It shares no
// arithmetic with the core and takes none of its short cuts: it keeps a list of lots, works in
// decimals, and values an account from nothing each time. Keep it plain rather than fast.
// This file has its arithmetic helpers, its prices and its option model.

type dec = decimal.Decimal

var zero, one = decimal.Zero, decimal.NewFromInt(1)

func whole[T ~int | ~int32 | ~int64](n T) dec { return decimal.NewFromInt(int64(n)) }

func fraction(pct dec) dec { return pct.Shift(-2) }

// positive returns d, or zero if d is negative.
func positive(d dec) dec { return decimal.Max(zero, d) }

func quotient(a, b dec) dec { return a.DivRound(b, 20) }

func opposite(a, b dec) bool { return a.Sign()*b.Sign() < 0 }

// towardZero reduces the absolute value of d by size.
func towardZero(d, size dec) dec { return d.Sub(size.Mul(whole(d.Sign()))) }

// find returns the first row that matches, or nil.
func find[T any](rows []T, matches func(T) bool) *T {
	if i := slices.IndexFunc(rows, matches); i >= 0 {
		return &rows[i]
	}
	return nil
}

// priceSet is a market at one set of prices: the last prices if scenario is 0, and otherwise those of one of the LMC's
// scenarios, from -11 to 11.
type priceSet struct {
	*market.Market
	scenario int
}

func (p priceSet) today() market.Date { return p.Settings.BusinessDate }

func (p priceSet) contract(symbol market.Symbol) *market.Contract {
	return find(p.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })
}

func (p priceSet) group(id market.GroupID) *market.Group {
	return find(p.Groups, func(g market.Group) bool { return g.ID == id })
}

// quotes returns a symbol's one quote, or a forward's curve in order of date, or nothing.
func (p priceSet) quotes(symbol market.Symbol) (quotes []market.Quote) {
	for _, q := range p.Quotes {
		if q.Symbol == symbol && q.Close != nil {
			quotes = append(quotes, q)
		}
	}
	slices.SortFunc(quotes, func(a, b market.Quote) int { return cmp.Compare(a.Expiry, b.Expiry) })
	return quotes
}

func (p priceSet) isQuoted(symbol market.Symbol) bool { return len(p.quotes(symbol)) > 0 }

func closeOf(q market.Quote) dec { return q.Close.Decimal() }

func lastOf(q market.Quote) dec { return cmp.Or(q.Last, q.Close).Decimal() }

// interpolate reads a price off a curve. It is linear in calendar days and flat beyond the ends, so a single quote
// holds for every date.
func interpolate(curve []market.Quote, date market.Date, price func(market.Quote) dec) dec {
	if date <= curve[0].Expiry {
		return price(curve[0])
	}
	for i := 1; i < len(curve); i++ {
		a, b := curve[i-1], curve[i]
		if date <= b.Expiry {
			rise := price(b).Sub(price(a)).Mul(whole(date - a.Expiry))
			return price(a).Add(quotient(rise, whole(b.Expiry-a.Expiry)))
		}
	}
	return price(curve[len(curve)-1])
}

func (p priceSet) previousClose(symbol market.Symbol, expiry market.Date) dec {
	return interpolate(p.quotes(symbol), expiry, closeOf)
}

// price returns a symbol's last price for an expiry, shifted by the scenario.
func (p priceSet) price(g *market.Group, symbol market.Symbol, expiry market.Date) dec {
	shift := quotient(whole(p.scenario).Mul(fraction(g.CallFluctuationPct)), whole(11))
	return interpolate(p.quotes(symbol), expiry, lastOf).Mul(one.Add(shift))
}

func (p priceSet) underlying(g *market.Group) dec { return p.price(g, g.Underlying, 0) }

// listed returns a group's contracts, in the market's order.
func (p priceSet) listed(g *market.Group) (contracts []*market.Contract) {
	for i := range p.Contracts {
		if c := &p.Contracts[i]; c.Group == g.ID {
			contracts = append(contracts, c)
		}
	}
	return contracts
}

// quoted returns a group's contracts of one kind that have a price and have not expired.
func (p priceSet) quoted(g *market.Group, kind market.Kind) []*market.Contract {
	return slices.DeleteFunc(p.listed(g), func(c *market.Contract) bool {
		return c.Kind != kind || !p.isQuoted(c.Symbol) || isListed(kind) && c.Expiry < p.today()
	})
}

// expiryPrice is what a time spread takes as the price of one of its legs.
func (p priceSet) expiryPrice(g *market.Group, expiry market.Date) dec {
	for _, c := range p.quoted(g, market.Future) {
		if c.Expiry == expiry {
			return p.price(g, c.Symbol, expiry)
		}
	}
	if forwards := p.quoted(g, market.Forward); len(forwards) > 0 {
		return p.price(g, forwards[0].Symbol, expiry)
	}
	return p.underlying(g)
}

// referencePrice returns the price at which a group's delta is turned into money.
func (p priceSet) referencePrice(g *market.Group) dec {
	if futures := p.quoted(g, market.Future); g.Reference == market.ByFront && len(futures) > 0 {
		front := slices.MinFunc(futures, func(a, b *market.Contract) int { return cmp.Compare(a.Expiry, b.Expiry) })
		return p.price(g, front.Symbol, front.Expiry)
	}
	if p.isQuoted(g.Underlying) {
		return p.underlying(g)
	}
	return p.price(g, p.quoted(g, market.Forward)[0].Symbol, 0)
}

// option prices c at a given underlying, with its volatility multiplied by a factor (art. 2.7.2.8).
func (p priceSet) option(c *market.Contract, underlying, volatilityFactor dec) (price, delta dec) {
	sign := 1
	if c.Kind == market.Put {
		sign = -1
	}
	days := float64(c.Expiry - p.today())
	if days == 0 {
		intrinsic := positive(underlying.Sub(c.Strike.Decimal()).Mul(whole(sign)))
		return intrinsic, whole(sign * intrinsic.Sign())
	}
	t := days / 360
	if days > 365 {
		t = days / 365
	}
	quote := p.quotes(c.Symbol)[0]
	if quote.Dividends != nil {
		underlying = underlying.Sub(quote.Dividends.Decimal())
	}
	discount := math.Exp(-fraction(p.Settings.InterestRatePct).InexactFloat64() * t)
	a := max(underlying.InexactFloat64(), 1e-12)
	b := c.Strike.Float() * discount
	deviation := fraction(*quote.VolatilityPct).Mul(volatilityFactor).InexactFloat64() * math.Sqrt(t)
	d := math.Log(a/b)/deviation + deviation/2
	s := float64(sign)
	price = fromFloat(s * (a*p.normal(s*d) - b*p.normal(s*(d-deviation))))
	delta = fromFloat(s * discount * p.normal(s*d))
	return price, delta
}

func fromFloat(x float64) dec { return decimal.NewFromFloatWithExponent(x, -20) }

// normal is Abramowitz and Stegun 26.2.16, unless the market asks for the exact function.
func (p priceSet) normal(x float64) float64 {
	if p.Settings.ExactNormal {
		return (1 + math.Erf(x/math.Sqrt2)) / 2
	}
	if x < 0 {
		return 1 - p.normal(-x)
	}
	k := 1 / (1 + 0.33267*x)
	density := math.Exp(-x*x/2) / math.Sqrt(2*math.Pi)
	return 1 - density*(0.4361836*k-0.1201676*k*k+0.9372980*k*k*k)
}

func isListed(kind market.Kind) bool { return kind != market.Forward && kind != market.Repo }
