// Package capture reads a TradeCaptureReport, has it decided, and writes its TradeCaptureReportAck.
//
// A report is booked as its sender meant it, or refused. table.go says what becomes of each field. What a field means
// by itself is settled here. What depends on the market goes to the core as a claim.Claim, so that it is checked
// against the same market that the report is decided with.
package capture

import (
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// Answer decides a TradeCaptureReport and appends the fields of its TradeCaptureReportAck to ack.
//
// report is the message's body, from MsgType(35) up to CheckSum(10), and is not kept. Its header is not looked at.
// If it is not a valid message, nothing is decided or appended, and the reason for a session Reject is returned.
// decide must pass the report through riskcore.Core.Conform.
func Answer(ack, report []byte, venue market.VenueID, version fixwire.Version,
	decide func(riskcore.Report) riskcore.Decision) ([]byte, *fixwire.RejectReason) {
	d := decoder{version: version}
	d.report.Venue = venue
	verdict := d.decode(report)
	if verdict.invalid != nil {
		return ack, verdict.invalid
	}
	decision := riskcore.Decision{Reason: riskcore.BadTradeType, Detail: rejection.FromText(verdict.refusal)}
	if verdict.refusal == "" {
		decision = decide(d.report)
	}
	return appendAck(ack, &d.echo, d.report.Action, decision), nil
}
