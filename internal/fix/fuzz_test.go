package fix

import (
	"errors"
	"io"
	"net"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/fix/venue"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
)

// FuzzReport requires that whatever the decoder takes for a report is one that it would read the same way again.
func FuzzReport(f *testing.F) {
	for _, fields := range []string{trade("T1"), "487=2|572=T0|541=20190415|917=20190117|" + trade("T1"), "354=3|355=a|b|" + trade("T1")} {
		f.Add([]byte(venuetest.Wire(fields)))
	}
	decode := func(t *testing.T, fields []byte) (riskcore.Report, bool) {
		body, err := filter(nil, append([]byte("35=AE\x0134=2\x01"), fields...))
		if err != nil {
			t.Fatal(err)
		}
		report, unsupported, flaw := decodeReport(fixwire.Frame(nil, body))
		if flaw != nil && flaw.rejection().Error() == "" {
			t.Fatal("a Reject has no text")
		}
		return report, flaw == nil && unsupported.Accepted()
	}
	f.Fuzz(func(t *testing.T, fields []byte) {
		report, ok := decode(t, fields)
		if !ok || len(report.Buyer.Member) > maxValueBytes || len(report.Seller.Member) > maxValueBytes {
			return
		}
		if again, ok := decode(t, venue.AppendReport(nil, &report)); !ok || !reflect.DeepEqual(again, report) {
			t.Fatalf("%+v came back as %+v", report, again)
		}
	})
}

// FuzzGuardAndEngine sends a logged-on session a script, a message to a line, and requires that the
// gateway then lets go of the connection and takes the venue's next one. A line is a message type and
// fields, which get a header and a right checksum; or, after "!", a whole body; or, after "~", raw bytes.
func FuzzGuardAndEngine(f *testing.F) {
	for _, script := range []string{
		"AE|" + trade("T1") + "\n2|7=1|16=0|\n1|112=x|\n5|",
		"4|123=Y|36=9|\n4|36=1|\nA|98=0|108=1|141=Y|\n0|",
		"!35=AE|34=7|49=BVC|56=CRCC|52=x|" + possDup + "\n!35=0|34=1|49=SEN|56=CRCC|",
		"~8=FIX.4.4|9=|\nD|212=5|213=a|b|c|\nj|58=no|\n3|45=1|",
	} {
		f.Add(script)
	}
	r := startRig(f, func(c *Config) {
		c.Decide = func(riskcore.Report) riskcore.Decision { return riskcore.Decision{Registration: 1} }
	})
	f.Fuzz(func(t *testing.T, script string) {
		v := venuetest.LogOn(t, r.address, "BVC", 1, "141=Y|")
		expectTrading(v)
		var out strings.Builder
		for line := range strings.SplitSeq(script, "\n") {
			if raw, ok := strings.CutPrefix(line, "~"); ok {
				out.WriteString(venuetest.Wire(raw))
			} else if body, ok := strings.CutPrefix(line, "!"); ok {
				out.WriteString(seal(body))
			} else {
				msgType, fields, _ := strings.Cut(line, "|")
				out.WriteString(frame(msgType, v.Sequence, fields))
				v.Sequence++
			}
		}
		go func() {
			_, _ = io.WriteString(v, out.String()) // the gateway may hang up first
			_ = v.Conn.Conn.(*net.TCPConn).CloseWrite()
		}()
		for {
			_, err := v.Receive()
			if errors.Is(err, os.ErrDeadlineExceeded) || errors.Is(err, fixwire.ErrGarbled) {
				t.Fatal(err)
			} else if err != nil {
				return
			}
		}
	})
}
