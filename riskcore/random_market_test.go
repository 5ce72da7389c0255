package riskcore_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// generator draws a market and a day's reports from a seed, for the tests that run through eachDay. A contract is worth
// a few million pesos and a limit is either a few trades wide or ample, so that every check both passes and fails.
//
// The clearing members are M1, M2 and M3, and M1 also clears for N1. M4 is suspended or excluded, and clears for N4. An
// account's id starts with the two characters of its member's id, as in M1-P.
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
	gen := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), levels: map[market.Symbol]float64{}}
	// An ordinary Wednesday, the Friday before a holiday, and the eve of Maundy Thursday.
	gen.today = date(pick(gen, "2019-01-16", "2019-03-22", "2019-04-17"))
	gen.market = &market.Market{
		Settings: market.Settings{
			BusinessDate: gen.today, InterestRatePct: gen.between(-1, 12),
			LRICapitalPct: whole(1), LMCCapitalPct: whole(8),
			ExactNormal: gen.oneIn(4), Modes: gen.modes(8),
		},
		Venues: []market.Venue{
			{ID: "BVC", Kinds: allKinds}, {ID: "SND", Kinds: allKinds}, {ID: "SEN", Kinds: []market.Kind{market.Repo}},
		},
	}
	for i := range 2 + gen.IntN(2) {
		gen.addDerivatives(market.GroupID(fmt.Sprint("D", i)))
	}
	for i := range 3 {
		gen.addRepos(market.GroupID(fmt.Sprint("R", i)))
	}
	gen.addOffsets()
	gen.addMembers()
	gen.addPositions()
	return gen
}

// pick returns one of the choices at random. A choice that is listed twice is twice as likely.
func pick[T any](gen *generator, choices ...T) T { return choices[gen.IntN(len(choices))] }

func (gen *generator) oneIn(n int) bool { return gen.IntN(n) == 0 }

// between draws a number with two decimals, from low up to but not including high.
func (gen *generator) between(low, high int) dec {
	return decimal.New(int64(100*low+gen.IntN(100*(high-low))), -2)
}

// near returns a price in whole cents within 3% of a level.
func (gen *generator) near(level float64) market.Price {
	return market.Price(math.Ceil(level*(97+6*gen.Float64()))) * cent
}

// modes draws a mode for each of the three limits. One in alertOneIn is the alert mode.
func (gen *generator) modes(alertOneIn int) market.Modes {
	mode := func() market.Mode {
		if gen.oneIn(alertOneIn) {
			return market.Alert
		}
		return pick(gen, "", "", market.Reject)
	}
	return market.Modes{mode(), mode(), mode()}
}

// addQuote adds a price near a level to the market, and returns the new row for the caller to fill in further.
func (gen *generator) addQuote(symbol market.Symbol, expiry market.Date, level float64) *market.Quote {
	q := market.Quote{Symbol: symbol, Expiry: expiry, Close: new(gen.near(level))}
	if gen.oneIn(2) {
		q.Last = new(gen.near(level))
	}
	gen.levels[symbol] = level
	gen.market.Quotes = append(gen.market.Quotes, q)
	return &gen.market.Quotes[len(gen.market.Quotes)-1]
}

// addContract adds c to the market, with a symbol, a multiplier to suit the level of its group, and some filters.
func (gen *generator) addContract(c market.Contract, level float64) market.Symbol {
	c.Symbol = market.Symbol(fmt.Sprintf("%s-%s-%d", c.Group, c.Kind, len(gen.market.Contracts)))
	c.Multiplier = decimal.NewFromFloat(math.Round(3e6/level) * pick(gen, 1, 1, 0.5))
	c.Tick = cent
	c.MaxQuantity = 1000
	c.PriceBandPct = whole(pick(gen, 0, 10))
	c.OTC = gen.oneIn(12)
	c.Suspended = gen.oneIn(40)
	gen.levels[c.Symbol] = level
	gen.market.Contracts = append(gen.market.Contracts, c)
	return c.Symbol
}

