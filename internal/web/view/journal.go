package view

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// JournalColumns are those of a trades file, and what the gateway adds. Only an export that has a spread needs legs.
func JournalColumns(legs bool) []Column {
	names := []string{
		"received", "trade_date", "id", "venue", "action", "ref", "symbol", "expiry",
		"quantity", "price", "buyer", "seller", "decision", "reason", "detail", "registration", "strike",
	}
	if legs {
		names = append(names, legColumn)
	}
	return TextTable(names...).Columns
}

// JournalRows returns a decision's cells under JournalColumns, in a row for each leg.
func JournalRows(rec *riskcore.Record, legs bool) (rows [][]string) {
	d, registration := &rec.Decision, ""
	if d.Registration != 0 {
		registration = strconv.FormatUint(uint64(d.Registration), 10)
	}
	for leg, r := range rec.Report.Outrights() {
		row := []string{
			r.Received.UTC().Format("2006-01-02T15:04:05.000000Z"), r.TradeDate.String(), string(r.ID), string(r.Venue),
			tradefile.Actions[r.Action], string(r.Ref), string(r.Symbol), cmp.Or(r.EndDate, r.Maturity).String(),
			string(r.Quantity), string(r.Price), string(r.Buyer.Account), string(r.Seller.Account),
			verdict(*d), string(d.Reason), d.Detail.String(), registration, string(r.Strike),
		}
		if legs {
			row = append(row, legCell(leg))
		}
		rows = append(rows, row)
	}
	return rows
}

// JournalFilter selects decisions. A zero field selects all.
type JournalFilter struct {
	Date   market.Date
	Venue  market.VenueID
	ID     riskcore.ReportID // the report's own, or the one that it annuls or corrects
	Member market.MemberID   // the owner of either account, or that owner's clearing member
}

// On returns the filter as a test of m's decisions, to be shown them all in order.
func (f JournalFilter) On(m *market.Market) (func(*riskcore.Record) bool, error) {
	members := map[market.MemberID]bool{}
	for _, member := range m.Members {
		members[member.ID] = member.ID == f.Member || member.ClearingMember == f.Member
	}
	if f.Member != "" && !members[f.Member] {
		return nil, fmt.Errorf("the market has no member %q", f.Member)
	}
	accounts := map[market.AccountID]bool{}
	for _, a := range m.Accounts {
		accounts[a.ID] = members[a.Member]
	}

	// An annulment or a correction concerns the members of the trade that it undoes, whatever accounts it names itself.
	type trade struct {
		date  market.Date
		venue market.VenueID
		id    riskcore.ReportID
	}
	theirs := map[trade]bool{}
	concerns := func(rec *riskcore.Record) bool {
		r := &rec.Report
		named := accounts[r.Buyer.Account] || accounts[r.Seller.Account]
		if named && rec.Decision.Accepted() {
			theirs[trade{r.TradeDate, r.Venue, r.ID}] = true
		}
		return named ||
			r.Action != riskcore.Register && !r.Action.IsMove() && theirs[trade{r.TradeDate, r.Venue, r.Ref}]
	}
	return func(rec *riskcore.Record) bool {
		r := &rec.Report
		return (f.Member == "" || concerns(rec)) && (f.Date == 0 || r.TradeDate == f.Date) &&
			(f.Venue == "" || r.Venue == f.Venue) && (f.ID == "" || r.ID == f.ID || r.Ref == f.ID)
	}, nil
}
