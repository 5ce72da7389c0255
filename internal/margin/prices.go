package margin

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/vector"
	"github.com/riskgate/riskgate/internal/market"
)

// Prices is a market's parameters and prices, laid out for the calculation. It never changes once made.
type Prices struct {
	settings       *market.Settings
	today, nextDay market.Date
	groups         []group         // by book.GroupNo
	contracts      []contract      // by book.ContractNo
	offsets        []offset        // in order of priority
	sides          [][]offsetSides // by book.GroupNo
}

// segment is the index of a market.Segment in market.AllSegments.
type segment uint8

const (
	derivatives segment = iota
	fixedIncome
	equity
	segmentCount
)

var segments = map[market.Segment]segment{
	market.Derivatives: derivatives, market.FixedIncome: fixedIncome, market.Equity: equity,
}

// group is a compensation group's parameters and prices. Percentages are held as fractions.
type group struct {
	segment         segment
	isEquity        bool
	fluctuation     float64
	callFluctuation float64
	volatilityShift float64
	spreadFactor    float64
	spreadMinimum   float64
	spreadCredit    float64
	deltaPrecision  float64    // 10 to the power of the group's decimals
	scales          byScenario // the factor by which each scenario multiplies the group's prices
	priceChanges    []float64  // each column's relative price change; each step appears once for either volatility
	cellChanges     table      // each cell's price change, relative to the last prices

	underlying      float64 // its last price; 0 if there is none
	underlyingClose float64
	unitMargin      byScenario // the margin of one delta; 0 if there is no reference price
	listed          []listedExpiry
	forward         curve // the curve of the first forward that has one
	hasForward      bool  // whether any contract's trades bring their own expiry, as a forward's do

	inOffset bool // whether it is in any offset
}

// listedExpiry is a date on which one of a group's futures or options expires.
type listedExpiry struct {
	date  market.Date
	price float64 // of the first listed future; 0 if there is none
}

// contract is a contract's terms and prices.
type contract struct {
	multiplier float64
	mark
	leg    leg         // an empty leg on the contract's expiry, if it is listed
	daily  bool        // whether it settles daily
	valued bool        // whether there are the prices to margin it
	option *optionGrid // listed options only
	curve  curve       // forwards only
	// These two are set only for a non-standard option.
	nonStandard *market.Contract
	volatility  curve
	// A quote q stands for the price base + slope·q, which differs from q only for a rate.
	base, slope float64
}

// costOf returns what a position cost, in pesos.
func (c *contract) costOf(p *book.Position) float64 {
	price := float64(c.base*float64(p.Quantity)) + float64(c.slope*p.CostFloat())
	return float64(price * c.multiplier)
}

// quoteOf converts a price to the way that the contract is quoted.
func (c *contract) quoteOf(price float64) float64 { return (price - c.base) / c.slope }

// markAt returns the contract's price for a position that expires on a date.
func (c *contract) markAt(expiry market.Date) mark {
	if c.curve != nil {
		return c.curve.at(expiry)
	}
	return c.mark
}

// Valued reports whether there are the prices to margin a contract.
func (p *Prices) Valued(no book.ContractNo) bool { return p.contracts[no].valued }

// Last returns the last price of a series of a valued contract, as it is quoted. For a non-standard option it returns
// the model price.
func (c *Calculator) Last(k book.Key) float64 {
	contract := &c.contracts[k.Contract]
	if contract.nonStandard != nil {
		return c.Model(k)
	}
	return contract.quoteOf(contract.markAt(k.Expiry).last)
}

// Model returns a valued option's model price at the last prices.
func (c *Calculator) Model(k book.Key) float64 { return c.gridOf(k).model[0] }

// NewPrices prepares a valid market's prices. b gives the numbers of the groups and the contracts.
func NewPrices(m *market.Market, b *book.Book) *Prices {
	today := m.Settings.BusinessDate
	p := &Prices{settings: &m.Settings, today: today, nextDay: m.Calendar().Following(today + 1)}

	quotes := map[market.Symbol][]market.Quote{}
	for _, q := range m.Quotes {
		if q.Close != nil || q.Expiry != 0 && q.VolatilityPct != nil {
			quotes[q.Symbol] = append(quotes[q.Symbol], q)
		}
	}
	for _, spec := range m.GroupsInForce() {
		p.groups = append(p.groups, newGroup(&spec, quotes[spec.Underlying]))
	}
	p.addOffsets(m, b)
	for i := range m.Contracts {
		spec := &m.Contracts[i]
		no := b.Group(spec.Group)
		g := &p.groups[no]
		c := newContract(spec, quotes[spec.Symbol], g, &m.Settings)
		g.addExpiry(spec, &c, today)
		needsUnderlying := !spec.Kind.IsRepo() && g.inOffset && m.Groups[no].Reference == market.ByUnderlying
		if needsUnderlying && g.underlying == 0 {
			c.valued = false
		}
		p.contracts = append(p.contracts, c)
	}
	for i := range p.groups {
		p.groups[i].setUnitMargin(m.Groups[i].Reference)
	}
	for i := range m.Contracts {
		p.contracts[i].leg = p.groups[b.Group(m.Contracts[i].Group)].legOn(m.Contracts[i].Expiry)
	}
	return p
}

