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

var expiryDays = [...]market.Date{14, 63, 154, 245}

const (
	shareGroups     = 20
	bondGroups      = 24
	bondRepoGroups  = 8
	shareRepoGroups = 10
	tick            = market.PriceUnit / 100
)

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

func onTick(price float64) market.Price { return max(1, market.Price(math.Round(price*100))) * tick }

// product is a compensation group while its contracts are being listed.
type product struct {
	group      market.Group
	spot       float64
	multiplier float64
	popularity float64
}

func (w *Workload) listContracts() {
	dollar := w.addGroup("USD", market.Derivatives, 3137.66, 50_000, 5.3, 8)
	w.listFutures(dollar, 0)
	w.listOptions(dollar, 28)
	w.listForward(dollar)

	index := w.addGroup("INDEX", market.Derivatives, 1391.34, 25_000, 6.1, 2)
	w.listFutures(index, 0)
	for i := range shareGroups {
		share := w.addGroup(fmt.Sprintf("SHARE%02d", i), market.Derivatives, float64(20_000+1500*i), 1000,
			float64(20+i)/2, 2/float64(i+1))
		w.listFutures(share, 1000)
		w.listOptions(share, 10)
		w.addOffset(index, share, 12, 20)
		w.Market.Delivery = append(w.Market.Delivery, market.Delivery{
			Underlying: share.group.Underlying, LOLEPct: number(30), WindowDays: 21,
		})
	}

	var bonds []product
	for i := range bondGroups {
		bond := w.addGroup(fmt.Sprintf("BOND%02d", i), market.Derivatives, 95+float64(i), 2_500_000,
			0.6+float64(float64(i)/4), 1/float64(i+1))
		w.listFutures(bond, 0)
		for _, shorter := range bonds[max(0, i-4):] {
			w.addOffset(shorter, bond, 1.5, 60)
		}
		bonds = append(bonds, bond)
	}

	var previous product
	for i := range bondRepoGroups {
		bucket := w.addGroup(fmt.Sprintf("SIM%d", i), market.FixedIncome, 100+float64(i), 1_000_000, 1+float64(i), 2)
		w.listRepos(bucket, 2, "SEN", 1)
		if i > 0 {
			w.addOffset(previous, bucket, 1.5, 60)
		}
		previous = bucket
	}
	for i := range shareRepoGroups {
		w.listRepos(w.addGroup(fmt.Sprintf("REPO%d", i), market.Equity, float64(20_000+1500*i), 1, 12, 1), 1, "BVC",
			1000)
	}
}

func (w *Workload) addGroup(
	id string, segment market.Segment, spot, multiplier, fluctuationPct, popularity float64,
) product {
	g := market.Group{
		ID: market.GroupID(id), Segment: segment, Scenarios: 3,
		FluctuationPct: number(fluctuationPct), CallFluctuationPct: number(0.75 * fluctuationPct),
		SpreadCreditPct: number(75),
	}
	if segment == market.Derivatives {
		g.Underlying, g.Reference, g.Scenarios, g.Decimals = market.Symbol(id+"-SPOT"), market.ByFront, 11, 2
		g.VolatilityShiftPct, g.SpreadFactor, g.SpreadMinimum = number(40), number(1.3), number(0.006*spot)
		w.Market.Quotes = append(w.Market.Quotes, market.Quote{Symbol: g.Underlying, Close: new(onTick(spot))})
	}
	w.Market.Groups = append(w.Market.Groups, g)
	return product{g, spot, multiplier, popularity}
}

func (w *Workload) addOffset(a, b product, deltaA, creditPct float64) {
	w.Market.Offsets = append(w.Market.Offsets, market.Offset{
		Priority: len(w.Market.Offsets) + 1, GroupA: a.group.ID, GroupB: b.group.ID,
		DeltaA: number(deltaA), DeltaB: number(1), CreditPct: number(creditPct),
	})
}

