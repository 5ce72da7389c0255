// Package venuetest is a venue for tests: it fails the test on any error, and writes | for SOH.
package venuetest

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// Venue is a connection to a gateway whose CompID is CRCC.
type Venue struct {
	*venue.Conn
	t testing.TB
}

// Wire turns each | into SOH.
func Wire(text string) string { return strings.ReplaceAll(text, "|", "\x01") }

// Dial connects, until the end of the test.
func Dial(t testing.TB, address string, id market.VenueID) *Venue {
	t.Helper()
	conn, err := venue.Dial(address, id, "CRCC")
	if err != nil {
		t.Fatal(err)
	}
	return Wrap(t, conn)
}

// Wrap takes over a connection, until the end of the test.
func Wrap(t testing.TB, conn *venue.Conn) *Venue {
	t.Cleanup(func() { _ = conn.Close() })
	return &Venue{conn, t}
}

// LogOn connects and logs on with a given sequence number and extra fields.
func LogOn(t testing.TB, address string, id market.VenueID, sequence int, extra string) *Venue {
	t.Helper()
	v := Dial(t, address, id)
	v.Sequence = sequence
	if _, err := v.Logon(Wire(extra)); err != nil {
		t.Fatal(err)
	}
	return v
}

// Say sends a message with the next sequence number.
func (v *Venue) Say(msgType enum.MsgType, fields string) {
	v.t.Helper()
	if err := v.Send(msgType, Wire(fields)); err != nil {
		v.t.Fatal(err)
	}
}

// SayRaw sends bytes as they are.
func (v *Venue) SayRaw(text string) {
	v.t.Helper()
	if _, err := v.Write([]byte(Wire(text))); err != nil {
		v.t.Fatal(err)
	}
}

// Report sends a report and returns its ack.
func (v *Venue) Report(r riskcore.Report) venue.Message {
	v.t.Helper()
	v.QueueReport(&r)
	if err := v.Flush(); err != nil {
		v.t.Fatal(err)
	}
	return v.Expect("35=AR|571=" + string(r.ID) + "|")
}

// Expect returns the next message, which must have each of the given fields. A last field with no | is a prefix.
func (v *Venue) Expect(fields string) venue.Message {
	v.t.Helper()
	m, err := v.Receive()
	if err != nil {
		v.t.Fatalf("expected %s and got: %v", fields, err)
	}
	for field := range strings.SplitAfterSeq(fields, "|") {
		if !strings.Contains("|"+m.String(), "|"+field) {
			v.t.Fatalf("expected %s and got %s", field, m)
		}
	}
	return append(venue.Message(nil), m...)
}

// ExpectHangUp requires that the gateway closes the connection with nothing more said.
func (v *Venue) ExpectHangUp() {
	v.t.Helper()
	if m, err := v.Receive(); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		v.t.Fatalf("expected the connection to close and got %q, %v", m, err)
	}
}
