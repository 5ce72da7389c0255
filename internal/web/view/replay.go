package view

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/replay"
	"github.com/riskgate/riskgate/internal/market"
)

const lineWidth = 110

// ReplayText tells of the inputs, of each day that has a finding, and then of the whole.
func ReplayText(r *replay.Result) string {
	var text strings.Builder
	text.WriteString(ReplayInputs(r))
	for _, d := range r.Days {
		if lines := findingLines(d); len(lines) > 0 {
			fmt.Fprintf(&text, "\n%s (the market's %s)\n  %s\n", d.Date, d.MarketDate, strings.Join(lines, "\n  "))
		}
	}
	return text.String() + "\n" + replaySummary(r)
}

// ReplayInputs tells which prices had a history, and which stayed flat.
func ReplayInputs(r *replay.Result) string {
	first, last := r.Days[0], r.Days[len(r.Days)-1]
	text := fmt.Sprintf("The moves of %s to %s, played on the market's %s to %s.\n\n", first.Date, last.Date,
		first.MarketDate, last.MarketDate)
	t := Headed("symbol file column #days last")
	for _, s := range r.Series {
		days, last := 0, market.Date(0)
		for _, d := range r.Days {
			if _, priced := s.Prices[d.Date]; priced {
				days, last = days+1, d.Date
			}
		}
		t.add(s.Symbol, s.File, s.Column, days, last)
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

func findingLines(d replay.Day) (lines []string) {
	for _, j := range d.Jumps {
		lines = append(lines, fmt.Sprintf("move       %-10s %+.2f%%%s, beyond the %s%% of group %s", j.Symbol,
			j.MovePct.InexactFloat64(), since(j.Since), j.FluctuationPct, j.Group))
	}
	for _, s := range d.Shortfalls {
		lines = append(lines, fmt.Sprintf("shortfall  %-10s COP %s: a loss of %s on a margin of %s",
			s.Account, whole(s.Amount().Decimal()), whole(s.Loss().Decimal()), whole(s.Margin.Decimal())))
	}
	for _, u := range d.Breaches {
		lines = append(lines, fmt.Sprintf("breach     %-10s %s: %s used of %s", u.Member, LimitName(u),
			whole(u.Used), whole(u.Size)))
	}
	return lines
}

func replaySummary(r *replay.Result) string {
	t := NumericTable("date", "moves", "shortfalls", "COP short", "breaches")
	var all tally
	exposed := 0
	for _, d := range r.Days {
		var day tally
		day.add(d)
		all.add(d)
		if exposed += d.Exposed; day != (tally{}) {
			t.addTally(d.Date, day)
		}
	}
	t.addTally("all", all)
	return fmt.Sprintf("Summary\n%s\nDays replayed: %d, of which %d had findings.\nThe margin covered the loss on "+
		"%d of %d account-days.\nPositions renewed as they ended: %d. Lapsed, with no later contract: %d.\n",
		t, len(r.Days), len(t.Rows)-1, exposed-all.shortfalls, exposed, r.Renewed, r.Lapsed)
}

type tally struct {
	jumps, shortfalls, breaches int
	short                       market.Money
}

func (t *tally) add(d replay.Day) {
	t.jumps += len(d.Jumps)
	t.shortfalls += len(d.Shortfalls)
	t.breaches += len(d.Breaches)
	for _, s := range d.Shortfalls {
		t.short += s.Amount()
	}
}

func (t *Table) addTally(label any, sum tally) {
	t.add(label, sum.jumps, sum.shortfalls, sum.short.Decimal().StringFixed(0), sum.breaches)
}

func whole(amount decimal.Decimal) string { return Grouped(amount.StringFixed(0)) }

// ReplayFindings has a row for each finding: what was observed, what was allowed for, and the excess.
// A move is in percent, a LOLE in units of its underlying, and all else in pesos.
func ReplayFindings(r *replay.Result) Table {
	t := Headed("date market_date finding subject detail #observed #allowed #excess")
	for _, d := range r.Days {
		add := func(finding string, subject any, detail string, observed, allowed decimal.Decimal) {
			t.add(d.Date, d.MarketDate, finding, subject, detail,
				observed.StringFixed(2), allowed.StringFixed(2), observed.Abs().Sub(allowed).StringFixed(2))
		}
		for _, j := range d.Jumps {
			add("move", j.Group, string(j.Symbol)+since(j.Since), j.MovePct, j.FluctuationPct)
		}
		for _, s := range d.Shortfalls {
			add("shortfall", s.Account, fmt.Sprintf("settled %s, unsettled %s", s.Settled, s.Unsettled),
				s.Loss().Decimal(), s.Margin.Decimal())
		}
		for _, u := range d.Breaches {
			add("breach", u.Member, LimitName(u), u.Used, u.Size)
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
