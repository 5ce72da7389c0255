package alert

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// ForLimit returns the causes in a limit's use.
func ForLimit(l api.Limit) []Cause {
	if l.Level == api.Normal {
		return nil
	}
	name := strings.TrimSpace(string(l.Limit) + " " + string(l.Underlying))
	a := &api.Alert{
		Kind: api.LimitWarning, Limit: &l, Text: fmt.Sprintf("%s is at %s%% of its %s", l.Member, l.UsedPct, name),
	}
	warning := Cause{Key: fmt.Sprintf("warning %q %q", l.Member, name)}
	if l.Level == api.Warning {
		return []Cause{{warning.Key, a}}
	}
	a.Kind = api.LimitCritical
	return []Cause{warning, {fmt.Sprintf("critical %q %q", l.Member, name), a}}
}

// ForVenue returns the cause that a venue is not connected.
func ForVenue(venue market.VenueID) Cause {
	return Cause{
		"venue " + string(venue), &api.Alert{
			Kind: api.VenueDropped, Venue: venue, Text: "the FIX session of " + string(venue) + " has ended",
		},
	}
}

// ForCluster returns a cause for each node that is out of reach, or whose state differs.
func ForCluster(c api.Cluster) (causes []Cause) {
	for _, n := range c.Nodes {
		if !n.Reachable && n.Role != api.Learner {
			causes = append(causes, Cause{
				"node down " + n.Name, &api.Alert{
					Kind: api.NodeDown, Node: n.Name, Text: "node " + n.Name + " is out of the leader's reach",
				},
			})
		}
		if n.Hindrance == api.DiskStalled {
			causes = append(causes, Cause{
				"node down " + n.Name, &api.Alert{
					Kind: api.NodeDown, Node: n.Name, Text: "a write to the disk of node " + n.Name + " has not ended",
				},
			})
		}
		if n.State == api.Differs {
			text := fmt.Sprintf("the state of node %s differs from the leader's, %s, at entry %d of the journal",
				n.Name, c.Leader, n.ComparedAt)
			causes = append(causes, Cause{
				"node differs " + n.Name, &api.Alert{Kind: api.NodeDiffers, Node: n.Name, Text: text},
			})
		}
	}
	return causes
}

// ForPayments returns a cause for each payment that is late.
func ForPayments(payments []api.Payment) (causes []Cause) {
	for _, p := range payments {
		if p.Late {
			text := fmt.Sprintf("%s is late with COP %s, due on %s", p.Member, p.Unpaid, p.Due)
			causes = append(causes, Cause{
				"payment " + string(p.Payment), &api.Alert{Kind: api.LatePayment, Payment: &p, Text: text},
			})
		}
	}
	return causes
}

// maxOverdue bounds the alerts of one day's deliveries. The report of transfers has them all.
const maxOverdue = 100

// ForDeliveries returns a cause for each transfer that is late in coming.
func ForDeliveries(m *market.Market, now time.Time) (causes []Cause) {
	for _, session := range settlement.Sessions(m) {
		if !session.IsLate(&m.Settings, now) {
			continue
		}
		transfers := slices.DeleteFunc(session.Transfers(false), func(t settlement.Transfer) bool {
			return t.Direction != settlement.In
		})
		for _, t := range transfers[:min(len(transfers), maxOverdue)] {
			o := &api.Overdue{
				Party: t.Party, Asset: t.Asset, Amount: api.Decimal(t.Amount.String()),
				Due: api.Date(session.Due.String()),
			}
			text := fmt.Sprintf("%s is late with %s %s, due on %s", o.Party, o.Amount, o.Asset, o.Due)
			causes = append(causes, Cause{
				fmt.Sprintf("delivery %s %q %q", o.Due, o.Party, o.Asset),
				&api.Alert{Kind: api.LateDelivery, Delivery: o, Text: text},
			})
		}
	}
	return causes
}

