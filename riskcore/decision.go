package riskcore

import (
	"encoding/binary"
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/rejection"
)

// Reason is why a report was rejected.
type Reason string

// The reasons, in the order in which they are checked (art. 2.2.1.2, 2.2.2.1).
const (
	DuplicateID        Reason = "DUPLICATE_ID"
	Halted             Reason = "HALTED"
	UnknownTrade       Reason = "UNKNOWN_TRADE"
	BadTransfer        Reason = "BAD_MOVE"
	BadSpread          Reason = "BAD_SPREAD"
	UnknownContract    Reason = "UNKNOWN_CONTRACT"
	VenueNotAuthorised Reason = "VENUE_NOT_AUTHORISED"
	ContractClosed     Reason = "CONTRACT_CLOSED"
	SessionClosed      Reason = "SESSION_CLOSED"
	UnknownAccount     Reason = "UNKNOWN_ACCOUNT"
	PartyMismatch      Reason = "PARTY_MISMATCH"
	MemberSuspended    Reason = "MEMBER_SUSPENDED"
	AccountNotEnabled  Reason = "ACCOUNT_NOT_ENABLED"
	BadQuantity        Reason = "BAD_QUANTITY"
	BadPrice           Reason = "BAD_PRICE"
	BadMaturity        Reason = "BAD_MATURITY"
	BadStrike          Reason = "BAD_STRIKE"
	VolumeFilter       Reason = "VOLUME_FILTER"
	NoPrice            Reason = "NO_PRICE"
	PriceFilter        Reason = "PRICE_FILTER"
	ReduceOnly         Reason = "REDUCE_ONLY"
	Collateral         Reason = "COLLATERAL"
	OverLRI            Reason = Reason(LRI)
	OverLMC            Reason = Reason(LMC)
	OverLOLE           Reason = Reason(LOLE)
	OutOfRange         Reason = "OUT_OF_RANGE"
)

// legReasons are the reasons for which a single leg can fail, in the order in which they are checked.
var legReasons = []Reason{
	UnknownContract, VenueNotAuthorised, ContractClosed, SessionClosed,
	UnknownAccount, PartyMismatch, MemberSuspended, AccountNotEnabled,
	BadQuantity, BadPrice, BadMaturity, BadStrike, VolumeFilter, NoPrice, PriceFilter, BadTransfer,
}

// precedes reports whether r is checked before other. Both must be legReasons.
func (r Reason) precedes(other Reason) bool {
	return slices.Index(legReasons, r) < slices.Index(legReasons, other)
}

// DependsOnSize reports whether the reason is such that a smaller trade might have passed.
func (r Reason) DependsOnSize() bool {
	return r == VolumeFilter || r == ReduceOnly || r == Collateral || Limit(r).Index() >= 0
}

// Registration is the clearing house's number for an accepted trade. Numbers start at 1 and are never reused.
type Registration uint64

// Detail says who or what made a report fail: a Cause, and the Subject that it refers to. Its String method gives the
// English that a venue is sent, such as "clearing member M001".
type Detail = rejection.Detail

// Decision is the answer to a report. Decisions can be compared with ==.
type Decision struct {
	// Reason is empty if the report was accepted.
	Reason Reason
	// Detail says who or what failed.
	Detail Detail
	// Registration is the accepted trade's number. An annulment or a transfer has the number of the trade it refers to.
	Registration Registration
	// Expiry is the date under which the trade was booked, rolled to a business day if need be.
	// For a spread it is the first leg's expiry.
	Expiry Date
	// laterExpiries holds the other legs' expiries, in dateBytes each. It is a string so that == works on decisions.
	laterExpiries string
}

const dateBytes = 4

// acceptance returns the decision that accepts the given legs.
func acceptance(number Registration, legs []book.Trade) Decision {
	var later []byte
	for _, leg := range legs[1:] {
		later = binary.BigEndian.AppendUint32(later, uint32(leg.Expiry))
	}
	return Decision{Registration: number, Expiry: legs[0].Expiry, laterExpiries: string(later)}
}

// expiryOf returns the date under which a leg, counted from 0, was booked, or false if the decision has no such leg.
func (d *Decision) expiryOf(leg int) (Date, bool) {
	if leg == 0 {
		return d.Expiry, true
	}
	end := leg * dateBytes
	if leg < 0 || end > len(d.laterExpiries) {
		return 0, false
	}
	return Date(binary.BigEndian.Uint32([]byte(d.laterExpiries[end-dateBytes : end]))), true
}

// Accepted reports whether the report took effect.
func (d Decision) Accepted() bool { return d.Reason == "" }

// String gives "accepted", or the reason and the detail, as in "LRI: clearing member M001".
func (d Decision) String() string {
	if d.Accepted() {
		return "accepted"
	}
	text := append(make([]byte, 0, 128), d.Reason...)
	text = append(text, ": "...)
	return string(d.Detail.Append(text))
}

// Outcome is a decision and what came of it.
type Outcome struct {
	Decision
	// Repeat is true if the report had come before. It got its first answer again, and nothing changed.
	Repeat bool
	// Alerts are the limits that the report took to an alert level, or further above their size.
	Alerts []Gauge
}

// Record is a report and its decision.
type Record struct {
	Report   Report
	Decision Decision
	// detailAsText marks a record that was read from data format 1. It is packed again in that format, so that
	// every node's tape has the same bytes, whether it came from a snapshot or from the journal.
	detailAsText bool
}
