package riskcore

import (
	"time"

	"github.com/riskgate/riskgate/market"
)

// ReportID is a venue's own id for a report. It is unique within the venue and the trade date.
type ReportID string

// Action is what a report asks for.
type Action uint8

// The actions. Their values are those of TradeReportTransType(487), and are stored in the journal.
const (
	Register Action = iota
	Annul           // art. 2.2.3.1
	Correct         // art. 2.2.3.2
)

// Side is the buyer or the seller of a trade.
type Side struct {
	Account market.AccountID
	// Member is who the venue says owns the account. It may be empty.
	Member market.MemberID
}

// Report is a venue's request to register, annul or correct a trade, as the venue wrote it.
type Report struct {
	Venue     market.VenueID
	ID        ReportID
	Action    Action
	Ref       ReportID // the report that is annulled or corrected
	TradeDate market.Date
	Symbol    market.Symbol
	Maturity  market.Date // read for a forward only
	EndDate   market.Date // read for a repo only
	Quantity  market.Numeral
	Price     market.Numeral // for a repo, that of the return leg
	Buyer     Side           // for a repo, of the opening leg
	Seller    Side
	// Received is the gateway's clock when the report came. If it is zero, acceptance hours are not checked.
	Received time.Time
}

// reportKey is what makes two reports the same report.
type reportKey struct {
	venue market.VenueID
	date  market.Date
	id    ReportID
}

func (r *Report) key() reportKey { return reportKey{r.Venue, r.TradeDate, r.ID} }

func (r *Report) sameTerms(other *Report) bool {
	return r.Action == other.Action && r.Ref == other.Ref && r.Symbol == other.Symbol &&
		r.Maturity == other.Maturity && r.EndDate == other.EndDate &&
		r.Quantity.Equal(other.Quantity) && r.Price.Equal(other.Price) &&
		r.Buyer.Account == other.Buyer.Account && r.Seller.Account == other.Seller.Account
}
