package fix

import (
	"fmt"

	"github.com/riskgate/riskgate/riskcore"
)

// RefusalCause is why a connection was not admitted to a session.
type RefusalCause string

// The causes of a refusal.
const (
	NoLogon         RefusalCause = "no_logon"          // The handshake failed, or the first message was not a Logon.
	BadCredentials  RefusalCause = "credentials"       // The password, the user name or the certificate is wrong.
	UnknownCompID   RefusalCause = "comp_id"           // SenderCompID or TargetCompID is wrong.
	WrongVersion    RefusalCause = "version"           // The venue is set up for the other version of FIX.
	InvalidLogon    RefusalCause = "invalid_logon"     // A field is missing or wrong, or the clock is off.
	AlreadyLoggedOn RefusalCause = "already_logged_on" // The venue has another connection, which is alive.
	BadSequence     RefusalCause = "sequence"          // MsgSeqNum is too low, or NextExpectedMsgSeqNum too high.
	Unavailable     RefusalCause = "unavailable"       // The gateway cannot serve the session now.
)

// Refusal is a connection that was not admitted to a session.
type Refusal struct {
	// Venue is the venue that the Logon named. It is empty unless that venue has been admitted.
	Venue riskcore.VenueID
	// Peer is the address that the connection came from.
	Peer   string
	Cause  RefusalCause
	Detail string
}

func newRefusal(cause RefusalCause, format string, args ...any) *Refusal {
	return &Refusal{Cause: cause, Detail: fmt.Sprintf(format, args...)}
}