func fraction(pct decimal.Decimal) float64 { return pct.Shift(-2).InexactFloat64() }

func markOf(q market.Quote) mark {
	return mark{last: cmp.Or(q.Last, q.Close).Float(), close: q.Close.Float()}
}

func newGroup(spec *market.Group, underlying []market.Quote) group {
	g := group{
		segment:         segments[spec.Segment],
		isEquity:        spec.Equity,
		fluctuation:     fraction(spec.FluctuationPct),
		callFluctuation: fraction(spec.CallFluctuationPct),
		volatilityShift: fraction(spec.VolatilityShiftPct),
		spreadFactor:    spec.SpreadFactor.InexactFloat64(),
		spreadMinimum:   spec.SpreadMinimum.InexactFloat64(),
		spreadCredit:    fraction(spec.SpreadCreditPct),
		deltaPrecision:  math.Pow10(spec.Decimals),
		scales:          priceScales(fraction(spec.CallFluctuationPct)),
	}
	if len(underlying) > 0 && underlying[0].Close != nil {
		mark := markOf(underlying[0])
		g.underlying, g.underlyingClose = mark.last, mark.close
	}
	if g.segment == derivatives {
		steps := spec.Scenarios / 2
		for i := -steps; i <= steps; i++ {
			change := float64(i) / float64(steps) * g.fluctuation
			g.priceChanges = append(g.priceChanges, change, change)
		}
		g.cellChanges = make(table, cell(0, len(g.priceChanges)))
		for column, change := range g.priceChanges {
			vector.AddScaled(g.cellChanges[cell(0, column):cell(0, column+1)], g.scales[:], change)
		}
	}
	return g
}

func newContract(spec *market.Contract, quotes []market.Quote, g *group, s *market.Settings) contract {
	c := contract{multiplier: spec.Multiplier.InexactFloat64(), daily: spec.Settlement == market.Daily, slope: 1}
	if spec.Index != "" {
		c.base = 1
		c.slope = spec.PriceOf(decimal.NewFromInt(1)).Sub(spec.PriceOf(decimal.Zero)).InexactFloat64()
	}
	if spec.IsNonStandardOption() {
		c.nonStandard = spec
		c.volatility = volatilities(quotes)
		c.valued = len(c.volatility) > 0 && g.underlying != 0
		return c
	}
	quotes = slices.DeleteFunc(slices.Clone(quotes), func(q market.Quote) bool { return q.Close == nil })
	if len(quotes) == 0 {
		return c
	}
	q := quotes[0]
	quoted := markOf(q)
	c.mark = mark{c.base + float64(c.slope*quoted.last), c.base + float64(c.slope*quoted.close)}
	switch spec.Kind {
	case market.Future, market.Repo: // The mark is all that they need.
	case market.Forward:
		for _, q := range quotes {
			c.curve = append(c.curve, curvePoint{q.Expiry, markOf(q)})
		}
		c.curve.sort()
	case market.Call, market.Put:
		if q.VolatilityPct == nil || g.underlying == 0 {
			return c
		}
		dividends := cmp.Or(q.Dividends, new(market.Price)).Float()
		c.option = newOptionGrid(newOptionModel(spec, dividends, s), g, fraction(*q.VolatilityPct), c.close)
	}
	c.valued = true
	return c
}

// addExpiry records a contract's expiry or its curve, from which the group's time spreads get their prices.
func (g *group) addExpiry(spec *market.Contract, c *contract, today market.Date) {
	if spec.HasCurve() {
		g.hasForward = true
		if g.forward == nil {
			g.forward = c.curve
		}
	}
	if spec.Expiry < today {
		return
	}
	rank, found := g.rank(spec.Expiry)
	if !found {
		g.listed = slices.Insert(g.listed, rank, listedExpiry{date: spec.Expiry})
	}
	if spec.Kind == market.Future && g.listed[rank].price == 0 {
		g.listed[rank].price = c.last
	}
}

// rank returns the index that a date has, or would have, among the listed expiries, and whether it is one of them.
func (g *group) rank(date market.Date) (int, bool) {
	return slices.BinarySearchFunc(g.listed, date, func(e listedExpiry, date market.Date) int {
		return cmp.Compare(e.date, date)
	})
}

// setUnitMargin sets the margin of one delta in each scenario: the fluctuation times the group's reference price.
func (g *group) setUnitMargin(reference market.Reference) {
	price := g.underlying
	if reference == market.ByFront {
		if front := slices.IndexFunc(g.listed, func(e listedExpiry) bool { return e.price != 0 }); front >= 0 {
			price = g.listed[front].price
		} else if price == 0 && g.forward != nil {
			price = g.forward[0].last
		}
	}
	for scenario, scale := range g.scales {
		g.unitMargin[scenario] = g.fluctuation
		if g.segment == derivatives { // A repo's delta is already money.
			g.unitMargin[scenario] *= price * scale
		}
	}
}
