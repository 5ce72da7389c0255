package riskcore_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// generator draws a market and a day's reports from a seed. A contract is worth a few million pesos
// and a limit is either a few trades wide or ample, so that every check both passes and fails.
type generator struct {
	*rand.Rand
	market *market.Market
	today  market.Date
	levels map[market.Symbol]float64 // roughly what each contract and underlying trades at
}

const (
	cent    = market.PriceUnit / 100
	million = 1_000_000 * market.Peso
)

var (
	allKinds        = []market.Kind{market.Future, market.Call, market.Put, market.Forward, market.Repo}
	tradingAccounts = []market.AccountID{"M1-P", "M1-C", "N1-P", "M2-P", "M3-P"}
)

func newGenerator(seed uint64) *generator {
	d := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), levels: map[market.Symbol]float64{}}
	// An ordinary Wednesday, the Friday before a holiday, and the eve of Maundy Thursday.
	d.today = date(pick(d, "2019-01-16", "2019-03-22", "2019-04-17"))
	d.market = &market.Market{
		Settings: market.Settings{
			BusinessDate: d.today, InterestRatePct: d.between(-1, 12), LRICapitalPct: whole(1), LMCCapitalPct: whole(8),
			ExactNormal: d.oneIn(4), Modes: d.modes(8),
		},
		Venues: []market.Venue{
			{ID: "BVC", Kinds: allKinds}, {ID: "SND", Kinds: allKinds}, {ID: "SEN", Kinds: []market.Kind{market.Repo}},
		},
	}
	for i := range 2 + d.IntN(2) {
		d.addDerivatives(market.GroupID(fmt.Sprint("D", i)))
	}
	for i := range 3 {
		d.addRepos(market.GroupID(fmt.Sprint("R", i)))
	}
	d.addOffsets()
	d.addMembers()
	d.addPositions()
	return d
}

func pick[T any](d *generator, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *generator) oneIn(n int) bool { return d.IntN(n) == 0 }

// between returns a number with two decimals.
func (d *generator) between(low, high int) dec {
	return decimal.New(int64(100*low+d.IntN(100*(high-low))), -2)
}

// near returns a price in whole cents within 3% of a level.
func (d *generator) near(level float64) market.Price {
	return market.Price(math.Ceil(level*(97+6*d.Float64()))) * cent
}

func (d *generator) modes(alertOneIn int) market.Modes {
	mode := func() market.Mode {
		if d.oneIn(alertOneIn) {
			return market.Alert
		}
		return pick(d, "", "", market.Reject)
	}
	return market.Modes{mode(), mode(), mode()}
}

func (d *generator) addQuote(symbol market.Symbol, expiry market.Date, level float64) *market.Quote {
	q := market.Quote{Symbol: symbol, Expiry: expiry, Close: new(d.near(level))}
	if d.oneIn(2) {
		q.Last = new(d.near(level))
	}
	d.levels[symbol], d.market.Quotes = level, append(d.market.Quotes, q)
	return &d.market.Quotes[len(d.market.Quotes)-1]
}

// addContract adds c to the market, with a symbol, a multiplier to suit the level of its group, and some filters.
func (d *generator) addContract(c market.Contract, level float64) market.Symbol {
	c.Symbol = market.Symbol(fmt.Sprintf("%s-%s-%d", c.Group, c.Kind, len(d.market.Contracts)))
	c.Multiplier = decimal.NewFromFloat(math.Round(3e6/level) * pick(d, 1, 1, 0.5))
	c.Tick = cent
	c.MaxQuantity = 1000
	c.PriceBandPct = whole(pick(d, 0, 10))
	c.OTC, c.Suspended = d.oneIn(12), d.oneIn(40)
	d.levels[c.Symbol], d.market.Contracts = level, append(d.market.Contracts, c)
	return c.Symbol
}

func (d *generator) addDerivatives(id market.GroupID) {
	level := pick(d, 100.0, 1400, 3150, 34000)
	g := market.Group{
		ID: id, Segment: market.Derivatives, Underlying: market.Symbol(id + "-SPOT"),
		Reference: pick(d, market.ByFront, market.ByUnderlying),
		Scenarios: pick(d, 3, 11), FluctuationPct: d.between(2, 14), CallFluctuationPct: d.between(1, 10),
		VolatilityShiftPct: d.between(0, 45),
		SpreadFactor:       d.between(1, 2), SpreadMinimum: d.between(0, int(level/40)), Decimals: pick(d, 0, 0, 2, 6),
	}
	d.market.Groups = append(d.market.Groups, g)
	d.market.Delivery = append(d.market.Delivery, market.Delivery{
		Underlying: g.Underlying, AverageDailyVolume: whole(10_000 + d.IntN(50_000)), LOLEPct: whole(30),
		WindowDays: pick(d, 21, 21, 90),
	})
	// Now and then a group has nothing but a forward, and perhaps not even a price for its underlying.
	hasListed := !d.oneIn(8)
	if hasListed || g.Reference == market.ByUnderlying || d.oneIn(2) {
		d.addQuote(g.Underlying, 0, level)
	}
	if hasListed {
		d.addFutures(id, level)
	}
	if hasListed && !d.oneIn(3) {
		d.addOptions(id, level)
	}
	if !hasListed || d.oneIn(2) {
		forward := d.addContract(market.Contract{
			Kind: market.Forward, Group: id, Settlement: d.settlement(), DeliveryUnits: d.deliveryUnits(),
		}, level)
		for _, days := range []market.Date{90, 7, 400} {
			d.addQuote(forward, d.today+days, level)
		}
	}
}

