package alert

import (
	"fmt"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/clearing/capital"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// Cause is a condition that deserves an alert.
type Cause struct {
	// Key identifies the condition for as long as it holds. Keys are stored, so their form must not change.
	Key string
	// Alert has the kind, the text and the figures. If it is nil, the cause raises no alert, and only keeps an earlier
	// one from clearing.
	Alert *Alert
}

// newCause returns a cause whose alert has its text formatted as by fmt.Sprintf.
func newCause(key string, a Alert, format string, args ...any) Cause {
	a.Text = fmt.Sprintf(format, args...)
	return Cause{key, &a}
}

// ForVenue returns the cause that a venue is not connected.
func ForVenue(venue market.VenueID) Cause {
	a := Alert{Kind: VenueDropped, Venue: venue}
	return newCause("venue "+string(venue), a, "the FIX session of %s has ended", venue)
}

// ForCluster returns a cause for each node that is out of reach, whose disk has stalled, or whose state differs from
// the leader's.
func ForCluster(c cluster.Status) (causes []Cause) {
	for _, n := range c.Nodes {
		down := Alert{Kind: NodeDown, Node: n.Name}
		if !n.Reachable && n.Role != cluster.Learner {
			causes = append(causes, newCause("node down "+n.Name, down, "node %s is out of the leader's reach", n.Name))
		}
		if n.Hindrance == cluster.DiskStalled {
			causes = append(causes,
				newCause("node down "+n.Name, down, "a write to the disk of node %s has not ended", n.Name))
		}
		if n.State == cluster.Differs {
			causes = append(causes, newCause("node differs "+n.Name, Alert{Kind: NodeDiffers, Node: n.Name},
				"the state of node %s differs from the leader's, %s, at entry %d of the journal",
				n.Name, c.Leader, n.ComparedAt))
		}
	}
	return causes
}

// Payments returns what the members owe. An amount is late once it is unpaid past its deadline (art. 7.1.1 of 2013). In
// a market that ignores the time of day, it is late once the day on which it was due has closed.
func Payments(m *market.Market, now time.Time) (payments []Payment) {
	for _, p := range m.Payments {
		deadline := m.Settings.Deadline(p.Due)
		payments = append(payments, Payment{
			ID: p.ID, Member: p.Member, Agent: p.Agent, Due: collection.Date(p.Due), Deadline: deadline.UTC(),
			Amount: Fixed{p.Amount.Decimal()}, Unpaid: Fixed{p.Unpaid().Decimal()},
			Late: p.Unpaid() > 0 && m.Settings.IsPast(p.Due, deadline, now),
		})
	}
	return payments
}

// ForPayments returns a cause for each payment that is late.
func ForPayments(payments []Payment) (causes []Cause) {
	for _, p := range payments {
		if p.Late {
			causes = append(causes, newCause("payment "+string(p.ID), Alert{Kind: LatePayment, Payment: &p},
				"%s is late with COP %s, due on %s", p.Member, p.Unpaid, p.Due))
		}
	}
	return causes
}

// maxOverdue bounds the alerts for one day's deliveries. The transfers report lists every late transfer.
const maxOverdue = 100

// ForDeliveries returns a cause for each transfer that the clearing house has not received by its deadline.
func ForDeliveries(m *market.Market, now time.Time) (causes []Cause) {
	isOutgoing := func(t settlement.Transfer) bool { return t.Direction != settlement.In }
	for _, session := range settlement.Sessions(m) {
		if !session.IsLate(&m.Settings, now) {
			continue
		}
		incoming := slices.DeleteFunc(session.Transfers(false), isOutgoing)
		for _, t := range incoming[:min(len(incoming), maxOverdue)] {
			key := fmt.Sprintf("delivery %s %q %q", session.Due, t.Party, t.Asset)
			overdue := &Overdue{t.Party, t.Asset, t.Amount, collection.Date(session.Due)}
			causes = append(causes, newCause(key, Alert{Kind: LateDelivery, Delivery: overdue},
				"%s is late with %s %s, due on %s", t.Party, t.Amount, t.Asset, session.Due))
		}
	}
	return causes
}

// ForCapital returns a cause for each member that is short of capital. There is none for a shortfall that is within
// the tolerance, covered by margin, and not past its deadline.
func ForCapital(m *market.Market) (causes []Cause) {
	for _, s := range capital.Of(m) {
		if !s.State.NeedsAttention() {
			continue
		}
		consequence := map[capital.State]string{
			capital.ToPost:   fmt.Sprintf("and has yet to post COP %s of individual margin", s.Unposted),
			capital.Overdue:  fmt.Sprintf("and had until %s to restore it", s.Deadline),
			capital.TooShort: "which is more than margin can make up for",
		}[s.State]
		key := fmt.Sprintf("capital %q %s", s.ID, s.State)
		shortfall := &Shortfall{
			s.ID, s.State, Fixed{s.Shortfall.Decimal()}, Fixed{s.Unposted.Decimal()}, collection.Date(s.Deadline),
		}
		causes = append(causes, newCause(key, Alert{Kind: ShortOfCapital, Capital: shortfall},
			"%s is COP %s short of capital, %s", s.ID, s.Shortfall, consequence))
	}
	return causes
}
