package view

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/replay"
	"github.com/riskgate/riskgate/internal/market"
)

// lineWidth is where the list of flat prices wraps.
const lineWidth = 110

// ReplayText describes a replay of price history: its inputs, each day that has a finding, and a summary.
func ReplayText(r *replay.Result) string {
	text := ReplayInputs(r)
	for _, d := range r.Days {
		if lines := findingLines(d); len(lines) > 0 {
			text += fmt.Sprintf("\n%s (the market's %s)\n  %s\n", d.Date, d.MarketDate, strings.Join(lines, "\n  "))
		}
	}
	return text + "\n" + replaySummary(r)
}

// ReplayInputs says which prices had a history, and which stayed flat.
func ReplayInputs(r *replay.Result) string {
	first, last := r.Days[0], r.Days[len(r.Days)-1]
	text := fmt.Sprintf("The moves of %s to %s, played on the market's %s to %s.\n\n", first.Date, last.Date,
		first.MarketDate, last.MarketDate)
	t := NewTable("symbol file column #days last")
	for _, s := range r.Series {
		days := 0
		var lastPriced market.Date
		for _, d := range r.Days {
			if _, priced := s.Prices[d.Date]; priced {
				days++
				lastPriced = d.Date
			}
		}
		t.add(s.Symbol, s.File, s.Column, days, lastPriced)
	}
	text += t.String()
	if len(r.Flat) == 0 {
		return text
	}
	line := "Flat, for want of a history:"
	for _, name := range r.Flat {
		if len(line)+len(name) > lineWidth {
			text += "\n" + line
			line = " "
		}
		line += " " + string(name) + ","
	}
	return text + "\n" + strings.TrimSuffix(line, ",") + ".\n"
}

// findingLines has a line for each of a day's price jumps, margin shortfalls and breaches of limits.
func findingLines(d replay.Day) (lines []string) {
	for _, j := range d.Jumps {
		lines = append(lines, fmt.Sprintf("move       %-10s %+.2f%%%s, beyond the %s%% of group %s", j.Symbol,
			j.ChangePct.InexactFloat64(), since(j.Since), j.FluctuationPct, j.Group))
	}
	for _, s := range d.Shortfalls {
		lines = append(lines, fmt.Sprintf("shortfall  %-10s COP %s: a loss of %s on a margin of %s",
			s.Account, rounded(s.Amount().Decimal()), rounded(s.Loss().Decimal()), rounded(s.Margin.Decimal())))
	}
	for _, u := range d.Breaches {
		lines = append(lines, fmt.Sprintf("breach     %-10s %s: %s used of %s", u.Member, LimitName(u),
			rounded(u.Used), rounded(u.Size)))
	}
	return lines
}

func replaySummary(r *replay.Result) string {
	t := NumericTable("date", "moves", "shortfalls", "COP short", "breaches")
	exposed := 0
	for _, d := range r.Days {
		exposed += d.Exposed
		if day := tallyOf(d); day != (tally{}) {
			t.addTally(d.Date, day)
		}
	}
	all := tallyOf(r.Days...)
	t.addTally("all", all)
	return fmt.Sprintf("Summary\n%s\nDays replayed: %d, of which %d had findings.\nThe margin covered the loss on "+
		"%d of %d account-days.\nPositions renewed as they ended: %d. Lapsed, with no later contract: %d.\n",
		t, len(r.Days), len(t.Rows)-1, exposed-all.shortfalls, exposed, r.Renewed, r.Lapsed)
}

// tally counts the findings of one or more days.
type tally struct {
	jumps, shortfalls, breaches int
	short                       market.Money
}

func tallyOf(days ...replay.Day) (t tally) {
	for _, d := range days {
		t.jumps += len(d.Jumps)
		t.shortfalls += len(d.Shortfalls)
		t.breaches += len(d.Breaches)
		for _, s := range d.Shortfalls {
			t.short += s.Amount()
		}
	}
	return t
}

func (t *Table) addTally(label any, sum tally) {
	t.add(label, sum.jumps, sum.shortfalls, sum.short.Decimal().StringFixed(0), sum.breaches)
}

// rounded writes an amount with no decimals, and with its thousands grouped.
func rounded(amount decimal.Decimal) string { return Grouped(amount.StringFixed(0)) }

// ReplayFindings has a row for each finding: what was observed, what was allowed for, and the excess.
// A price change is in percent, a LOLE in units of its underlying, and all else in pesos.
func ReplayFindings(r *replay.Result) Table {
	t := NewTable("date market_date finding subject detail #observed #allowed #excess")
	for _, d := range r.Days {
		add := func(finding string, subject any, detail string, observed, allowed decimal.Decimal) {
			t.add(d.Date, d.MarketDate, finding, subject, detail,
				observed.StringFixed(2), allowed.StringFixed(2), observed.Abs().Sub(allowed).StringFixed(2))
		}
		for _, j := range d.Jumps {
			add("move", j.Group, string(j.Symbol)+since(j.Since), j.ChangePct, j.FluctuationPct)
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

// since names the day from which a price change is measured, if the replay gives one.
func since(previous market.Date) string {
	return either(previous == 0, "", " since "+previous.String())
}
