// Package redact removes from the API's values whatever lies outside a member's scope. The nil scope is the whole
// market, so nothing is removed for it.
package redact

import (
	"slices"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// Record sets own to a decision as the scope may see it, and returns false if it may not. The clearing house
// is every trade's counterparty, so the other side's account is left out, and so is a detail that names it.
func Record(s *scope.Scope, tape riskcore.Tape, n riskcore.Serial, own *riskcore.Record) bool {
	if *own = tape.At(n); s == nil {
		return true
	} else if !Concerns(s, own, tape.Undone(n)) {
		return false
	}
	for _, side := range [...]*riskcore.Side{&own.Report.Buyer, &own.Report.Seller} {
		if !s.HasAccount(side.Account) {
			*side = riskcore.Side{}
		}
	}
	if r := &own.Report; r.Buyer.Account == "" && r.Seller.Account == "" { // it undid a trade of the scope's, and its terms are others'
		r.Symbol, r.Maturity, r.EndDate, r.Strike, r.Quantity, r.Price = "", 0, 0, "", "", ""
		r.Legs = nil
	}
	if d := &own.Decision.Detail; !maySee(s, d.Cause, api.Subject(d.Subject)) {
		*d = riskcore.Detail{}
	}
	return true
}

// Concerns reports whether either side of a record, or of the trade that it undid, is within the scope.
func Concerns(s *scope.Scope, rec, undone *riskcore.Record) bool {
	return s.HasAccount(rec.Report.Buyer.Account) || s.HasAccount(rec.Report.Seller.Account) ||
		undone != nil && Concerns(s, undone, nil)
}

// Explanation leaves in e what is the scope's own. The largest quantity stays only if nobody else's room set it.
func Explanation(s *scope.Scope, e *api.Explanation) {
	if s == nil {
		return
	}
	remedies := len(e.Remedies)
	othersOverrun := slices.ContainsFunc(e.Limits, func(m api.LimitMove) bool {
		return m.Overrun && !s.HasMember(m.Member)
	})
	othersFailed := e.Reason != "" && !maySee(s, e.Cause, e.Subject)
	if othersFailed {
		e.Verdict = api.Verdict{Decision: e.Decision, Reason: e.Reason}
	}
	e.Limits = slices.DeleteFunc(e.Limits, func(m api.LimitMove) bool { return !s.HasMember(m.Member) })
	e.Remedies = slices.DeleteFunc(e.Remedies, func(r api.Remedy) bool {
		return !s.HasMember(r.Member) || r.Account != "" && !s.HasAccount(r.Account) // its owner may have moved since
	})
	// After a filter or a member that may only reduce, nothing shows whose limit or position set the largest quantity.
	if othersOverrun || othersFailed || len(e.Remedies) < remedies || e.Reason == riskcore.VolumeFilter ||
		e.Reason == riskcore.ReduceOnly {
		e.LargestQuantity = ""
	}
}

// Limits returns those of the scope's clearing member. It may change the list.
func Limits(s *scope.Scope, all []api.Limit) []api.Limit {
	return slices.DeleteFunc(all, func(l api.Limit) bool { return !s.HasMember(l.Member) })
}

// Alert reports whether an alert concerns the scope, and takes out of it what does not.
func Alert(s *scope.Scope, a *alert.Alert) bool {
	if s == nil {
		return true
	}
	a.AcknowledgedBy, a.Comment = "", ""
	if a.Call != nil {
		own := *a.Call
		own.Due = slices.DeleteFunc(slices.Clone(own.Due), func(d alert.Due) bool { return !s.HasMember(d.Member) })
		a.Call = &own
		return len(own.Due) > 0
	}
	return a.Limit != nil && s.HasMember(a.Limit.Member) || a.Payment != nil && s.HasMember(a.Payment.Member) ||
		a.Capital != nil && s.HasMember(a.Capital.Member) || a.Delivery != nil && hasParty(s, string(a.Delivery.Party))
}

// Move takes out of a move what is the other member's.
func Move(s *scope.Scope, m *api.Move) {
	if !s.HasAccount(m.From) {
		m.From = ""
	}
	if !s.HasAccount(m.To) {
		m.To = ""
	}
	if !s.HasMember(m.ToMember) && m.Status != api.Moved && m.ToMember != "" {
		m.Rejection = ""
	}
	if !maySee(s, m.Cause, m.Subject) {
		m.Detail, m.Cause, m.Subject = "", "", api.Subject{}
	}
}

func hasParty(s *scope.Scope, id string) bool {
	return s.HasAccount(market.AccountID(id)) || s.HasMember(market.MemberID(id))
}

// Close leaves out what is of the whole market.
func Close(s *scope.Scope, c *api.Close) {
	if s == nil {
		return
	}
	reports := make([]api.ReportSize, len(c.Reports))
	for i, r := range c.Reports {
		reports[i].Report = r.Report
	}
	*c = api.Close{Date: c.Date, Next: c.Next, Time: c.Time, Reports: reports}
}

// Status returns the part of a status snapshot that the scope may see: its own alerts and payments, and nothing of the
// clearing house's affairs. The market is shared whole, for its settings.
func Status(s *scope.Scope, all *monitor.StatusSnapshot) *monitor.StatusSnapshot {
	if s == nil {
		return all
	}
	own := &monitor.StatusSnapshot{Time: all.Time, Revision: all.Revision, Market: all.Market, PricesAt: all.PricesAt}
	if c := all.Cluster; c != nil {
		own.Cluster = &cluster.Status{Node: c.Node, Leader: c.Leader, LeaderURL: c.LeaderURL}
	}
	for _, a := range all.Alerts {
		if Alert(s, &a) {
			own.Alerts = append(own.Alerts, a)
		}
	}
	for _, p := range all.Payments {
		if s.HasMember(p.Member) {
			own.Payments = append(own.Payments, p)
		}
	}
	return own
}
