package demo

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/riskcore"
)

// dealPesos is about the size of a trade between dealers.
const dealPesos = 300e6

// floor is what can be traded on a market as it stands, and at what price.
type floor struct {
	*quoter.Catalog
	market     *market.Market
	today      market.Date
	book       *book.Book // for its numbering only
	calculator margin.Calculator
	// pits sort the contracts by kind of product, so that the one NDF trades as often as a hundred options.
	pits [][]*market.Contract
}

func newFloor(m *market.Market) (*floor, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	f := &floor{Catalog: quoter.NewCatalog(m), market: m, today: m.Settings.BusinessDate, book: b}
	f.calculator.Prices = margin.NewPrices(m, b)

	type pit struct {
		kind   market.Kind
		otc    bool
		leader market.Symbol // of what has no underlying: electricity, inflation, swaps and bonds
	}
	var pits []pit
	for i := range m.Contracts {
		c := &m.Contracts[i]
		if !f.open(c.Symbol) {
			continue
		}
		p := pit{kind: c.Kind, otc: c.OTC}
		if g := f.group(c); g.Underlying == "" {
			p.leader = quoter.Driver(g)
		}
		if !slices.Contains(pits, p) {
			pits, f.pits = append(pits, p), append(f.pits, nil)
		}
		at := slices.Index(pits, p)
		f.pits[at] = append(f.pits[at], c)
	}
	return f, nil
}

// open reports whether a contract is listed, still trades, and has a price.
func (f *floor) open(symbol market.Symbol) bool {
	no, listed := f.book.Contract(symbol)
	return listed && f.Trades(f.Contracts[symbol]) && f.calculator.Valued(no)
}

func (f *floor) group(c *market.Contract) *market.Group {
	return &f.market.Groups[f.book.Group(c.Group)]
}

// terms makes up a trade in an open contract, but for its parties.
func (f *floor) terms(c *market.Contract, random *rand.Rand) riskcore.Report {
	r, g := riskcore.Report{Venue: "BVC", Symbol: c.Symbol}, f.group(c)
	maturity := f.today + market.Date(30*(1+random.IntN(6)))
	strike := c.Strike
	switch {
	case g.Segment == market.FixedIncome:
		r.Venue, r.EndDate = "SEN", f.today+1
	case g.Segment == market.Equity:
		r.EndDate = f.today + 28
	case c.Kind == market.Forward:
		r.Venue, r.Maturity = "SND", maturity
	case c.IsNonStandardOption():
		_, spot := f.Marks[g.Underlying].At(0)
		strike = (spot/market.PriceUnit + market.Price(random.IntN(101)-50)) * market.PriceUnit
		r.Maturity, r.Strike = maturity, market.Numeral(strike.String())
	}
	f.price(&r)
	quote, _ := r.Price.Price()
	pesos := c.PriceOf(max(quote, strike).Decimal()).Mul(c.Multiplier).InexactFloat64()
	r.Quantity = numeral(min(roundLot((0.5+random.Float64())*dealPesos/pesos),
		cmp.Or(c.MaxQuantity, market.MaxQuantity)))
	return r
}

// price dates a trade in an open contract today, and puts it at the last price: a swap's rate, or an option's model
// price. A spread is priced leg by leg, and labelled with the net price of one spread.
func (f *floor) price(r *riskcore.Report) {
	if !r.IsSpread() {
		f.priceOutright(r)
		return
	}
	var legs []riskcore.Leg // a new list, since the gateway may keep the one that was reported
	net := decimal.Zero
	for number, outright := range r.Outrights() {
		f.priceOutright(&outright)
		leg := outright.AsLeg(r.Legs[number-1].Sold)
		legs = append(legs, leg)
		amount := decimal.RequireFromString(string(leg.Price)).Mul(decimal.RequireFromString(string(leg.Quantity)))
		if leg.Sold {
			amount = amount.Neg()
		}
		net = net.Add(amount)
	}
	r.TradeDate, r.Legs, r.Quantity = f.today, legs, r.Size()
	r.Price = market.Numeral(net.Div(decimal.RequireFromString(string(r.Quantity))).String())
}

func (f *floor) priceOutright(r *riskcore.Report) {
	c := f.Contracts[r.Symbol]
	no, _ := f.book.Contract(r.Symbol)
	strike, _ := r.Strike.Price() // zero if there is none
	series := f.book.Series(book.Trade{Contract: no, Expiry: cmp.Or(c.Expiry, r.Maturity), Strike: strike})
	last := f.calculator.Last(series)
	if c.Kind.IsOption() {
		last = f.calculator.Model(series)
	}
	tick := cmp.Or(c.Tick, market.PriceUnit/100)
	ticks := max(1, math.Round(last/tick.Float()))
	r.TradeDate, r.Price = f.today, market.Numeral(tick.Decimal().Mul(decimal.NewFromFloat(ticks)).String())
}

// roundLot keeps one significant figure, as traders do.
func roundLot(size float64) market.Quantity {
	step := math.Pow10(int(math.Log10(max(size, 1))))
	return market.Quantity(math.Ceil(size/step) * step)
}

func numeral(q market.Quantity) market.Numeral {
	return market.Numeral(strconv.FormatInt(int64(q), 10))
}
