package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Status has a row for each fact of a gateway's status that the operator may see.
func Status(s api.Status, who api.Operator) Table {
	t := NewTable("name value")
	t.add("operator", fmt.Sprintf("%s (%s)", who.Name, who.Role))
	t.add("time", s.Time)
	t.add("business_date", s.BusinessDate)
	t.add("market", either(s.Halted, "HALTED", "open"))
	t.add("prices_at", cmp.Or(Timestamp(s.PricesAt), "the open"))
	t.add("open_alerts", s.OpenAlerts)
	t.add("offered_give_ups", s.OfferedGiveUps)
	t.add("unpaid_payments", s.UnpaidPayments)
	if who.Role == operator.Member {
		return t
	}
	t.add("pending_commands", s.PendingCommands)
	t.add("webhook_backlog", s.WebhookBacklog)
	t.add("accepted", s.Accepted)
	t.add("rejected", s.Rejected)
	for _, v := range s.Venues {
		state := either(v.Halted, "HALTED, ", "") + either(v.Connected, "connected", "not connected")
		if !v.Since.IsZero() {
			state += " since " + Timestamp(v.Since)
		}
		t.add("venue "+v.Venue, state)
	}
	for _, r := range s.RefusedLogons {
		t.add("refused logon "+cmp.Or(r.Venue, "(no venue)"),
			fmt.Sprintf("%s; attempt %d, from %s at %s", r.Detail, r.Count, r.Peer, Timestamp(r.At)))
	}
	for _, l := range s.Latency {
		t.add("latency "+l.Stage, either(l.Count == 0, "no recent reports",
			fmt.Sprintf("p50 %d µs, p99 %d µs, p99.9 %d µs", l.P50Micros, l.P99Micros, l.P999Micros)))
	}
	return t
}

// worstFirst returns a copy of limits, sorted by a percentage of use in descending order.
func worstFirst[T any](limits []T, pct func(T) api.Decimal) []T {
	value := func(limit T) decimal.Decimal {
		d, _ := decimal.NewFromString(string(pct(limit))) // text that is not a number sorts as 0
		return d
	}
	return slices.SortedStableFunc(slices.Values(limits), func(a, b T) int { return value(b).Cmp(value(a)) })
}

// LimitUse has a row for each limit, the most used first.
func LimitUse(limits []api.Limit) Table {
	t := NewTable("member limit underlying #size #used #used_pct level mode")
	for _, l := range worstFirst(limits, func(l api.Limit) api.Decimal { return l.UsedPct }) {
		t.add(l.Member, l.Limit, l.Underlying, l.Size, l.Used, l.UsedPct, l.Level, l.Mode)
	}
	return t
}

// LimitImpacts has a row for each limit that a trade or a shock affects, the most used afterwards first.
func LimitImpacts(impacts []api.LimitMove) Table {
	t := NewTable("member limit underlying #size #before #after #before_pct #after_pct overrun")
	for _, m := range worstFirst(impacts, func(m api.LimitMove) api.Decimal { return m.AfterPct }) {
		t.add(m.Member, m.Limit, m.Underlying, m.Size, m.Before, m.After, m.BeforePct, m.AfterPct, m.Overrun)
	}
	return t
}

// ImpactsThenAndNow has the LimitImpacts of a rejected trade on the book as it stood then, and as it stands now.
func ImpactsThenAndNow(d api.DecisionDetail) Table {
	t := Table{Columns: slices.Concat(NewTable("when").Columns, LimitImpacts(nil).Columns)}
	add := func(when string, e *api.Explanation) {
		if e != nil {
			for _, row := range LimitImpacts(e.Limits).Rows {
				t.Rows = append(t.Rows, append([]string{when}, row...))
			}
		}
	}
	add("then", d.Then)
	add("now", d.Now)
	return t
}

// Alerts has a row for each alert.
func Alerts(alerts []api.Alert) Table {
	t := NewTable("number raised kind text #times cleared acknowledged_by comment")
	for _, a := range alerts {
		t.add(a.Number, a.Raised, a.Kind, a.Text, a.Times, a.Cleared, a.AcknowledgedBy, a.Comment)
	}
	return t
}

// Tape has a row for each decision. Quantity and price are text, as a venue may have written anything.
// A spread has a row for each leg, with that leg's buyer and seller.
func Tape(decisions []api.Decision) Table {
	t := NewTable("number received venue id action ref symbol expiry strike quantity price buyer seller " +
		"decision reason leg")
	for _, d := range decisions {
		outright := api.Leg{Symbol: d.Symbol, Expiry: d.Expiry, Strike: d.Strike, Quantity: d.Quantity, Price: d.Price}
		for _, leg := range numberLegs(d.Legs, 0, outright) {
			buyer, seller := d.Buyer, d.Seller
			if leg.IsSold() {
				buyer, seller = seller, buyer
			}
			t.add(d.Number, d.Received, d.Venue, d.ID, d.Action, d.Ref, leg.Symbol, leg.Expiry, leg.Strike,
				leg.Quantity, leg.Price, buyer, seller, d.Decision, d.Reason, legCell(leg.number))
		}
	}
	return t.withoutBlankTail(1)
}

