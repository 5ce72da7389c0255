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

// decisionsPerYield keeps a long search from holding a processor that a trade is waiting for.
const decisionsPerYield = 1024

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

func (c *call) decisions(q *tapeQuery) (api.Decisions, error) {
	var tape riskcore.Tape
	var m *market.Market
	if err := c.Sequencer.Read(func(view riskcore.View) { tape, m = view.Tape(), view.Market() }); err != nil {
		return api.Decisions{}, err
	}
	own, newest := c.scope(m), tape.Len()
	if q.Cursor != "" {
		newest = min(newest, riskcore.Serial(q.position()))
	}
	var member *scope.Scope
	if q.Member != "" {
		if _, err := c.findMember(m, string(q.Member)); err != nil {
			return api.Decisions{}, err
		}
		member = c.directory.Of(m, q.Member)
	}
	matches := containing(q.Search)
	return search(tape, own, 0, newest, q.Limit, func(n riskcore.Serial, rec *riskcore.Record) bool {
		r, d := &rec.Report, &rec.Decision
		hasSymbol := is(q.Symbol, r.Symbol)
		found := matches(string(r.ID), string(r.Ref), string(r.Venue), string(r.Symbol),
			string(r.Buyer.Account), string(r.Seller.Account), string(d.Reason))
		for _, leg := range r.Legs {
			hasSymbol = hasSymbol || is(q.Symbol, leg.Symbol)
			found = found || matches(string(leg.Symbol))
		}
		return found && hasSymbol && is(q.Venue, r.Venue) && is(q.Reason, d.Reason) &&
			is(q.Decision, present.Verdict(*d).Decision) &&
			(is(q.Account, r.Buyer.Account) || is(q.Account, r.Seller.Account)) &&
			redact.Concerns(member, rec, tape.Undone(n))
	}), nil
}

func is[T ~string](wanted, value T) bool { return wanted == "" || wanted == value }

// search goes back from newest, down to but not including after. keep, if there is one, is shown each
// decision as the scope sees it, so that no filter can find out what is hidden.
func search(
	tape riskcore.Tape, own *scope.Scope, after, newest riskcore.Serial, limit int,
	keep func(riskcore.Serial, *riskcore.Record) bool,
) api.Decisions {
	page := api.Decisions{Decisions: []api.Decision{}}
	for n, rec := newest, new(riskcore.Record); n > after; n-- {
		if n%decisionsPerYield == 0 {
			runtime.Gosched()
		}
		if !redact.Record(own, tape, n, rec) || keep != nil && !keep(n, rec) {
			continue
		} else if len(page.Decisions) < limit {
			page.Decisions = append(page.Decisions, present.Decision(n, rec))
			continue
		}
		page.Next = cursorAt(int(n))
		break
	}
	return page
}

func (c *call) decision(in *struct {
	Number riskcore.Serial `path:"number" minimum:"1"`
}) (out api.DecisionDetail, err error) {
	var tape riskcore.Tape
	var m *market.Market
	var holders []riskcore.Holder
	if err := c.Sequencer.Read(func(view riskcore.View) {
		tape, m, holders = view.Tape(), view.Market(), view.Holders(in.Number)
	}); err != nil {
		return out, err
	}
	own, n, rec := c.scope(m), in.Number, new(riskcore.Record)
	if n > tape.Len() || !redact.Record(own, tape, n, rec) {
		return out, notFound("decision", fmt.Sprint(n))
	}
	if out.Decision = present.Decision(n, rec); rec.Decision.Accepted() {
		holders = slices.DeleteFunc(holders, func(h riskcore.Holder) bool { return !own.HasAccount(h.ID) })
		out.Holders = present.Holders(holders)
		out.SpreadHolders = present.Holders(rec.Report.SpreadHolders(holders))
		return out, nil
	}
	then, err := c.Monitor.Explanation(m.Settings.BusinessDate, n)
	if then != nil {
		out.Then = new(present.Explanation(*then))
		redact.Explanation(own, out.Then)
	}
	if own != nil || err != nil {
		return out, err
	}
	again := rec.Report
	again.ID = ""
	now, err := c.explain(again)
	out.Now = &now
	return out, err
}
