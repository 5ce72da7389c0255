// Package audit finds the decisions in a journal that concern a day, a venue, a report or a member.
package audit

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// Filter selects decisions. A zero field selects all.
type Filter struct {
	Date   market.Date
	Venue  market.VenueID
	ID     riskcore.ReportID // the report's own, or the one that it annuls or corrects
	Member market.MemberID   // the owner of either account, or that owner's clearing member
}

// Records returns the decisions that pass the filter, in order. The sequence can be read any number of times, and an
// error ends it.
func (f Filter) Records(ctx context.Context, journal *persistence.Reader) (iter.Seq2[*riskcore.Record, error], error) {
	accounts, err := f.accounts(ctx, journal)
	if err != nil {
		return nil, err
	}
	selection, err := f.selection(ctx, journal)
	if err != nil {
		return nil, err
	}
	return func(yield func(*riskcore.Record, error) bool) {
		member := memberTrades{accounts, map[tradeKey]bool{}}
		for rec, err := range journal.Records(ctx, selection) {
			if err != nil {
				yield(nil, err)
				return
			}
			concernsMember := f.Member == "" || member.concerns(rec)
			if concernsMember && f.matches(&rec.Report) && !yield(rec, nil) {
				return
			}
		}
	}, nil
}

func (f Filter) matches(r *riskcore.Report) bool {
	return (f.Date == 0 || r.TradeDate == f.Date) &&
		(f.Venue == "" || r.Venue == f.Venue) &&
		(f.ID == "" || r.ID == f.ID || r.Ref == f.ID)
}

// accounts returns the accounts of the filter's member, and of the members that it clears for.
func (f Filter) accounts(ctx context.Context, journal *persistence.Reader) (map[market.AccountID]bool, error) {
	if f.Member == "" {
		return nil, nil
	}
	m, err := journal.Participants(ctx)
	if err != nil {
		return nil, err
	}
	members := map[market.MemberID]bool{}
	for _, member := range m.Members {
		members[member.ID] = member.ID == f.Member || member.ClearingMember == f.Member
	}
	if !members[f.Member] {
		return nil, fmt.Errorf("the market has no member %q", f.Member)
	}
	accounts := map[market.AccountID]bool{}
	for _, a := range m.Accounts {
		accounts[a.ID] = members[a.Member]
	}
	return accounts, nil
}

// selection returns which decisions have to be read from the journal. With both an id and a member, that includes the
// trade which an annulment or a correction undoes, since that trade tells whether it concerns the member.
func (f Filter) selection(ctx context.Context, journal *persistence.Reader) (persistence.Selection, error) {
	selection := persistence.Selection{TradeDate: f.Date}
	if f.ID != "" {
		selection.IDs = []riskcore.ReportID{f.ID}
	}
	if f.ID == "" || f.Member == "" {
		return selection, nil
	}
	for rec, err := range journal.Records(ctx, selection) {
		if err != nil {
			return selection, err
		}
		if ref := rec.Report.Ref; ref != "" && !slices.Contains(selection.IDs, ref) {
			selection.IDs = append(selection.IDs, ref)
		}
	}
	return selection, nil
}

// memberTrades remembers which of the trades that it has been shown are a member's.
type memberTrades struct {
	accounts map[market.AccountID]bool
	trades   map[tradeKey]bool
}

type tradeKey struct {
	date  market.Date
	venue market.VenueID
	id    riskcore.ReportID
}

// concerns reports whether a decision concerns the member. It must be given the decisions in order. An annulment or a
// correction concerns the members of the trade that it undoes, whatever accounts it names itself.
func (m memberTrades) concerns(rec *riskcore.Record) bool {
	r := &rec.Report
	named := m.accounts[r.Buyer.Account] || m.accounts[r.Seller.Account]
	if named && rec.Decision.Accepted() {
		m.trades[tradeKey{r.TradeDate, r.Venue, r.ID}] = true
	}
	undoes := r.Action != riskcore.Register && !r.Action.IsTransfer()
	return named || undoes && m.trades[tradeKey{r.TradeDate, r.Venue, r.Ref}]
}
