package workload

import (
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// The shares of the reports that are not plain good trades.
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

func (w *Workload) next() riskcore.Report {
	r, x := w.last, w.random.Float64()
	switch {
	case r.ID == "" || r.Action == riskcore.Annul || x >= annulledShare+correctedShare+mistakenShare:
		return w.trade()
	case x < annulledShare:
		r.Action, r.Ref = riskcore.Annul, r.ID
	case x < annulledShare+correctedShare:
		r.Action, r.Ref, r.Quantity = riskcore.Correct, r.ID, "1"
	default:
		r = w.trade()
		r.Seller.Account = "MISTYPED"
	}
	return r
}

func (w *Workload) trade() riskcore.Report {
	buyer, seller := w.pickParties()
	// Whoever is shorter tends to buy, so positions stay of a size however long the day is.
	if (buyer.bought > seller.bought) == (w.random.Float64() < 0.8) {
		buyer, seller = seller, buyer
	}
	i := buyer.instrument
	q := w.quantity(i)
	buyer.bought += q
	seller.bought -= q

	r := riskcore.Report{
		Venue: i.venue, TradeDate: w.today, Symbol: i.contract.Symbol,
		Quantity: market.Numeral(strconv.FormatInt(int64(q), 10)),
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
	for holdings := &w.holdings[w.pickClass()]; a == b; {
		a = holdings.pick(w.random)
		b = a.instrument.holders.pick(w.random)
	}
	return a, b
}
