// Package capture reads a TradeCaptureReport, has it decided, and writes its TradeCaptureReportAck.
package capture

import (
	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// Answer decides a TradeCaptureReport and appends the fields of its TradeCaptureReportAck to ack.
// If the message is not a valid one, nothing is decided, and the reason for a session Reject is returned.
func Answer(ack, report []byte, venue market.VenueID, _ fixwire.Version,
	decide func(riskcore.Report) riskcore.Decision) ([]byte, *fixwire.RejectReason) {
	r, decision, invalid := decodeReport(report)
	if invalid != nil {
		return ack, invalid
	}
	r.Venue = venue
	if decision.Accepted() {
		decision = decide(r)
	}
	return appendAck(ack, &r, decision), nil
}
