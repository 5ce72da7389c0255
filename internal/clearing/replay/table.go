package replay

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

// Table has a row for each finding: what was observed, what was allowed for, and the excess.
// A move is in percent, a LOLE in units of its underlying, and all else in pesos.
func (r *Result) Table() view.Table {
	t := view.Headed("date market_date finding subject detail #observed #allowed #excess")
	for _, d := range r.Days {
		add := func(finding, subject, detail string, observed, allowed decimal.Decimal) {
			t.Rows = append(t.Rows, []string{
				d.Date.String(), d.MarketDate.String(), finding, subject, detail,
				observed.StringFixed(2), allowed.StringFixed(2), observed.Abs().Sub(allowed).StringFixed(2),
			})
		}
		for _, j := range d.Jumps {
			add("move", string(j.Group), string(j.Symbol)+since(j.Since), j.MovePct, j.FluctuationPct)
		}
		for _, s := range d.Shortfalls {
			add("shortfall", string(s.Account), fmt.Sprintf("settled %s, unsettled %s", s.Settled, s.Unsettled),
				s.Loss().Decimal(), s.Margin.Decimal())
		}
		for _, u := range d.Breaches {
			add("breach", string(u.Member), view.LimitName(u), u.Used, u.Size)
		}
	}
	return t
}

func since(previous market.Date) string {
	if previous == 0 {
		return ""
	}
	return " since " + previous.String()
}
