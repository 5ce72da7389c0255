package fix

import (
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// FuzzSession sends a logged-on session a script, one message a line, and requires that the
// gateway then closes the connection and accepts the venue's next one. A line is a message type and
// fields, which get a header and a right checksum; or, after "!", a whole body; or, after "~", raw bytes.
func FuzzSession(f *testing.F) {
	slow.Skip(f)
	for _, script := range []string{
		"AE|" + trade("T1") + "\n2|7=1|16=0|\n1|112=x|\n5|",
		"4|123=Y|36=9|\n4|36=1|\nA|98=0|108=1|141=Y|\n0|",
		"!35=AE|34=7|49=BVC|56=CRCC|52=x|" + possDup + "\n!35=0|34=1|49=SEN|56=CRCC|",
		"~8=FIX.4.4|9=|\nD|212=5|213=a|b|c|\nj|58=no|\n3|45=1|",
	} {
		f.Add(script)
	}
	h := startHarness(f, func(c *Config) {
		c.Decide = func(riskcore.Report) riskcore.Decision { return riskcore.Decision{Registration: 1} }
	})
	f.Fuzz(func(t *testing.T, script string) {
		v := venuetest.LogOn(t, h.address, "BVC", 1, "141=Y|")
		expectTrading(v)
		var out strings.Builder
		for line := range strings.SplitSeq(script, "\n") {
			if raw, ok := strings.CutPrefix(line, "~"); ok {
				out.WriteString(venuetest.Wire(raw))
			} else if body, ok := strings.CutPrefix(line, "!"); ok {
				out.WriteString(frameBody(body))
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
			}
			if err != nil {
				return
			}
		}
	})
}