// addDerivatives adds a group of derivatives, with its underlying and a random mix of futures, options and a forward.
func (gen *generator) addDerivatives(id market.GroupID) {
	level := pick(gen, 100.0, 1400, 3150, 34000)
	g := market.Group{
		ID:                 id,
		Segment:            market.Derivatives,
		Underlying:         market.Symbol(id + "-SPOT"),
		Reference:          pick(gen, market.ByFront, market.ByUnderlying),
		Scenarios:          pick(gen, 3, 11),
		FluctuationPct:     gen.between(2, 14),
		CallFluctuationPct: gen.between(1, 10),
		VolatilityShiftPct: gen.between(0, 45),
		SpreadFactor:       gen.between(1, 2),
		SpreadMinimum:      gen.between(0, int(level/40)),
		Decimals:           pick(gen, 0, 0, 2, 6),
	}
	gen.market.Groups = append(gen.market.Groups, g)
	gen.market.Delivery = append(gen.market.Delivery, market.Delivery{
		Underlying: g.Underlying, AverageDailyVolume: whole(10_000 + gen.IntN(50_000)), LOLEPct: whole(30),
		WindowDays: pick(gen, 21, 21, 90),
	})
	// Now and then a group has nothing but a forward, and perhaps not even a price for its underlying.
	hasListed := !gen.oneIn(8)
	if hasListed || g.Reference == market.ByUnderlying || gen.oneIn(2) {
		gen.addQuote(g.Underlying, 0, level)
	}
	if hasListed {
		gen.addFutures(id, level)
	}
	if hasListed && !gen.oneIn(3) {
		gen.addOptions(id, level)
	}
	if !hasListed || gen.oneIn(2) {
		forward := gen.addContract(market.Contract{
			Kind: market.Forward, Group: id, Settlement: gen.settlement(), DeliveryUnits: gen.deliveryUnits(),
		}, level)
		for _, days := range []market.Date{90, 7, 400} {
			gen.addQuote(forward, gen.today+days, level)
		}
	}
}

func (gen *generator) settlement() market.Settlement {
	return pick(gen, market.Daily, market.Daily, market.AtExpiry)
}

func (gen *generator) deliveryUnits() market.Quantity { return pick[market.Quantity](gen, 0, 1000) }

// expiry draws the expiry of a listed contract. It favours the edges: today, the end of the delivery window, and the
// change of day count after 365 days.
func (gen *generator) expiry() market.Date {
	return gen.today + pick[market.Date](gen, 0, 7, 21, 22, 56, 147, 365, 366, 500)
}

func (gen *generator) addFutures(group market.GroupID, level float64) {
	for i := range 4 {
		c := market.Contract{
			Kind: market.Future, Group: group, Expiry: gen.expiry(), Settlement: gen.settlement(),
			DeliveryUnits: gen.deliveryUnits(),
		}
		if i > 0 && gen.oneIn(15) {
			c.Expiry = gen.today - 7
		}
		symbol := gen.addContract(c, level)
		if i == 0 || !gen.oneIn(8) { // now and then a later future has no price
			gen.addQuote(symbol, 0, level)
		}
	}
}

func (gen *generator) addOptions(group market.GroupID, level float64) {
	for range 3 {
		symbol := gen.addContract(market.Contract{
			Kind: pick(gen, market.Call, market.Put), Group: group, Expiry: gen.expiry(),
			Strike:     gen.near(level * pick(gen, 0.85, 1, 1, 1.15)),
			Settlement: market.AtExpiry, DeliveryUnits: gen.deliveryUnits(),
		}, level)
		q := gen.addQuote(symbol, 0, level/25)
		q.VolatilityPct = new(gen.between(8, 50))
		if gen.oneIn(3) {
			q.Dividends = new(gen.near(level / 50))
		}
	}
}

