package riskcore

import (
	"time"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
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

	// These three are the transfers, which pass a side of a trade to another account (art. 1.1.1.2). They come from
	// members, not from venues. The API and the command line call them moves.
	Allocate // from the daily account
	Transfer // between a member's accounts
	GiveUp   // to another member, which has accepted it
)

// IsTransfer reports whether a is any of the transfers: Allocate, Transfer or GiveUp.
func (a Action) IsTransfer() bool { return a >= Allocate }

// Side is the buyer or the seller of a trade.
type Side struct {
	Account AccountID
	// Member is who the venue says owns the account. It may be empty.
	Member MemberID
}

// MaxLegs is the most legs that a spread may have.
const MaxLegs = 12

// Leg is one trade of a spread or a roll (art. 1.10.1.1), between the two accounts of its report.
type Leg struct {
	Symbol   Symbol
	Maturity Date    // read for a forward and a non-standard option only
	EndDate  Date    // read for a repo only
	Strike   Numeral // read for a non-standard option only
	Quantity Numeral
	Price    Numeral
	// Sold is true if the report's buyer sells this leg, and its seller buys it.
	Sold bool
}

// Report is a venue's request to register, annul or correct a trade, as the venue wrote it.
// A transfer is written as a trade between its two accounts, by [View.TransferReport].
type Report struct {
	Venue     VenueID
	ID        ReportID
	Action    Action
	Ref       ReportID // the report that is annulled, corrected or transferred
	TradeDate Date
	Symbol    Symbol
	Maturity  Date    // read for a forward and a non-standard option only
	EndDate   Date    // read for a repo only
	Strike    Numeral // read for a non-standard option only
	Quantity  Numeral
	Price     Numeral // for a repo, the return leg's price
	Buyer     Side    // for a repo, the opening leg's buyer
	Seller    Side
	// Legs makes the report a spread. Its own symbol, dates, strike, quantity and price then only label it.
	// Observers of a decision may keep its report, so the caller must not change or reuse the slice afterwards.
	Legs []Leg
	// Sold is true for a transfer of the selling side, which then goes from Buyer to Seller.
	Sold bool
	// Received is the gateway's clock when the report came. If it is zero, acceptance hours are not checked.
	Received time.Time
	// Claims are the venue's other fields, such as a currency or a clearing firm, which must agree with the market.
	// [Core.Prepare] checks and removes them, so they are never stored.
	Claims []claim.Claim
}

// refersToTrade reports whether the report annuls, corrects or transfers the earlier trade that Ref names.
func (r *Report) refersToTrade() bool {
	return r.Action == Annul || r.Action == Correct || r.Action.IsTransfer() && r.Ref != ""
}

// reportKey identifies a report. A later report with the same key is a repeat or a duplicate.
type reportKey struct {
	venue      VenueID
	date       Date
	id         ReportID
	isTransfer bool // Transfers have their own ids, which may equal a venue's.
}

func (r *Report) key() reportKey { return reportKey{r.Venue, r.TradeDate, r.ID, r.Action.IsTransfer()} }

// hash leaves out isTransfer, which at worst doubles the number of keys with one hash.
func (k reportKey) hash() rowindex.Hash {
	return rowindex.HashOf(k.venue).And(uint64(k.date)).And(uint64(rowindex.HashOf(k.id)))
}

// sameTerms reports whether two reports ask for the same trades between the same accounts. A spread's label does not
// count, and buying a spread is the same as selling its mirror image, which has every leg the other way round.
func (r *Report) sameTerms(other *Report) bool {
	if r.Action != other.Action || r.Ref != other.Ref || r.Sold != other.Sold || len(r.Legs) != len(other.Legs) {
		return false
	}
	mirrored := r.Buyer.Account != other.Buyer.Account
	for i := range r.legCount() {
		a, b := r.leg(i), other.leg(i)
		sameAmounts := a.Quantity.Equal(b.Quantity) && a.Price.Equal(b.Price)
		reversed := a.Sold != b.Sold
		if !a.sameSeries(b) || !sameAmounts || reversed != mirrored {
			return false
		}
	}
	seller, buyer := other.direction(mirrored)
	return r.Buyer.Account == buyer && r.Seller.Account == seller
}
