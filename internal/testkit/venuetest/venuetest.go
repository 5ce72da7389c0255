// Package venuetest has venues for tests. Venue sends what a test tells it to, fails the test on any error, and takes
// fields with | in place of SOH. FailoverVenue keeps a session going across the nodes of a cluster.
package venuetest

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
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

// Dial connects as a venue. The connection is closed at the end of the test.
func Dial(t testing.TB, address string, id market.VenueID) *Venue {
	t.Helper()
	conn, err := venue.Dial(address, id, "CRCC")
	testkit.Must(t, err)
	return Wrap(t, conn)
}

// Wrap is like Dial, for a connection that is already open.
func Wrap(t testing.TB, conn *venue.Conn) *Venue {
	t.Cleanup(func() { _ = conn.Close() })
	return &Venue{conn, t}
}

// LogOn connects and logs on with a given sequence number and extra fields.
func LogOn(t testing.TB, address string, id market.VenueID, sequence int, extra string) *Venue {
	t.Helper()
	v := Dial(t, address, id)
	v.Sequence = sequence
	_, err := v.Logon(Wire(extra))
	testkit.Must(t, err)
	return v
}

// Say sends a message with the next sequence number.
func (v *Venue) Say(msgType enum.MsgType, fields string) {
	v.t.Helper()
	testkit.Must(v.t, v.Send(msgType, Wire(fields)))
}

// SayRaw sends bytes as they are.
func (v *Venue) SayRaw(text string) {
	v.t.Helper()
	_, err := v.Write([]byte(Wire(text)))
	testkit.Must(v.t, err)
}

// Report sends a report and returns its ack.
func (v *Venue) Report(r riskcore.Report) venue.Message {
	v.t.Helper()
	v.QueueReport(&r)
	testkit.Must(v.t, v.Flush())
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
	return slices.Clone(m)
}

// ExpectHangUp requires that the gateway closes the connection without sending another message.
func (v *Venue) ExpectHangUp() {
	v.t.Helper()
	if m, err := v.Receive(); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		v.t.Fatalf("expected the connection to close and got %q, %v", m, err)
	}
}
