package riskcore_test

import (
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// report draws the day's next report, given what has been decided so far.
func (d *dice) report(earlier []riskcore.Record) riskcore.Report {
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
		r.Venue, r.ID = target.Report.Venue, target.Report.ID
	case 2, 3:
		r.Action, r.Venue, r.Ref = riskcore.Annul, target.Report.Venue, target.Report.ID
	case 4:
		r.Action, r.Venue, r.Ref = riskcore.Correct, target.Report.Venue, target.Report.ID
	case 5, 6:
		// The usual correction keeps most of the original, so its entries meet in the same positions.
		fixed := target.Report
		fixed.Action, fixed.ID, fixed.Ref = riskcore.Correct, r.ID, fixed.ID
		fixed.Quantity, fixed.Seller = r.Quantity, pick(d, fixed.Seller, r.Seller)
		return fixed
	case 7, 8, 9, 10, 11:
		// With two faults, the order of the checks decides the reason.
		for range 1 + d.IntN(2) {
			d.spoil(&r)
		}
	}
	return r
}

// trade draws a new trade with sound terms. One in ten is between an account and itself.
func (d *dice) trade(number int) riskcore.Report {
	c := pick(d, d.market.Contracts...)
	order := d.Perm(len(tradingAccounts))
	buyer, seller := tradingAccounts[order[0]], tradingAccounts[order[1]]
	if d.oneIn(10) {
		seller = buyer
	}
	return riskcore.Report{
		Venue: pick[market.VenueID](d, "BVC", "SND"), ID: riskcore.ReportID(fmt.Sprint("T", number)), TradeDate: d.today,
		Symbol: c.Symbol, Maturity: d.endDate(), EndDate: d.endDate(),
		Quantity: market.Numeral(fmt.Sprint(1 + d.IntN(20))), Price: market.Numeral(d.near(d.levels[c.Symbol]).String()),
		Buyer: riskcore.Side{Account: buyer, Member: market.MemberID(buyer[:2])}, Seller: riskcore.Side{Account: seller},
	}
}

func (d *dice) spoil(r *riskcore.Report) {
	side := pick(d, &r.Buyer, &r.Seller)
	pick(d,
		func() { r.Symbol = "NONE" },
		func() { r.Venue = pick[market.VenueID](d, "SEN", "NONE") },
		func() { r.TradeDate-- },
		func() { side.Account = "NONE" },
		func() { side.Member = "M2" },
		func() { *side = riskcore.Side{Account: pick[market.AccountID](d, "M4-P", "N4-P")} },
		func() { r.Quantity = pick[market.Numeral](d, "0", "-3", "2.5") },
		func() { r.Quantity = "1001" },
		func() { r.Price = pick[market.Numeral](d, "0", "-1", "100.005") },
		func() { r.Price = market.Numeral(d.near(1.15 * d.levels[r.Symbol]).String()) },
		func() { r.Maturity, r.EndDate = d.today, 0 },
		func() { r.Maturity, r.EndDate = d.today+pick[market.Date](d, 555, 556), d.today+366 },
	)()
}

// priceChange moves about half the prices, and gives a first one to a future that had none.
func (d *dice) priceChange() (updates []market.Quote) {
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
	if i := slices.IndexFunc(d.market.Contracts, func(c market.Contract) bool { return !prices.isQuoted(c.Symbol) }); i >= 0 {
		symbol := d.market.Contracts[i].Symbol
		updates = append(updates, market.Quote{Symbol: symbol, Close: new(d.near(d.levels[symbol]))})
	}
	return updates
}
