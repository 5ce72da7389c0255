package riskcore

import (
	"time"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// ReportID is a venue's own id for a report. It is unique within the venue and the trade date.
type ReportID string

// Action is what a report asks for.
type Action uint8

// The actions. Their values are stored in the journal, and the first three are those of TradeReportTransType(487).
const (
	Register Action = iota
	Annul           // art. 2.2.3.1
	Correct         // art. 2.2.3.2

	// The moves pass a side of a trade to another account (art. 1.1.1.2). They come from members, not from venues.
	Allocate // from the daily account
	Transfer // between a member's accounts
	GiveUp   // to another member, which has accepted it
)

// IsMove reports whether a is an allocation, a transfer or a give-up.
func (a Action) IsMove() bool { return a >= Allocate }

// undoes reports whether a takes back the trade that it refers to.
func (a Action) undoes() bool { return a == Annul || a == Correct }

// Side is the buyer or the seller of a trade.
type Side struct {
	Account market.AccountID
	// Member is who the venue says owns the account. It may be empty.
	Member market.MemberID
}

// MaxLegs is the most legs that a spread may have.
const MaxLegs = 12

// Leg is one trade of a spread or a roll (art. 1.10.1.1), between the two accounts of its report.
type Leg struct {
	Symbol   market.Symbol
	Maturity market.Date    // read for a forward and a non-standard option only
	EndDate  market.Date    // read for a repo only
	Strike   market.Numeral // read for a non-standard option only
	Quantity market.Numeral
	Price    market.Numeral
	// Sold says that the report's buyer sells this leg, and its seller buys it.
	Sold bool
}

// Report is a venue's request to register, annul or correct a trade, as the venue wrote it.
// A move is written as a trade between its two accounts, which View.ReportOf makes.
type Report struct {
	Venue     market.VenueID
	ID        ReportID
	Action    Action
	Ref       ReportID // the report that is annulled, corrected or moved
	TradeDate market.Date
	Symbol    market.Symbol
	Maturity  market.Date    // read for a forward and a non-standard option only
	EndDate   market.Date    // read for a repo only
	Strike    market.Numeral // read for a non-standard option only
	Quantity  market.Numeral
	Price     market.Numeral // for a repo, that of the return leg
	Buyer     Side           // for a repo, of the opening leg
	Seller    Side
	// Legs makes the report a spread. Its own symbol, dates, strike, quantity and price then only label it.
	// Those who are shown a decision may keep its report, so the list must not be changed or used again afterwards.
	Legs []Leg
	// Sold says that a move is of the selling side, which then goes from Buyer to Seller.
	Sold bool
	// Received is the gateway's clock when the report came. If it is zero, acceptance hours are not checked.
	Received time.Time
	// Claims is what the venue says beside the terms. Core.Conform checks it and takes it away, so it is never stored.
	Claims []claim.Claim
}

// reportKey is what makes two reports the same report.
type reportKey struct {
	venue market.VenueID
	date  market.Date
	id    ReportID
	move  bool // moves have ids of their own
}

func (r *Report) key() reportKey { return reportKey{r.Venue, r.TradeDate, r.ID, r.Action.IsMove()} }

// hash leaves out move, which at worst doubles the keys that share one.
func (k reportKey) hash() rowindex.Hash {
	return rowindex.HashOf(k.venue).And(uint64(k.date)).And(uint64(rowindex.HashOf(k.id)))
}

// sameTerms reports whether a report that has the id of another is a repeat of it.
func (r *Report) sameTerms(other *Report) bool {
	return r.Action == other.Action && r.Ref == other.Ref && r.Sold == other.Sold && r.sameLegs(other)
}
