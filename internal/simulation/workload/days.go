package workload

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// Today returns the trade date of the reports.
func (w *Workload) Today() market.Date { return w.today }

// NextDay dates later reports on the next business day, and lets repos end a business day later. It lists no new
// contracts, so the reports are valid only until the first future expires, after two weeks.
func (w *Workload) NextDay() {
	calendar := w.Market.Calendar()
	w.today = calendar.Add(w.today, 1)
	w.last = riskcore.Report{}
	for _, i := range w.instruments[repos].items {
		i.expiry = calendar.Add(i.expiry, 1)
	}
}

// PriceUpdate returns the nth of a series of price files. Each changes every last price and every
// volatility, to a tenth of a percent above or below the open.
func (w *Workload) PriceUpdate(n int) []byte {
	direction := float64(1 - n%2*2) // up for an even n, and down for an odd one
	factor := 1 + float64(0.001*direction)
	file := []byte("symbol,expiry,last,volatility_pct\n")
	for _, q := range w.Market.Quotes {
		if q.VolatilityPct != nil {
			file = fmt.Appendf(file, "%s,,,%s\n", q.Symbol, q.VolatilityPct.Mul(number(factor)))
		} else {
			file = fmt.Appendf(file, "%s,%s,%s,\n", q.Symbol, q.Expiry, onTick(q.Close.Float()*factor))
		}
	}
	return file
}
