package workload

import (
	"fmt"
	"math"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// today is a Wednesday, so whole weeks from it are weekdays.
var today = market.DateOf(time.Date(2019, time.January, 16, 0, 0, 0, 0, time.UTC))

// expiryDays are the days from today to each expiry of the futures and options.
var expiryDays = [...]market.Date{14, 63, 154, 245}

const (
	shareGroups     = 20
	bondGroups      = 24
	bondRepoGroups  = 8
	shareRepoGroups = 10
	tick            = market.PriceUnit / 100
)

// newMarket returns a market that has only its settings and its venues.
func newMarket() *market.Market {
	return &market.Market{
		Settings: market.Settings{
			BusinessDate: today, InterestRatePct: number(4.25), LRICapitalPct: number(1), LMCCapitalPct: number(8),
		},
		Venues: []market.Venue{
			{ID: "BVC", Kinds: []market.Kind{market.Future, market.Call, market.Put, market.Repo}},
			{ID: "SEN", Kinds: []market.Kind{market.Repo}},
			{ID: "SND", Kinds: []market.Kind{market.Forward}},
		},
	}
}

func number(x float64) decimal.Decimal { return decimal.NewFromFloat(x).Round(4) }

// onTick rounds a price to a whole number of ticks, and to at least one.
func onTick(price float64) market.Price { return max(1, market.Price(math.Round(price*100))) * tick }

// product describes a compensation group and the contracts that are to be listed in it.
type product struct {
	id             market.GroupID
	spot           float64
	multiplier     float64
	fluctuationPct float64
	popularity     float64 // the weight of its instruments against others of their class
}

func groupID(format string, n int) market.GroupID { return market.GroupID(fmt.Sprintf(format, n)) }

func (p product) underlying() market.Symbol { return market.Symbol(p.id + "-SPOT") }

// listContracts creates the groups, their contracts and prices, and the offsets between them.
func (w *Workload) listContracts() {
	dollar := product{id: "USD", spot: 3137.66, multiplier: 50_000, fluctuationPct: 5.3, popularity: 8}
	w.listFutures(dollar, 0)
	w.listOptions(dollar, 28)
	w.listForward(dollar)

	index := product{id: "INDEX", spot: 1391.34, multiplier: 25_000, fluctuationPct: 6.1, popularity: 2}
	w.listFutures(index, 0)
	for i := range shareGroups {
		n := float64(i)
		share := product{
			id: groupID("SHARE%02d", i), spot: float64(20_000 + 1500*i), multiplier: 1000,
			fluctuationPct: (20 + n) / 2, popularity: 2 / (n + 1),
		}
		w.listFutures(share, 1000)
		w.listOptions(share, 10)
		w.addOffset(index.id, share.id, 12, 20)
		w.Market.Delivery = append(w.Market.Delivery, market.Delivery{
			Underlying: share.underlying(), LOLEPct: number(30), WindowDays: 21,
		})
	}

	for i := range bondGroups {
		n := float64(i)
		bond := product{
			id: groupID("BOND%02d", i), spot: 95 + n, multiplier: 2_500_000,
			fluctuationPct: 0.6 + float64(n/4), popularity: 1 / (n + 1),
		}
		w.listFutures(bond, 0)
		for shorter := max(0, i-4); shorter < i; shorter++ {
			w.addOffset(groupID("BOND%02d", shorter), bond.id, 1.5, 60)
		}
	}

	for i := range bondRepoGroups {
		n := float64(i)
		bucket := product{
			id: groupID("SIM%d", i), spot: 100 + n, multiplier: 1_000_000, fluctuationPct: 1 + n, popularity: 2,
		}
		w.addGroup(bucket, market.FixedIncome)
		w.listRepos(bucket, 2, "SEN", 1)
		if i > 0 {
			w.addOffset(groupID("SIM%d", i-1), bucket.id, 1.5, 60)
		}
	}
	for i := range shareRepoGroups {
		share := product{
			id: groupID("REPO%d", i), spot: float64(20_000 + 1500*i), multiplier: 1, fluctuationPct: 12, popularity: 1,
		}
		w.addGroup(share, market.Equity)
		w.listRepos(share, 1, "BVC", 1000)
	}
}

// addGroup adds a product's group to the market. A group of derivatives also gets an underlying, with its price.
func (w *Workload) addGroup(p product, segment market.Segment) {
	g := market.Group{
		ID:                 p.id,
		Segment:            segment,
		Scenarios:          3,
		FluctuationPct:     number(p.fluctuationPct),
		CallFluctuationPct: number(0.75 * p.fluctuationPct),
		SpreadCreditPct:    number(75),
	}
	if segment == market.Derivatives {
		g.Underlying = p.underlying()
		g.Reference = market.ByFront
		g.Scenarios = 11
		g.Decimals = 2
		g.VolatilityShiftPct = number(40)
		g.SpreadFactor = number(1.3)
		g.SpreadMinimum = number(0.006 * p.spot)
		w.addQuote(g.Underlying, onTick(p.spot))
	}
	w.Market.Groups = append(w.Market.Groups, g)
}

// addQuote adds a closing price, and returns the quote so that the caller can set its other fields at once.
func (w *Workload) addQuote(symbol market.Symbol, price market.Price) *market.Quote {
	w.Market.Quotes = append(w.Market.Quotes, market.Quote{Symbol: symbol, Close: &price})
	return &w.Market.Quotes[len(w.Market.Quotes)-1]
}

// addOffset lets deltaA deltas of group a offset one delta of group b.
func (w *Workload) addOffset(a, b market.GroupID, deltaA, creditPct float64) {
	w.Market.Offsets = append(w.Market.Offsets, market.Offset{
		Priority: len(w.Market.Offsets) + 1, GroupA: a, GroupB: b,
		DeltaA: number(deltaA), DeltaB: number(1), CreditPct: number(creditPct),
	})
}

// addContract fills in the fields of c that come from its product, lists it, and returns it.
func (w *Workload) addContract(p product, name string, c market.Contract) market.Contract {
	c.Symbol = market.Symbol(string(p.id) + "-" + name)
	c.Group = p.id
	c.Tick = tick
	c.Multiplier = number(p.multiplier)
	c.MaxQuantity = 100_000_000
	w.Market.Contracts = append(w.Market.Contracts, c)
	return c
}

func (w *Workload) addInstrument(i instrument, popularity float64) {
	w.instruments[i.class].add(&i, popularity)
}

// forwardPrice is the spot price with interest at 3% a year.
func (p product) forwardPrice(days market.Date) market.Price {
	return onTick(p.spot * (1 + 0.03*float64(days)/360))
}

// listFutures adds a group of derivatives, with a future on each expiry.
func (w *Workload) listFutures(p product, deliveryUnits market.Quantity) {
	w.addGroup(p, market.Derivatives)
	for rank, days := range expiryDays {
		c := w.addContract(p, fmt.Sprint("F", rank), market.Contract{
			Kind: market.Future, Expiry: today + days, Settlement: market.Daily, DeliveryUnits: deliveryUnits,
		})
		price := p.forwardPrice(days)
		w.addQuote(c.Symbol, price)
		w.addInstrument(instrument{contract: c, class: futures, venue: "BVC", price: price, lot: 1},
			p.popularity/float64(rank+1))
	}
}

// listOptions lists a call and a put on each expiry, at each of a number of strikes around the spot price.
func (w *Workload) listOptions(p product, strikes int) {
	volatility := 2.5 * p.fluctuationPct / 100
	for rank, days := range expiryDays {
		for i := range strikes {
			moneyness := float64(volatility * (float64(i)/float64(strikes-1) - 0.5))
			strike := float64(p.spot * (1 + moneyness))
			// A rough premium will do: it is only the previous close and the traded price.
			timeValue := 0.4 * p.spot * volatility * math.Sqrt(float64(days)/360) *
				(1 - 1.5*math.Abs(moneyness)/volatility)
			for _, kind := range []market.Kind{market.Call, market.Put} {
				intrinsic := p.spot - strike
				if kind == market.Put {
					intrinsic = -intrinsic
				}
				price := onTick(max(0, intrinsic) + float64(timeValue))
				c := w.addContract(p, fmt.Sprintf("%s%d-%d", kind, rank, i), market.Contract{
					Kind: kind, Expiry: today + days, Strike: onTick(strike), Settlement: market.AtExpiry,
				})
				w.addQuote(c.Symbol, price).VolatilityPct = new(number(100 * volatility))
				w.addInstrument(instrument{contract: c, class: options, venue: "BVC", price: price, lot: 1},
					p.popularity/float64((rank+1)*strikes))
			}
		}
	}
}

// listForward lists an NDF with its curve, and makes it tradable at 78 weekly maturities.
func (w *Workload) listForward(p product) {
	p.multiplier = 1
	c := w.addContract(p, "NDF", market.Contract{Kind: market.Forward, Settlement: market.Daily})
	for _, days := range []market.Date{7, 30, 90, 180, 360, 555} {
		w.addQuote(c.Symbol, p.forwardPrice(days)).Expiry = today + days
	}
	for weeks := market.Date(1); weeks <= 78; weeks++ {
		i := instrument{
			contract: c, class: forwards, venue: "SND", expiry: today + 7*weeks, price: p.forwardPrice(7 * weeks),
			lot: 50_000,
		}
		w.addInstrument(i, 1/float64(weeks+4))
	}
}

// listRepos lists a repo on each of a number of securities, and makes each tradable at three terms.
func (w *Workload) listRepos(p product, securities int, venue market.VenueID, lot market.Quantity) {
	for n := range securities {
		c := w.addContract(p, fmt.Sprint("R", n), market.Contract{Kind: market.Repo, Settlement: market.AtExpiry})
		price := onTick(p.spot + float64(n))
		w.addQuote(c.Symbol, price)
		for _, days := range []market.Date{1, 7, 28} {
			w.addInstrument(instrument{
				contract: c, class: repos, venue: venue, expiry: today + days, price: price, lot: lot,
			}, p.popularity/float64(days))
		}
	}
}
