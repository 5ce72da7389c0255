package capture

import (
	"cmp"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/support/latin1"
	"github.com/riskgate/riskgate/riskcore"
)

// noSymbol is FIX's value of Symbol(55) for an instrument that is named by its SecurityID(48).
const noSymbol = "[N/A]"

// echo has the values that an ack repeats from its report. They are in the venue's own bytes, because the venue's
// engine matches the two messages by them.
type echo struct {
	id, ref  string
	contract contractName
	// inLatin1 says that the venue wrote some value in Latin-1, and so expects the ack's text in Latin-1 too.
	inLatin1 bool
}

var execTypes = [...]enum.ExecType{
	riskcore.Register: enum.ExecType_TRADE,
	riskcore.Annul:    enum.ExecType_TRADE_CANCEL,
	riskcore.Correct:  enum.ExecType_TRADE_CORRECT,
}

// appendAck adds the fields of a TradeCaptureReportAck to a body. They are the same in both versions.
func appendAck(body []byte, e *echo, action riskcore.Action, decision riskcore.Decision) []byte {
	body = fixwire.Append(body, tag.TradeReportID, e.id)
	if action != riskcore.Register {
		body = fixwire.AppendInt(body, tag.TradeReportTransType, action)
		body = fixwire.Append(body, tag.TradeReportRefID, e.ref)
	}
	body = fixwire.Append(body, tag.Symbol, cmp.Or(e.contract.symbol, noSymbol))
	if !e.contract.hasSymbol() && e.contract.securityID != "" {
		body = fixwire.Append(body, tag.SecurityID, e.contract.securityID)
		if e.contract.source != "" {
			body = fixwire.Append(body, tag.SecurityIDSource, e.contract.source)
		}
	}
	if decision.Accepted() {
		body = fixwire.Append(body, tag.ExecType, execTypes[action])
		body = fixwire.Append(body, tag.TrdRptStatus, enum.TrdRptStatus_ACCEPTED)
		return fixwire.AppendInt(body, tag.SecondaryTradeReportID, decision.Registration)
	}
	body = fixwire.Append(body, tag.ExecType, enum.ExecType_REJECTED)
	body = fixwire.Append(body, tag.TrdRptStatus, enum.TrdRptStatus_REJECTED)
	body = fixwire.Append(body, tag.TradeReportRejectReason, rejectReason(decision.Reason))
	text := decision.String()
	if e.inLatin1 {
		text = latin1.Encode(text)
	}
	return fixwire.Append(body, tag.Text, text)
}

// rejectReason returns the value of TradeReportRejectReason(751) for one of the core's reasons.
func rejectReason(reason riskcore.Reason) enum.TradeReportRejectReason {
	switch reason {
	case riskcore.UnknownAccount, riskcore.PartyMismatch, riskcore.MemberSuspended, riskcore.ReduceOnly,
		riskcore.AccountNotEnabled:
		return enum.TradeReportRejectReason_INVALID_PARTY_ONFORMATION
	case riskcore.UnknownContract, riskcore.ContractClosed:
		return enum.TradeReportRejectReason_UNKNOWN_INSTRUMENT
	case riskcore.VenueNotAuthorised:
		return enum.TradeReportRejectReason_UNAUTHORIZED_TO_REPORT_TRADES
	case riskcore.BadTradeType:
		return enum.TradeReportRejectReason_INVALID_TRADE_TYPE
	}
	return enum.TradeReportRejectReason_OTHER
}
