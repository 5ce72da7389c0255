package capture

import (
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/riskcore"
)

var execTypes = [...]enum.ExecType{
	riskcore.Register: enum.ExecType_TRADE,
	riskcore.Annul:    enum.ExecType_TRADE_CANCEL,
	riskcore.Correct:  enum.ExecType_TRADE_CORRECT,
}

// appendAck adds the fields of a TradeCaptureReportAck to a body. It has no repeating
// group, and must not get one: the engine corrupts groups when it resends.
func appendAck(body []byte, r *riskcore.Report, d riskcore.Decision) []byte {
	body = fixwire.Append(body, tag.TradeReportID, r.ID)
	if r.Action != riskcore.Register {
		body = fixwire.AppendInt(body, tag.TradeReportTransType, r.Action)
		body = fixwire.Append(body, tag.TradeReportRefID, r.Ref)
	}
	body = fixwire.Append(body, tag.Symbol, r.Symbol)
	if d.Accepted() {
		body = fixwire.Append(body, tag.ExecType, execTypes[r.Action])
		body = fixwire.Append(body, tag.TrdRptStatus, enum.TrdRptStatus_ACCEPTED)
		return fixwire.AppendInt(body, tag.SecondaryTradeReportID, d.Registration)
	}
	body = fixwire.Append(body, tag.ExecType, enum.ExecType_REJECTED)
	body = fixwire.Append(body, tag.TrdRptStatus, enum.TrdRptStatus_REJECTED)
	body = fixwire.Append(body, tag.TradeReportRejectReason, rejectReason(d.Reason))
	return fixwire.Append(body, tag.Text, d.String())
}

func rejectReason(reason riskcore.Reason) enum.TradeReportRejectReason {
	switch reason {
	case riskcore.UnknownAccount, riskcore.PartyMismatch, riskcore.MemberSuspended, riskcore.ReduceOnly, riskcore.AccountNotEnabled:
		return enum.TradeReportRejectReason_INVALID_PARTY_ONFORMATION
	case riskcore.UnknownContract, riskcore.ContractClosed:
		return enum.TradeReportRejectReason_UNKNOWN_INSTRUMENT
	case riskcore.VenueNotAuthorised:
		return enum.TradeReportRejectReason_UNAUTHORIZED_TO_REPORT_TRADES
	case badTradeType:
		return enum.TradeReportRejectReason_INVALID_TRADE_TYPE
	}
	return enum.TradeReportRejectReason_OTHER
}
