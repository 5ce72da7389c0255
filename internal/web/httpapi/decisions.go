package httpapi

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/riskcore"
)

// A search of the tape yields its processor after every decisionsPerYield decisions, in case a trade is waiting for it.
const decisionsPerYield = 1024

// tapeQuery filters the tape, which is the day's decisions in order. An empty field selects everything.
type tapeQuery struct {
	Paging
	Search   string           `query:"q" maxLength:"256" doc:"Part of the id, ref, venue, symbol, buyer, seller or reason, in any case"`
	Venue    market.VenueID   `query:"venue"`
	Member   market.MemberID  `query:"member" doc:"Those of its accounts, and of the members that it clears for"`
	Account  market.AccountID `query:"account"`
	Symbol   market.Symbol    `query:"symbol" doc:"The trade's, or that of any leg of a spread"`
	Decision string           `query:"decision" enum:"accepted,rejected"`
	Reason   riskcore.Reason  `query:"reason"`
}

func listDecisions(c *call, q *tapeQuery) (page api.Decisions, err error) {
	var tape riskcore.Tape
	if err := c.read(func(view riskcore.View) { tape = view.Tape() }); err != nil {
		return page, err
	}
	newest := tape.Len()
	if q.Cursor != "" {
		newest = min(newest, riskcore.Serial(q.position()))
	}
	var member *scope.Scope
	if q.Member != "" {
		if _, err := c.findMember(q.Member); err != nil {
			return page, err
		}
		member = c.directory.Of(c.market(), q.Member)
	}
	matches := searchFor(q.Search)
	return searchTape(tape, c.scope(), 0, newest, q.Limit, func(n riskcore.Serial, rec *riskcore.Record) bool {
		r, d := &rec.Report, rec.Decision
		hasSymbol := selects(q.Symbol, r.Symbol)
		hasText := matches(string(r.ID), string(r.Ref), string(r.Venue), string(r.Symbol),
			string(r.Buyer.Account), string(r.Seller.Account), string(d.Reason))
		for _, leg := range r.Legs {
			hasSymbol = hasSymbol || selects(q.Symbol, leg.Symbol)
			hasText = hasText || matches(string(leg.Symbol))
		}
		hasAccount := selects(q.Account, r.Buyer.Account) || selects(q.Account, r.Seller.Account)
		hasOutcome := selects(q.Decision, present.Outcome(d)) && selects(q.Reason, d.Reason)
		return hasText && hasSymbol && hasAccount && hasOutcome && selects(q.Venue, r.Venue) &&
			redact.Concerns(member, rec, tape.Undone(n))
	}), nil
}

// selects reports whether a value passes a filter, which is either empty or the wanted value.
func selects[T ~string](filter, value T) bool { return filter == "" || filter == value }

// searchTape returns a page of decisions, from newest back to but not including after. The filter may be nil. It is
// given each decision already redacted, so that no filter can discover what is hidden.
func searchTape(
	tape riskcore.Tape, own *scope.Scope, after, newest riskcore.Serial, limit int,
	filter func(riskcore.Serial, *riskcore.Record) bool,
) api.Decisions {
	page := api.Decisions{Decisions: []api.Decision{}}
	var rec riskcore.Record
	for n := newest; n > after; n-- {
		if n%decisionsPerYield == 0 {
			runtime.Gosched()
		}
		if !redact.Record(own, tape, n, &rec) || filter != nil && !filter(n, &rec) {
			continue
		}
		if len(page.Decisions) == limit {
			page.Next = cursorAt(int(n))
			break
		}
		page.Decisions = append(page.Decisions, present.Decision(n, &rec))
	}
	return page
}

// getDecision returns an accepted trade with the accounts that hold it, or a rejected one with its explanations.
func getDecision(c *call, in *struct {
	Number riskcore.Serial `path:"number" minimum:"1"`
}) (out api.DecisionDetail, err error) {
	n := in.Number
	var tape riskcore.Tape
	var holders []riskcore.Holder
	if err := c.read(func(view riskcore.View) { tape, holders = view.Tape(), view.Holders(n) }); err != nil {
		return out, err
	}
	own := c.scope()
	var rec riskcore.Record
	if n > tape.Len() || !redact.Record(own, tape, n, &rec) {
		return out, notFound("decision", fmt.Sprint(n))
	}
	out.Decision = present.Decision(n, &rec)
	if rec.Decision.Accepted() {
		holders = slices.DeleteFunc(holders, func(h riskcore.Holder) bool { return !own.HasAccount(h.ID) })
		out.Holders = present.Each(holders, present.Holder)
		out.SpreadHolders = present.Each(rec.Report.SpreadHolders(holders), present.Holder)
		return out, nil
	}

	then, err := c.Monitor.Explanation(c.market().Settings.BusinessDate, n)
	if then != nil {
		out.Then = new(present.Explanation(*then))
		redact.Explanation(own, out.Then)
	}
	if own != nil || err != nil { // A member may not run a what-if.
		return out, err
	}
	rec.Report.ID = "" // With its id, the report would only get its first answer again.
	now, err := c.whatIf(rec.Report)
	out.Now = &now
	return out, err
}
