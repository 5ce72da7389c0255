package demo

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/riskcore"
)

// dealPesos is about the size of a trade between dealers.
const dealPesos = 300e6

// instruments says which contracts of one market can be traded, and invents realistic trades in them.
type instruments struct {
	*quoter.Catalog
	market     *market.Market
	today      market.Date
	book       *book.Book // empty; it only numbers the contracts and groups
	calculator margin.Calculator
	// byProduct sorts the tradable contracts by kind of product, so that the one NDF can be drawn as often as all the
	// hundred options together.
	byProduct [][]*market.Contract
}

func newInstruments(m *market.Market) (*instruments, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	in := &instruments{Catalog: quoter.NewCatalog(m), market: m, today: m.Settings.BusinessDate, book: b}
	in.calculator.Prices = margin.NewPrices(m, b)

	type product struct {
		kind   market.Kind
		otc    bool
		driver market.Symbol // separates the groups with no underlying: electricity, inflation, swaps and bonds
	}
	var products []product // in the order of in.byProduct
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if !in.isTradable(c.Symbol) {
			continue
		}
		p := product{kind: c.Kind, otc: c.OTC}
		if g := in.group(c); g.Underlying == "" {
			p.driver = quoter.Driver(g)
		}
		if !slices.Contains(products, p) {
			products = append(products, p)
			in.byProduct = append(in.byProduct, nil)
		}
		at := slices.Index(products, p)
		in.byProduct[at] = append(in.byProduct[at], c)
	}
	return in, nil
}

// isTradable reports whether a contract is listed, still trades, and has a price.
func (in *instruments) isTradable(symbol market.Symbol) bool {
	no, listed := in.book.Contract(symbol)
	return listed && in.TradesToday(in.Contracts[symbol]) && in.calculator.Valued(no)
}

func (in *instruments) group(c *market.Contract) *market.Group {
	return &in.market.Groups[in.book.Group(c.Group)]
}

// newTrade invents a trade in a tradable contract, and leaves its buyer and seller blank.
func (in *instruments) newTrade(c *market.Contract, random *rand.Rand) riskcore.Report {
	r := riskcore.Report{Venue: "BVC", Symbol: c.Symbol}
	g := in.group(c)
	maturity := in.today + market.Date(30*(1+random.IntN(6)))
	strike := c.Strike
	switch {
	case g.Segment == market.FixedIncome:
		r.Venue = "SEN"
		r.EndDate = in.today + 1
	case g.Segment == market.Equity:
		r.EndDate = in.today + 28
	case c.Kind == market.Forward:
		r.Venue = "SND"
		r.Maturity = maturity
	case c.IsNonStandardOption():
		_, spot := in.Marks[g.Underlying].At(0)
		strike = (spot/market.PriceUnit + market.Price(random.IntN(101)-50)) * market.PriceUnit
		r.Maturity = maturity
		r.Strike = market.Numeral(strike.String())
	}
	in.price(&r)
	quote, _ := r.Price.Price()
	pesosEach := c.PriceOf(max(quote, strike).Decimal()).Mul(c.Multiplier).InexactFloat64()
	quantity := roundLot((0.5 + random.Float64()) * dealPesos / pesosEach)
	r.Quantity = numeral(min(quantity, cmp.Or(c.MaxQuantity, market.MaxQuantity)))
	return r
}

// price sets a trade's date to today and its price to the last price, which is a rate for a swap and the model price
// for an option. A spread is priced leg by leg, and its own price is the net price of one spread.
func (in *instruments) price(r *riskcore.Report) {
	r.TradeDate = in.today
	if !r.IsSpread() {
		in.priceOutright(r)
		return
	}
	var legs []riskcore.Leg // a new list, since the gateway may keep the one that was reported
	net := decimal.Zero
	for number, outright := range r.Outrights() {
		in.priceOutright(&outright)
		leg := outright.AsLeg(r.Legs[number-1].Sold)
		legs = append(legs, leg)
		amount := toDecimal(leg.Price).Mul(toDecimal(leg.Quantity))
		if leg.Sold {
			amount = amount.Neg()
		}
		net = net.Add(amount)
	}
	r.Quantity = r.Size()
	r.Legs = legs
	r.Price = market.Numeral(net.Div(toDecimal(r.Quantity)).String())
}

func (in *instruments) priceOutright(r *riskcore.Report) {
	c := in.Contracts[r.Symbol]
	no, _ := in.book.Contract(r.Symbol)
	strike, _ := r.Strike.Price() // zero if there is none
	series := in.book.Series(book.Trade{Contract: no, Expiry: cmp.Or(c.Expiry, r.Maturity), Strike: strike})
	last := in.calculator.Last(series)
	if c.Kind.IsOption() {
		last = in.calculator.Model(series)
	}
	tick := cmp.Or(c.Tick, market.PriceUnit/100)
	ticks := max(1, math.Round(last/tick.Float()))
	r.Price = market.Numeral(tick.Decimal().Mul(decimal.NewFromFloat(ticks)).String())
}

// roundLot rounds a size up to one significant figure, as traders do.
func roundLot(size float64) market.Quantity {
	step := math.Pow10(int(math.Log10(max(size, 1))))
	return market.Quantity(math.Ceil(size/step) * step)
}

func numeral(q market.Quantity) market.Numeral { return market.Numeral(fmt.Sprint(int64(q))) }

func toDecimal(n market.Numeral) decimal.Decimal { return decimal.RequireFromString(string(n)) }