// Holders has a row for each account that holds some of a side of a trade, or of a spread's leg.
func Holders(holders []api.Holder) Table {
	t := NewTable("held_by member kind side #quantity symbol leg")
	for _, h := range holders {
		t.add(h.Account, h.Member, h.Kind, h.Side, h.Quantity, h.Symbol, legCell(h.Leg))
	}
	return t.withoutBlankTail(2)
}

// Positions has a row for each net position.
func Positions(positions []api.Position) Table {
	t := NewTable("symbol expiry #strike kind group #quantity #last")
	for _, p := range positions {
		t.add(p.Symbol, p.Expiry, p.Strike, p.Kind, p.Group, p.Quantity, p.Last)
	}
	return t
}

// Transfers has a row for each allocation, transfer and give-up. Quantity is text, as in Tape.
// The transfer of a spread has a row for each leg that it transfers.
func Transfers(moves []api.Move) Table {
	t := NewTable("id date action status rejection venue trade side symbol expiry strike quantity price " +
		"from_member from to_member to operator reviewer reason leg")
	for _, m := range moves {
		single := api.Leg{
			Side: m.Side, Symbol: m.Symbol, Expiry: m.Expiry, Strike: m.Strike, Quantity: m.Quantity, Price: m.Price,
		}
		for _, leg := range numberLegs(m.MovedLegs(), m.Leg, single) {
			t.add(m.ID, m.Date, m.Action, m.Status, m.Rejection, m.Venue, m.Trade,
				leg.Side, leg.Symbol, leg.Expiry, leg.Strike, leg.Quantity, leg.Price,
				m.FromMember, m.From, m.ToMember, m.To, m.Operator, m.Reviewer, m.Reason, legCell(leg.number))
		}
	}
	return t.withoutBlankTail(1)
}

// Nodes has a row for each node of a cluster.
func Nodes(nodes []api.Node) Table {
	t := NewTable("node role reachable #entry state #compared_at hash fix url address version")
	for _, n := range nodes {
		t.add(n.Name, n.Role, n.Reachable, n.Entry, n.State, n.ComparedAt, fmt.Sprintf("%.12s", n.Hash),
			n.FIX, n.URL, n.Address, n.Version)
	}
	return t
}

// Closes has a row for each closed day.
func Closes(closes []api.Close) Table {
	t := NewTable("date next #collects #pays #to_post #stale_prices closed operator reason")
	for _, c := range closes {
		t.add(c.Date, c.Next, c.Collects, c.Pays, c.ToPost, c.StalePrices, c.Time, c.Operator, c.Reason)
	}
	return t
}

// Payments has a row for each payment that a clearing member owes, or has made.
func Payments(payments []api.Payment) Table {
	t := NewTable("payment member payment_agent deadline #amount #unpaid late")
	for _, p := range payments {
		t.add(p.Payment, p.Member, p.Agent, p.Deadline, p.Amount, p.Unpaid, p.Late)
	}
	return t
}

// Commands has a row for each command.
func Commands(commands []api.Command) Table {
	t := NewTable("id received status operator reviewer reason #effects first_effect")
	for _, c := range commands {
		first := ""
		if len(c.Effects) > 0 {
			first = Effect(c.Effects[0])
		}
		t.add(c.ID, c.Received, c.Status, c.Operator, c.Reviewer, c.Reason, c.EffectCount, first)
	}
	return t
}

// Effects has a row for each cell that a command changes.
func Effects(effects []api.Effect) Table {
	t := NewTable("table key new column before after loosens")
	for _, e := range effects {
		t.add(e.Table, e.Key, e.New, e.Column, e.Before, e.After, e.Loosens)
	}
	return t
}

// Effect writes a change to a cell as one line. Amounts are grouped, so that an extra zero stands out.
func Effect(e api.Effect) string {
	if isAmount(e.Table, e.Column) {
		e.Before, e.After = Grouped(e.Before), Grouped(e.After)
	}
	row := strings.TrimSpace(string(e.Table) + " " + e.Key)
	return fmt.Sprintf("%s%s, %s: %s -> %s", row, either(e.New, " (new)", ""), e.Column, cmp.Or(e.Before, "none"),
		cmp.Or(e.After, "none"))
}

// isAmount reports whether a column of one of the market's tables takes deposits and releases.
func isAmount(t market.Table, column string) bool {
	layout, _ := t.Layout()
	return slices.Contains(layout.Amounts, column)
}

// MarketTable has the rows of one of the market's tables.
func MarketTable(name market.Table, from api.Table) (t Table) {
	for _, column := range from.Columns {
		t.Columns = append(t.Columns, tabular.Column{Name: Printable(column), Numeric: isAmount(name, column)})
	}
	for _, row := range from.Rows {
		cells := make([]any, len(from.Columns))
		for i, column := range from.Columns {
			cells[i] = row[column]
		}
		t.add(cells...)
	}
	return t
}
