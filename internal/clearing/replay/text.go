package replay

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

const lineWidth = 110

// String tells of the inputs, of each day that has a finding, and then of the whole.
func (r *Result) String() string {
	var text strings.Builder
	text.WriteString(r.Inputs())
	for _, d := range r.Days {
		if lines := d.lines(); len(lines) > 0 {
			fmt.Fprintf(&text, "\n%s (the market's %s)\n  %s\n", d.Date, d.MarketDate, strings.Join(lines, "\n  "))
		}
	}
	return text.String() + "\n" + r.summary()
}

// Inputs tells which prices had a history, and which stayed flat.
func (r *Result) Inputs() string {
	first, last := r.Days[0], r.Days[len(r.Days)-1]
	text := fmt.Sprintf("The moves of %s to %s, played on the market's %s to %s.\n\n", first.Date, last.Date,
		first.MarketDate, last.MarketDate)
	t := view.Headed("symbol file column #days last")
	for _, s := range r.Series {
		days, last := 0, market.Date(0)
		for _, d := range r.Days {
			if _, priced := s.Prices[d.Date]; priced {
				days, last = days+1, d.Date
			}
		}
		t.Rows = append(t.Rows, []string{string(s.Symbol), s.File, s.Column, strconv.Itoa(days), last.String()})
	}
	if text += t.String(); len(r.Flat) == 0 {
		return text
	}
	line := "Flat, for want of a history:"
	for _, name := range r.Flat {
		if len(line)+len(name) > lineWidth {
			text, line = text+"\n"+line, " "
		}
		line += " " + string(name) + ","
	}
	return text + "\n" + strings.TrimSuffix(line, ",") + ".\n"
}

func (d *Day) lines() (lines []string) {
	for _, j := range d.Jumps {
		lines = append(lines, fmt.Sprintf("move       %-10s %+.2f%%%s, beyond the %s%% of group %s", j.Symbol,
			j.MovePct.InexactFloat64(), since(j.Since), j.FluctuationPct, j.Group))
	}
	for _, s := range d.Shortfalls {
		lines = append(lines, fmt.Sprintf("shortfall  %-10s COP %s: a loss of %s on a margin of %s",
			s.Account, whole(s.Amount().Decimal()), whole(s.Loss().Decimal()), whole(s.Margin.Decimal())))
	}
	for _, u := range d.Breaches {
		lines = append(lines, fmt.Sprintf("breach     %-10s %s: %s used of %s", u.Member, view.LimitName(u),
			whole(u.Used), whole(u.Size)))
	}
	return lines
}

func (r *Result) summary() string {
	t := view.NumericTable("date", "moves", "shortfalls", "COP short", "breaches")
	var all tally
	exposed := 0
	for _, d := range r.Days {
		var day tally
		day.add(d)
		all.add(d)
		if exposed += d.Exposed; day != (tally{}) {
			t.Rows = append(t.Rows, day.row(d.Date.String()))
		}
	}
	t.Rows = append(t.Rows, all.row("all"))
	return fmt.Sprintf("Summary\n%s\nDays replayed: %d, of which %d had findings.\nThe margin covered the loss on "+
		"%d of %d account-days.\nPositions renewed as they ended: %d. Lapsed, with no later contract: %d.\n",
		t, len(r.Days), len(t.Rows)-1, exposed-all.shortfalls, exposed, r.Renewed, r.Lapsed)
}

type tally struct {
	jumps, shortfalls, breaches int
	short                       market.Money
}

func (t *tally) add(d Day) {
	t.jumps, t.shortfalls, t.breaches = t.jumps+len(d.Jumps), t.shortfalls+len(d.Shortfalls), t.breaches+len(d.Breaches)
	for _, s := range d.Shortfalls {
		t.short += s.Amount()
	}
}

func (t tally) row(label string) []string {
	return []string{
		label, strconv.Itoa(t.jumps), strconv.Itoa(t.shortfalls), t.short.Decimal().StringFixed(0),
		strconv.Itoa(t.breaches),
	}
}

func whole(amount decimal.Decimal) string { return view.Grouped(amount.StringFixed(0)) }
