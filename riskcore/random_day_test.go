package riskcore_test

import (
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// This file draws the reports and price changes of a random day. The generator and its market are in
// random_market_test.go.

// report draws the day's next report, given what has been decided so far. It is a valid new trade, a faulty one, or a
// repeat, a reused id, an annulment or a correction of an earlier report.
func (gen *generator) report(earlier []riskcore.Record) riskcore.Report {
	r := gen.trade(len(earlier))
	if len(earlier) == 0 {
		return r
	}
	// A few draws make it likely, but not sure, that the target was accepted.
	target := pick(gen, earlier...)
	for range 3 {
		if !target.Decision.Accepted() {
			target = pick(gen, earlier...)
		}
	}
	switch gen.IntN(20) {
	case 0: // a repeat
		return target.Report
	case 1: // a new trade under an id that was already used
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
		fixed.Action = riskcore.Correct
		fixed.ID = r.ID
		fixed.Ref = target.Report.ID
		fixed.Quantity = r.Quantity
		fixed.Seller = pick(gen, fixed.Seller, r.Seller)
		fixed.Legs = slices.Clone(fixed.Legs)
		if fixed.IsSpread() {
			fixed.Legs[0].Quantity = r.Quantity
		}
		return fixed
	case 7, 8, 9, 10, 11:
		// With two faults, the order of the checks decides the reason.
		for range 1 + gen.IntN(2) {
			gen.spoil(&r)
		}
	}
	return r
}

// trade draws a new trade with sound terms. One in four is a spread.
func (gen *generator) trade(number int) riskcore.Report {
	r := gen.outright(number, pick(gen, gen.market.Contracts...))
	if !gen.oneIn(4) {
		return r
	}
	// Most spreads stay within a group, where their legs offset each other.
	group := priceSet{Market: gen.market}.contract(r.Symbol).Group
	anywhere := gen.oneIn(3)
	contracts := slices.DeleteFunc(slices.Clone(gen.market.Contracts), func(c market.Contract) bool {
		return c.Group != group && !anywhere
	})
	size := 1 + gen.IntN(10)
	order := gen.Perm(len(contracts))
	for i := range pick(gen, 2, 2, 3, 4) {
		o := gen.outright(number, contracts[order[i%len(order)]])
		r.Legs = append(r.Legs, riskcore.Leg{
			Symbol: o.Symbol, Maturity: o.Maturity, EndDate: o.EndDate, Price: o.Price,
			Quantity: market.Numeral(fmt.Sprint(size * pick(gen, 1, 1, 2, 3))), Sold: gen.oneIn(2),
		})
	}
	return r
}

// outright draws a trade in a contract. One in ten is between an account and itself.
func (gen *generator) outright(number int, c market.Contract) riskcore.Report {
	order := gen.Perm(len(tradingAccounts))
	buyer := tradingAccounts[order[0]]
	seller := tradingAccounts[order[1]]
	if gen.oneIn(10) {
		seller = buyer
	}
	return riskcore.Report{
		Venue:     pick[market.VenueID](gen, "BVC", "SND"),
		ID:        riskcore.ReportID(fmt.Sprint("T", number)),
		TradeDate: gen.today,
		Symbol:    c.Symbol,
		Maturity:  gen.endDate(),
		EndDate:   gen.endDate(),
		Quantity:  market.Numeral(fmt.Sprint(1 + gen.IntN(20))),
		Price:     market.Numeral(gen.near(gen.levels[c.Symbol]).String()),
		Buyer:     riskcore.Side{Account: buyer, Member: market.MemberID(buyer[:2])},
		Seller:    riskcore.Side{Account: seller},
	}
}

// spoil puts one random fault into a report, or into one of its legs.
func (gen *generator) spoil(r *riskcore.Report) {
	side := pick(gen, &r.Buyer, &r.Seller)
	symbol := &r.Symbol
	quantity := &r.Quantity
	price := &r.Price
	maturity := &r.Maturity
	end := &r.EndDate
	if r.IsSpread() {
		leg := &r.Legs[gen.IntN(len(r.Legs))]
		symbol = &leg.Symbol
		quantity = &leg.Quantity
		price = &leg.Price
		maturity = &leg.Maturity
		end = &leg.EndDate
	}
	addFault := pick(gen,
		func() { *symbol = "NONE" },
		func() { r.Venue = pick[market.VenueID](gen, "SEN", "NONE") },
		func() { r.TradeDate-- },
		func() { side.Account = "NONE" },
		func() { side.Member = "M2" },
		func() { *side = riskcore.Side{Account: pick[market.AccountID](gen, "M4-P", "N4-P")} },
		func() { *quantity = pick[market.Numeral](gen, "0", "-3", "2.5") },
		func() { *quantity = "1001" },
		func() { *price = pick[market.Numeral](gen, "0", "-1", "100.005") },
		func() { *price = market.Numeral(gen.near(1.15 * gen.levels[*symbol]).String()) },
		func() { *maturity, *end = gen.today, 0 },
		func() { *maturity, *end = gen.today+pick[market.Date](gen, 555, 556), gen.today+366 },
	)
	addFault()
}

// priceChange draws new values for about half the prices, and a first price for a future that had none.
func (gen *generator) priceChange() (updates []market.Quote) {
	for _, q := range gen.market.Quotes {
		if gen.oneIn(2) {
			continue
		}
		u := market.Quote{Symbol: q.Symbol, Expiry: q.Expiry, Last: new(gen.near(gen.levels[q.Symbol]))}
		if q.VolatilityPct != nil && gen.oneIn(2) {
			u.VolatilityPct = new(gen.between(8, 50))
		}
		updates = append(updates, u)
	}
	prices := priceSet{Market: gen.market}
	isUnquoted := func(c market.Contract) bool { return !prices.isQuoted(c.Symbol) }
	if i := slices.IndexFunc(gen.market.Contracts, isUnquoted); i >= 0 {
		symbol := gen.market.Contracts[i].Symbol
		updates = append(updates, market.Quote{Symbol: symbol, Close: new(gen.near(gen.levels[symbol]))})
	}
	return updates
}