func (w *Workload) addContract(p product, name string, c market.Contract) market.Contract {
	c.Symbol, c.Group, c.Tick = market.Symbol(string(p.group.ID)+"-"+name), p.group.ID, tick
	c.Multiplier, c.MaxQuantity = number(p.multiplier), 100_000_000
	w.Market.Contracts = append(w.Market.Contracts, c)
	return c
}

func (w *Workload) addInstrument(i instrument, popularity float64) {
	w.instruments[i.class].add(&i, popularity)
}

func (p product) forwardPrice(days market.Date) market.Price {
	return onTick(p.spot * (1 + 0.03*float64(days)/360))
}

func (w *Workload) listFutures(p product, deliveryUnits market.Quantity) {
	for rank, days := range expiryDays {
		c := w.addContract(p, fmt.Sprint("F", rank), market.Contract{
			Kind: market.Future, Expiry: today + days, Settlement: market.Daily, DeliveryUnits: deliveryUnits,
		})
		price := p.forwardPrice(days)
		w.Market.Quotes = append(w.Market.Quotes, market.Quote{Symbol: c.Symbol, Close: &price})
		w.addInstrument(instrument{contract: c, class: futures, venue: "BVC", price: price, lot: 1},
			p.popularity/float64(rank+1))
	}
}

func (w *Workload) listOptions(p product, strikes int) {
	volatility := 2.5 * p.group.FluctuationPct.InexactFloat64() / 100
	for rank, days := range expiryDays {
		for i := range strikes {
			moneyness := float64(volatility * (float64(i)/float64(strikes-1) - 0.5))
			strike := float64(p.spot * (1 + moneyness))
			// A rough premium will do: it is only the previous close and the traded price.
			timeValue := 0.4 * p.spot * volatility * math.Sqrt(
				float64(days)/360) * (1 - 1.5*math.Abs(moneyness)/volatility)
			for _, kind := range []market.Kind{market.Call, market.Put} {
				intrinsic := p.spot - strike
				if kind == market.Put {
					intrinsic = -intrinsic
				}
				price := onTick(max(0, intrinsic) + float64(timeValue))
				c := w.addContract(p, fmt.Sprintf("%s%d-%d", kind, rank, i), market.Contract{
					Kind: kind, Expiry: today + days, Strike: onTick(strike), Settlement: market.AtExpiry,
				})
				w.Market.Quotes = append(w.Market.Quotes, market.Quote{
					Symbol: c.Symbol, Close: &price, VolatilityPct: new(number(100 * volatility)),
				})
				w.addInstrument(instrument{contract: c, class: options, venue: "BVC", price: price, lot: 1},
					p.popularity/float64((rank+1)*strikes))
			}
		}
	}
}

func (w *Workload) listForward(p product) {
	p.multiplier = 1
	c := w.addContract(p, "NDF", market.Contract{Kind: market.Forward, Settlement: market.Daily})
	for _, days := range []market.Date{7, 30, 90, 180, 360, 555} {
		w.Market.Quotes = append(w.Market.Quotes, market.Quote{
			Symbol: c.Symbol, Expiry: today + days, Close: new(p.forwardPrice(days)),
		})
	}
	for weeks := market.Date(1); weeks <= 78; weeks++ {
		i := instrument{
			contract: c, class: forwards, venue: "SND", expiry: today + 7*weeks, price: p.forwardPrice(7 * weeks),
			lot: 50_000,
		}
		w.addInstrument(i, 1/float64(weeks+4))
	}
}

func (w *Workload) listRepos(p product, securities int, venue market.VenueID, lot market.Quantity) {
	for n := range securities {
		c := w.addContract(p, fmt.Sprint("R", n), market.Contract{Kind: market.Repo, Settlement: market.AtExpiry})
		price := onTick(p.spot + float64(n))
		w.Market.Quotes = append(w.Market.Quotes, market.Quote{Symbol: c.Symbol, Close: &price})
		for _, days := range []market.Date{1, 7, 28} {
			w.addInstrument(instrument{
				contract: c, class: repos, venue: venue, expiry: today + days, price: price, lot: lot,
			}, p.popularity/float64(days))
		}
	}
}