func (gen *generator) addRepos(id market.GroupID) {
	gen.market.Groups = append(gen.market.Groups, market.Group{
		ID: id, Segment: pick(gen, market.FixedIncome, market.Equity),
		FluctuationPct: gen.between(2, 14), CallFluctuationPct: gen.between(1, 10), SpreadCreditPct: gen.between(0, 100),
	})
	for range 1 + gen.IntN(2) {
		c := market.Contract{Kind: market.Repo, Group: id, Settlement: market.AtExpiry, MaxTermDays: pick(gen, 0, 365)}
		gen.addQuote(gen.addContract(c, 105), 0, 105)
	}
}

// addOffsets adds an offset between every two groups of the same segment.
func (gen *generator) addOffsets() {
	for i, a := range gen.market.Groups {
		for _, b := range gen.market.Groups[:i] {
			if a.Segment == b.Segment {
				gen.market.Offsets = append(gen.market.Offsets, market.Offset{
					Priority: gen.IntN(5), GroupA: a.ID, GroupB: b.ID,
					DeltaA: gen.between(1, 10), DeltaB: gen.between(1, 10), CreditPct: whole(pick(gen, 0, 15, 45, 70)),
				})
			}
		}
	}
}

// addMembers adds the members, their limits and their accounts.
func (gen *generator) addMembers() {
	m := gen.market
	amountBelow := func(most market.Money) market.Money { return market.Money(gen.Int64N(int64(most))) }
	for _, id := range []market.MemberID{"M1", "M2", "M3"} {
		m.Members = append(m.Members, market.Member{
			ID: id, Kind: market.General, Status: market.Active, Modes: gen.modes(6),
			Capital:          amountBelow(50 * million),
			IndividualMargin: amountBelow(million),
			StandbyOrdered:   amountBelow(million),
			StandbyIssued:    amountBelow(million),
			ExtraLRI:         pick(gen, 10*million, 30*million, 500*million),
			ExtraLMC:         pick(gen, 3*million, 10*million, 500*million),
		})
		m.GOLE = append(m.GOLE, market.GOLE{
			Member: id, Underlying: pick(gen, m.Delivery...).Underlying, Units: market.Quantity(gen.IntN(20_000)),
		})
	}
	m.Members = append(m.Members,
		market.Member{ID: "N1", Kind: market.NonClearing, ClearingMember: "M1", Status: market.Active},
		market.Member{ID: "M4", Kind: market.Individual, Status: pick(gen, market.Suspended, market.Excluded)},
		market.Member{ID: "N4", Kind: market.NonClearing, ClearingMember: "M4", Status: market.Active})
	for _, id := range append([]market.AccountID{"M4-P", "N4-P"}, tradingAccounts...) {
		m.Accounts = append(m.Accounts, market.Account{
			ID: id, Member: market.MemberID(id[:2]), Kind: market.OwnAccount,
			Collateral: amountBelow(pick(gen, million, 20*million, 200*million)), OTC: !gen.oneIn(10),
		})
	}
}

// addPositions adds up to 25 positions from earlier days, in contracts that can be valued and have not expired.
func (gen *generator) addPositions() {
	prices := priceSet{Market: gen.market}
	for range 25 {
		c := pick(gen, gen.market.Contracts...)
		hasExpired := isListed(c.Kind) && c.Expiry < gen.today
		if !prices.canValue(&c) || hasExpired {
			continue
		}
		p := market.Position{
			Account:   pick(gen, tradingAccounts...),
			Symbol:    c.Symbol,
			Quantity:  market.Quantity(pick(gen, -1, 1) * (1 + gen.IntN(12))),
			Price:     gen.near(gen.levels[c.Symbol]),
			TradeDate: gen.today - pick[market.Date](gen, 0, 1, 9),
		}
		if !isListed(c.Kind) {
			p.Expiry = pick(gen, gen.today, gen.endDate(), gen.endDate())
		}
		gen.market.Positions = append(gen.market.Positions, p)
	}
}

// endDate draws the maturity of a forward or the end of a repo. It favours the next business day, which the RI
// scenarios single out, and often falls on a weekend.
func (gen *generator) endDate() market.Date {
	return gen.today + pick[market.Date](gen, 1, 1, 1, 3, 7, 21, 56, 90, 200, 365)
}
