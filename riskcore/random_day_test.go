package riskcore_test

import (
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// report draws the day's next report, given what has been decided so far.
func (d *generator) report(earlier []riskcore.Record) riskcore.Report {
	r := d.trade(len(earlier))
	if len(earlier) == 0 {
		return r
	}
	// A few draws make it likely, but not sure, that the target was accepted.
	target := pick(d, earlier...)
	for range 3 {
		if !target.Decision.Accepted() {
			target = pick(d, earlier...)
		}
	}
	switch d.IntN(20) {
	case 0:
		return target.Report
	case 1:
		r.Venue = target.Report.Venue
		r.ID = target.Report.ID
	case 2, 3:
		r.Action = riskcore.Annul
		r.Venue = target.Report.Venue
		r.Ref = target.Report.ID
	case 4:
		r.Action = riskcore.Correct
		r.Venue = target.Report.Venue
		r.Ref = target.Report.ID
	case 5, 6:
		// The usual correction keeps most of the original, so its entries meet in the same positions.
		fixed := target.Report
		fixed.Action, fixed.ID, fixed.Ref = riskcore.Correct, r.ID, fixed.ID
		fixed.Quantity, fixed.Seller = r.Quantity, pick(d, fixed.Seller, r.Seller)
		fixed.Legs = slices.Clone(fixed.Legs)
		if fixed.IsSpread() {
			fixed.Legs[0].Quantity = r.Quantity
		}
		return fixed
	case 7, 8, 9, 10, 11:
		// With two faults, the order of the checks decides the reason.
		for range 1 + d.IntN(2) {
			d.spoil(&r)
		}
	}
	return r
}

// trade draws a new trade with sound terms. One in four is a spread.
func (d *generator) trade(number int) riskcore.Report {
	r := d.outright(number, pick(d, d.market.Contracts...))
	if !d.oneIn(4) {
		return r
	}
	// Most spreads stay within a group, where their legs offset each other.
	group := priceSet{Market: d.market}.contract(r.Symbol).Group
	anywhere := d.oneIn(3)
	contracts := slices.DeleteFunc(slices.Clone(d.market.Contracts), func(c market.Contract) bool {
		return c.Group != group && !anywhere
	})
	size := 1 + d.IntN(10)
	order := d.Perm(len(contracts))
	for i := range pick(d, 2, 2, 3, 4) {
		o := d.outright(number, contracts[order[i%len(order)]])
		r.Legs = append(r.Legs, riskcore.Leg{
			Symbol: o.Symbol, Maturity: o.Maturity, EndDate: o.EndDate, Price: o.Price,
			Quantity: market.Numeral(fmt.Sprint(size * pick(d, 1, 1, 2, 3))), Sold: d.oneIn(2),
		})
	}
	return r
}

// outright draws a trade in a contract. One in ten is between an account and itself.
func (d *generator) outright(number int, c market.Contract) riskcore.Report {
	order := d.Perm(len(tradingAccounts))
	buyer := tradingAccounts[order[0]]
	seller := tradingAccounts[order[1]]
	if d.oneIn(10) {
		seller = buyer
	}
	return riskcore.Report{
		Venue: pick[market.VenueID](d, "BVC", "SND"), ID: riskcore.ReportID(fmt.Sprint("T", number)),
		TradeDate: d.today,
		Symbol:    c.Symbol, Maturity: d.endDate(), EndDate: d.endDate(),
		Quantity: market.Numeral(fmt.Sprint(1 + d.IntN(20))),
		Price:    market.Numeral(d.near(d.levels[c.Symbol]).String()),
		Buyer:    riskcore.Side{Account: buyer, Member: market.MemberID(buyer[:2])},
		Seller:   riskcore.Side{Account: seller},
	}
}

func (d *generator) spoil(r *riskcore.Report) {
	side := pick(d, &r.Buyer, &r.Seller)
	symbol := &r.Symbol
	quantity := &r.Quantity
	price := &r.Price
	maturity := &r.Maturity
	end := &r.EndDate
	if r.IsSpread() {
		leg := &r.Legs[d.IntN(len(r.Legs))]
		symbol = &leg.Symbol
		quantity = &leg.Quantity
		price = &leg.Price
		maturity = &leg.Maturity
		end = &leg.EndDate
	}
	pick(d,
		func() { *symbol = "NONE" },
		func() { r.Venue = pick[market.VenueID](d, "SEN", "NONE") },
		func() { r.TradeDate-- },
		func() { side.Account = "NONE" },
		func() { side.Member = "M2" },
		func() { *side = riskcore.Side{Account: pick[market.AccountID](d, "M4-P", "N4-P")} },
		func() { *quantity = pick[market.Numeral](d, "0", "-3", "2.5") },
		func() { *quantity = "1001" },
		func() { *price = pick[market.Numeral](d, "0", "-1", "100.005") },
		func() { *price = market.Numeral(d.near(1.15 * d.levels[*symbol]).String()) },
		func() { *maturity, *end = d.today, 0 },
		func() { *maturity, *end = d.today+pick[market.Date](d, 555, 556), d.today+366 },
	)()
}

// priceChange moves about half the prices, and gives a first one to a future that had none.
func (d *generator) priceChange() (updates []market.Quote) {
	for _, q := range d.market.Quotes {
		if d.oneIn(2) {
			continue
		}
		u := market.Quote{Symbol: q.Symbol, Expiry: q.Expiry, Last: new(d.near(d.levels[q.Symbol]))}
		if q.VolatilityPct != nil && d.oneIn(2) {
			u.VolatilityPct = new(d.between(8, 50))
		}
		updates = append(updates, u)
	}
	prices := priceSet{Market: d.market}
	i := slices.IndexFunc(d.market.Contracts, func(c market.Contract) bool {
		return !prices.isQuoted(c.Symbol)
	})
	if i >= 0 {
		symbol := d.market.Contracts[i].Symbol
		updates = append(updates, market.Quote{Symbol: symbol, Close: new(d.near(d.levels[symbol]))})
	}
	return updates
}