func (d *generator) settlement() market.Settlement {
	return pick(d, market.Daily, market.Daily, market.AtExpiry)
}

func (d *generator) deliveryUnits() market.Quantity { return pick[market.Quantity](d, 0, 1000) }

// expiry favours the edges: today, the end of the delivery window, and the change of day count.
func (d *generator) expiry() market.Date {
	return d.today + pick[market.Date](d, 0, 7, 21, 22, 56, 147, 365, 366, 500)
}

func (d *generator) addFutures(group market.GroupID, level float64) {
	for i := range 4 {
		c := market.Contract{
			Kind: market.Future, Group: group, Expiry: d.expiry(), Settlement: d.settlement(),
			DeliveryUnits: d.deliveryUnits(),
		}
		if i > 0 && d.oneIn(15) {
			c.Expiry = d.today - 7
		}
		if symbol := d.addContract(c, level); i == 0 || !d.oneIn(8) {
			d.addQuote(symbol, 0, level)
		}
	}
}

func (d *generator) addOptions(group market.GroupID, level float64) {
	for range 3 {
		symbol := d.addContract(market.Contract{
			Kind: pick(d, market.Call, market.Put), Group: group, Expiry: d.expiry(),
			Strike:     d.near(level * pick(d, 0.85, 1, 1, 1.15)),
			Settlement: market.AtExpiry, DeliveryUnits: d.deliveryUnits(),
		}, level)
		q := d.addQuote(symbol, 0, level/25)
		q.VolatilityPct = new(d.between(8, 50))
		if d.oneIn(3) {
			q.Dividends = new(d.near(level / 50))
		}
	}
}

func (d *generator) addRepos(id market.GroupID) {
	d.market.Groups = append(d.market.Groups, market.Group{
		ID: id, Segment: pick(d, market.FixedIncome, market.Equity),
		FluctuationPct: d.between(2, 14), CallFluctuationPct: d.between(1, 10), SpreadCreditPct: d.between(0, 100),
	})
	for range 1 + d.IntN(2) {
		c := market.Contract{Kind: market.Repo, Group: id, Settlement: market.AtExpiry, MaxTermDays: pick(d, 0, 365)}
		d.addQuote(d.addContract(c, 105), 0, 105)
	}
}

func (d *generator) addOffsets() {
	for i, a := range d.market.Groups {
		for _, b := range d.market.Groups[:i] {
			if a.Segment == b.Segment {
				d.market.Offsets = append(d.market.Offsets, market.Offset{
					Priority: d.IntN(5), GroupA: a.ID, GroupB: b.ID, DeltaA: d.between(1, 10),
					DeltaB: d.between(1, 10), CreditPct: whole(pick(d, 0, 15, 45, 70)),
				})
			}
		}
	}
}

func (d *generator) addMembers() {
	m := d.market
	some := func(most market.Money) market.Money { return market.Money(d.Int64N(int64(most))) }
	for _, id := range []market.MemberID{"M1", "M2", "M3"} {
		m.Members = append(m.Members, market.Member{
			ID: id, Kind: market.General, Status: market.Active, Modes: d.modes(6),
			Capital: some(50 * million), IndividualMargin: some(million), StandbyOrdered: some(million),
			StandbyIssued: some(million),
			ExtraLRI:      pick(d, 10*million, 30*million, 500*million),
			ExtraLMC:      pick(d, 3*million, 10*million, 500*million),
		})
		m.GOLE = append(m.GOLE, market.GOLE{
			Member: id, Underlying: pick(d, m.Delivery...).Underlying, Units: market.Quantity(d.IntN(20_000)),
		})
	}
	m.Members = append(m.Members,
		market.Member{ID: "N1", Kind: market.NonClearing, ClearingMember: "M1", Status: market.Active},
		market.Member{ID: "M4", Kind: market.Individual, Status: pick(d, market.Suspended, market.Excluded)},
		market.Member{ID: "N4", Kind: market.NonClearing, ClearingMember: "M4", Status: market.Active})
	for _, id := range append([]market.AccountID{"M4-P", "N4-P"}, tradingAccounts...) {
		m.Accounts = append(m.Accounts, market.Account{
			ID: id, Member: market.MemberID(id[:2]), Kind: market.OwnAccount,
			Collateral: some(pick(d, million, 20*million, 200*million)), OTC: !d.oneIn(10),
		})
	}
}

func (d *generator) addPositions() {
	prices := priceSet{Market: d.market}
	for range 25 {
		c := pick(d, d.market.Contracts...)
		if !prices.canValue(&c) || isListed(c.Kind) && c.Expiry < d.today {
			continue
		}
		p := market.Position{
			Account: pick(d, tradingAccounts...), Symbol: c.Symbol,
			Quantity: market.Quantity(pick(d, -1, 1) * (1 + d.IntN(12))),
			Price:    d.near(d.levels[c.Symbol]), TradeDate: d.today - pick[market.Date](d, 0, 1, 9),
		}
		if !isListed(c.Kind) {
			p.Expiry = pick(d, d.today, d.endDate(), d.endDate())
		}
		d.market.Positions = append(d.market.Positions, p)
	}
}

// endDate favours the next business day, which the RI scenarios single out, and often falls on a weekend.
func (d *generator) endDate() market.Date {
	return d.today + pick[market.Date](d, 1, 1, 1, 3, 7, 21, 56, 90, 200, 365)
}
