package workload

import (
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These shares of the reports are annulments, corrections, and trades with an unknown account.
const (
	annulledShare  = 0.005
	correctedShare = 0.005
	mistakenShare  = 0.003
)

// Reports returns the day's next n reports.
func (w *Workload) Reports(n int) []riskcore.Report {
	reports := make([]riskcore.Report, n)
	for i := range reports {
		w.reports++
		reports[i] = w.next()
		reports[i].ID = riskcore.ReportID("T" + strconv.Itoa(w.reports))
		w.last = reports[i]
	}
	return reports
}

// next draws a report without its ID. An annulment or a correction refers to the report just before it.
func (w *Workload) next() riskcore.Report {
	r := w.last
	x := w.random.Float64()
	switch {
	case r.ID == "" || r.Action == riskcore.Annul || x >= annulledShare+correctedShare+mistakenShare:
		return w.trade()
	case x < annulledShare:
		r.Action = riskcore.Annul
		r.Ref = r.ID
	case x < annulledShare+correctedShare:
		r.Action = riskcore.Correct
		r.Ref = r.ID
		r.Quantity = "1"
	default:
		r = w.trade()
		r.Seller.Account = "MISTYPED"
	}
	return r
}

// trade draws a valid trade, priced within three ticks of the close.
func (w *Workload) trade() riskcore.Report {
	buyer, seller := w.pickParties()
	// The party with the shorter position usually buys, so positions stay bounded however long the day is.
	if (buyer.bought > seller.bought) == (w.random.Float64() < 0.8) {
		buyer, seller = seller, buyer
	}
	i := buyer.instrument
	q := w.randomQuantity(i)
	buyer.bought += q
	seller.bought -= q

	r := riskcore.Report{
		Venue: i.venue, TradeDate: w.today, Symbol: i.contract.Symbol,
		Quantity: market.Numeral(strconv.Itoa(int(q))),
		Price:    market.Numeral(max(tick, i.price+tick*market.Price(w.random.IntN(7)-3)).String()),
		Buyer:    riskcore.Side{Account: buyer.account.ID, Member: buyer.account.Member},
		Seller:   riskcore.Side{Account: seller.account.ID, Member: seller.account.Member},
	}
	if i.class == repos {
		r.EndDate = i.expiry
	} else {
		r.Maturity = i.expiry
	}
	return r
}

// pickParties returns two accounts' holdings in one instrument.
func (w *Workload) pickParties() (a, b *holding) {
	holdings := &w.holdings[w.pickClass()]
	for a == b {
		a = holdings.pick(w.random)
		b = a.instrument.holders.pick(w.random)
	}
	return a, b
}