// ForCapital returns a cause for each member that is short of capital, unless that is within the tolerance, covered and
// in time.
func ForCapital(m *market.Market) (causes []Cause) {
	for _, s := range capital.Of(m) {
		if !s.State.NeedsAttention() {
			continue
		}
		text := fmt.Sprintf("%s is COP %s short of capital, ", s.ID, s.Shortfall) + map[capital.State]string{
			capital.ToPost:   fmt.Sprintf("and has yet to post COP %s of individual margin", s.Unposted),
			capital.Overdue:  fmt.Sprintf("and had until %s to restore it", s.Deadline),
			capital.TooShort: "which is more than margin can make up for",
		}[s.State]
		short := &api.Shortfall{
			Member: s.ID, State: string(s.State), Shortfall: api.Decimal(s.Shortfall.String()),
			ToPost: api.Decimal(s.Unposted.String()), Deadline: api.Date(s.Deadline.String()),
		}
		causes = append(causes, Cause{
			fmt.Sprintf("capital %q %s", s.ID, s.State), &api.Alert{
				Kind: api.ShortOfCapital, Capital: short, Text: text,
			},
		})
	}
	return causes
}

// maxMultiple bounds the alerts of one group, which gets another at each multiple of its call fluctuation.
const maxMultiple = 10

// ForPrices returns a cause for each group in which a price is further from its close than the call
// fluctuation (art. 1.6.5.5). limits are those at these prices.
func ForPrices(m *market.Market, limits []api.Limit) (causes []Cause) {
	moves := largestMoves(m)
	for _, g := range m.GroupsInForce() {
		q := moves[g.ID]
		if q.Quote == nil || g.CallFluctuationPct.IsZero() {
			continue
		}
		pct, passed := q.pct, len(causes)
		for multiple := int64(1); multiple <= maxMultiple &&
			pct.Abs().GreaterThan(g.CallFluctuationPct.Mul(decimal.NewFromInt(multiple))); multiple++ {
			causes = append(causes, Cause{Key: fmt.Sprintf("call %q %d", g.ID, multiple*int64(pct.Sign()))})
		}
		if len(causes) > passed {
			causes[len(causes)-1].Alert = &api.Alert{
				Kind: api.MarginCall,
				Text: fmt.Sprintf("%s has moved %s%%, past the call fluctuation of group %s, %s%%", q.Symbol,
					pct.StringFixed(2), g.ID, g.CallFluctuationPct),
				Call: &api.Call{
					Group: g.ID, Symbol: q.Symbol, Close: api.Decimal(q.Close.String()),
					Last:               api.Decimal(q.Last.String()),
					MovePct:            api.Decimal(pct.StringFixed(2)),
					CallFluctuationPct: api.Decimal(g.CallFluctuationPct.String()), Due: due(limits),
				},
			}
		}
	}
	return causes
}

// move is how far a quote's price is from its close.
type move struct {
	*market.Quote
	pct decimal.Decimal
}

// largestMoves leaves options out: their prices follow from their underlying's, and move far more.
func largestMoves(m *market.Market) map[market.GroupID]move {
	groups, contracts := map[market.Symbol][]market.GroupID{}, map[market.Symbol]*market.Contract{}
	for _, g := range m.Groups {
		groups[g.Underlying] = append(groups[g.Underlying], g.ID)
	}
	for i := range m.Contracts {
		if c := &m.Contracts[i]; !c.Kind.IsOption() {
			groups[c.Symbol], contracts[c.Symbol] = append(groups[c.Symbol], c.Group), c
		}
	}
	largest, plain := map[market.GroupID]move{}, new(market.Contract)
	for i := range m.Quotes {
		q := &m.Quotes[i]
		if q.Last == nil || len(groups[q.Symbol]) == 0 {
			continue
		}
		quoted := cmp.Or(contracts[q.Symbol], plain)
		previous, last := quoted.PriceOf(q.Close.Decimal()), quoted.PriceOf(q.Last.Decimal())
		if !previous.IsPositive() {
			continue
		}
		pct := last.Sub(previous).Shift(2).Div(previous)
		for _, g := range groups[q.Symbol] {
			if pct.Abs().GreaterThan(largest[g].pct.Abs()) {
				largest[g] = move{q, pct}
			}
		}
	}
	return largest
}

// due is each member's use of its LRI: margin at the new prices plus the day's losses, less collateral, account by
// account.
func due(limits []api.Limit) []api.Due {
	amount := func(d api.Decimal) decimal.Decimal { return decimal.RequireFromString(string(d)) }
	all := []api.Due{}
	for _, l := range limits {
		if l.Limit == riskcore.LRI && amount(l.Used).IsPositive() {
			all = append(all, api.Due{Member: l.Member, Amount: l.Used})
		}
	}
	slices.SortFunc(all, func(a, b api.Due) int {
		return cmp.Or(amount(b.Amount).Cmp(amount(a.Amount)), cmp.Compare(a.Member, b.Member))
	})
	return all
}
