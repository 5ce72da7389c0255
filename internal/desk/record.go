package desk

import (
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/scope"
)

// ID is the sender's own name for a request. A retry has the same ID, and changes nothing more.
type ID string

// Status is the state of a command or a transfer. Only Pending and Offered ever change.
type Status string

// The statuses. Their values are stored in the journal.
const (
	Pending  Status = "pending"  // a command that waits for a second officer
	Applied  Status = "applied"  // a command that is in force
	Offered  Status = "offered"  // a give-up that waits for the other member
	Accepted Status = "accepted" // a transfer that is booked
	Rejected Status = "rejected" // a transfer that the core turned down
	Declined Status = "declined" // a command or a give-up that its reviewer turned down
	Lapsed   Status = "lapsed"   // a give-up that was still on offer at the close
)

func (s Status) isWaiting() bool { return s == Pending || s == Offered }

// Header is the part that the records of commands and transfers have in common. A record is stored as its JSON.
type Header struct {
	ID       ID            `json:"id"`
	Status   Status        `json:"status"`
	Reason   string        `json:"reason"`
	Operator operator.Name `json:"operator"`
	Received time.Time     `json:"received"`
	Reviewer operator.Name `json:"reviewer,omitempty"`
	Reviewed time.Time     `json:"reviewed,omitzero"`
	storageInfo
}

// storageInfo is what a store needs to list a record and to recognise a retry. The entries of a list leave it out.
type storageInfo struct {
	Number uint64 `json:"number,omitzero"` // counts commands and transfers from 1
	List   List   `json:"list,omitempty"`  // MainList if empty
	Digest []byte `json:"digest,omitzero"` // of the request, from digestOf
}

func (h *Header) header() *Header { return h }

// wasSentBy reports whether an operator is known to have sent the request. That is never known on a gateway that asks
// for no credentials.
func (h *Header) wasSentBy(who operator.Identity) bool {
	return !who.Unchecked &&
		strings.EqualFold(strings.TrimSpace(string(who.Name)), strings.TrimSpace(string(h.Operator)))
}

// record is what a store holds. R is *Command or *Transfer.
type record[R any] interface {
	// header returns the embedded Header.
	header() *Header
	// summary returns a copy without the details that a list leaves out.
	summary() R
	// isReviewableBy reports whether the record is of a kind that is reviewed, and is visible within a scope.
	isReviewableBy(*scope.Scope) bool
	// reviewingMember returns the member that is to review the record, or "" if the clearing house is.
	reviewingMember() market.MemberID
	// logEvent starts the record's line in the log, with the fields of its own type.
	logEvent(*zerolog.Logger) *zerolog.Event
}
