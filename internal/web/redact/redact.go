// Package redact removes from a response whatever a member's token may not see. A member's scope is the member, the
// members that it clears for, and their accounts. The nil scope is the whole market, so nothing is removed for it.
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

// Record reads decision number n of the tape into rec, redacted. It returns false if the scope may not see the
// decision at all. The clearing house is every trade's counterparty, so the other side's account is left out, and so is
// a rejection's detail that names it.
func Record(s *scope.Scope, tape riskcore.Tape, n riskcore.Serial, rec *riskcore.Record) bool {
	*rec = tape.At(n)
	if s == nil {
		return true
	}
	if !Concerns(s, rec, tape.Undone(n)) {
		return false
	}
	r := &rec.Report
	if !Concerns(s, rec, nil) { // It replaced one of the scope's trades with a trade between other members.
		r.Symbol, r.Strike, r.Quantity, r.Price = "", "", "", ""
		r.Maturity, r.EndDate = 0, 0
		r.Legs = nil
	}
	for _, side := range [...]*riskcore.Side{&r.Buyer, &r.Seller} {
		if !s.HasAccount(side.Account) {
			*side = riskcore.Side{}
		}
	}
	if d := &rec.Decision.Detail; !maySeeDetail(s, d.Cause, api.Subject(d.Subject)) {
		*d = riskcore.Detail{}
	}
	return true
}

// Concerns reports whether either side of a record, or of the trade that it cancelled or replaced, is within the scope.
// undone is nil if there is no such trade.
func Concerns(s *scope.Scope, rec, undone *riskcore.Record) bool {
	return s.HasAccount(rec.Report.Buyer.Account) || s.HasAccount(rec.Report.Seller.Account) ||
		undone != nil && Concerns(s, undone, nil)
}

// Explanation removes other members' limits and remedies from e. It also removes the largest quantity that would pass,
// unless it is certain that no other member's limit or position determined it.
func Explanation(s *scope.Scope, e *api.Explanation) {
	if s == nil {
		return
	}
	isOthers := func(l api.LimitMove) bool { return !s.HasMember(l.Member) }
	isOthersRemedy := func(r api.Remedy) bool {
		// The account is checked too, because its owner may have changed its clearing member since.
		return !s.HasMember(r.Member) || r.Account != "" && !s.HasAccount(r.Account)
	}
	othersOverran := slices.ContainsFunc(e.Limits, func(l api.LimitMove) bool { return l.Overrun && isOthers(l) })
	othersFailed := e.Reason != "" && !maySeeDetail(s, e.Cause, e.Subject)
	// After these two rejections, nothing shows whose limit or position set the largest quantity.
	sourceUnknown := e.Reason == riskcore.VolumeFilter || e.Reason == riskcore.ReduceOnly
	if othersOverran || othersFailed || sourceUnknown || slices.ContainsFunc(e.Remedies, isOthersRemedy) {
		e.LargestQuantity = ""
	}
	if othersFailed {
		e.Verdict = api.Verdict{Decision: e.Decision, Reason: e.Reason}
	}
	e.Limits = slices.DeleteFunc(e.Limits, isOthers)
	e.Remedies = slices.DeleteFunc(e.Remedies, isOthersRemedy)
}

// Limits returns the limits that are within the scope. It reuses the memory of all.
func Limits(s *scope.Scope, all []api.Limit) []api.Limit {
	return slices.DeleteFunc(all, func(l api.Limit) bool { return !s.HasMember(l.Member) })
}

// Alert reports whether an alert concerns the scope. It removes the officer's acknowledgement, and what other members
// owe in a margin call.
func Alert(s *scope.Scope, a *alert.Alert) bool {
	if s == nil {
		return true
	}
	a.AcknowledgedBy, a.Comment = "", ""
	switch {
	case a.Call != nil:
		own := *a.Call // The original is shared with other readers.
		own.Due = slices.DeleteFunc(slices.Clone(own.Due), func(d alert.Due) bool { return !s.HasMember(d.Member) })
		a.Call = &own
		return len(own.Due) > 0
	case a.Limit != nil:
		return s.HasMember(a.Limit.Member)
	case a.Payment != nil:
		return s.HasMember(a.Payment.Member)
	case a.Capital != nil:
		return s.HasMember(a.Capital.Member)
	}
	return a.Delivery != nil && hasParty(s, string(a.Delivery.Party))
}

// Transfer returns a transfer without the other member's account. Whoever offers a give-up is also not told why the
// receiver's acceptance was rejected.
func Transfer(s *scope.Scope, m api.Move) api.Move {
	if !s.HasAccount(m.From) {
		m.From = ""
	}
	if !s.HasAccount(m.To) {
		m.To = ""
	}
	if m.ToMember != "" && !s.HasMember(m.ToMember) && m.Status != api.Moved {
		m.Rejection = ""
	}
	if !maySeeDetail(s, m.Cause, m.Subject) {
		m.Detail, m.Cause, m.Subject = "", "", api.Subject{}
	}
	return m
}

// hasParty reports whether a party to a delivery, which is an account or a member, is within the scope.
func hasParty(s *scope.Scope, id string) bool {
	return s.HasAccount(market.AccountID(id)) || s.HasMember(market.MemberID(id))
}

// Close returns a day's summary without the totals and row counts, which are of the whole market, and without who
// closed it and why.
func Close(s *scope.Scope, c api.Close) api.Close {
	if s == nil {
		return c
	}
	reports := make([]api.ReportSize, len(c.Reports))
	for i, r := range c.Reports {
		reports[i].Report = r.Report
	}
	return api.Close{Date: c.Date, Next: c.Next, Time: c.Time, Reports: reports}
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
