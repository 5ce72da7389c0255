// Package capture reads a TradeCaptureReport, has it decided, and writes its TradeCaptureReportAck.
//
// A report is booked as its sender meant it, or not at all. One that is not valid FIX is rejected with a session
// Reject. One that is valid, but means something that the gateway does not book, is refused in an ack with
// BAD_TRADE_TYPE.
//
// table.go says how each field is treated. This package checks whatever it can without the market. The rest goes to the
// core as a claim.Claim, so that it is checked against the same market that the report is decided with.
package capture

import (
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// Answer decides a TradeCaptureReport and appends the fields of its TradeCaptureReportAck to ack.
//
// report is the message's body, from MsgType(35) up to CheckSum(10), and is not kept. Its header is ignored.
// If it is not valid FIX, Answer decides and appends nothing, and returns the reason for a session Reject.
// decide must pass the report through riskcore.Core.Prepare.
func Answer(
	ack, report []byte, venue market.VenueID, version fixwire.Version, decide func(riskcore.Report) riskcore.Decision,
) ([]byte, *fixwire.RejectReason) {
	d := decoder{version: version}
	d.report.Venue = venue
	refusal, invalid := d.decode(report)
	if invalid != nil {
		return ack, invalid
	}
	decision := riskcore.Decision{Reason: riskcore.BadTradeType, Detail: rejection.FromText(refusal)}
	if refusal == "" {
		decision = decide(d.report)
	}
	return appendAck(ack, &d.echo, d.report.Action, decision), nil
}
