package venue

import (
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// AppendReport adds the fields of a TradeCaptureReport to a body.
func AppendReport(body []byte, r *riskcore.Report) []byte {
	body = fixwire.Append(body, tag.TradeReportID, r.ID)
	body = fixwire.AppendInt(body, tag.TradeReportTransType, r.Action)
	if r.Ref != "" {
		body = fixwire.Append(body, tag.TradeReportRefID, r.Ref)
	}
	body = fixwire.Append(body, tag.PreviouslyReported, "N")
	body = fixwire.Append(body, tag.Symbol, r.Symbol)
	if r.Strike != "" {
		body = fixwire.Append(body, tag.StrikePrice, r.Strike)
	}
	if r.Maturity != 0 {
		body = fixwire.AppendTime(body, tag.MaturityDate, r.Maturity.Time(), fixwire.DateLayout)
	}
	if r.EndDate != 0 {
		body = fixwire.AppendTime(body, tag.EndDate, r.EndDate.Time(), fixwire.DateLayout)
	}
	body = fixwire.Append(body, tag.LastQty, r.Quantity)
	body = fixwire.Append(body, tag.LastPx, r.Price)
	body = fixwire.AppendTime(body, tag.TradeDate, r.TradeDate.Time(), fixwire.DateLayout)
	body = fixwire.AppendTime(body, tag.TransactTime, time.Now(), fixwire.TimestampLayout)
	body = fixwire.AppendInt(body, tag.NoSides, 2)
	body = appendSide(body, enum.Side_BUY, r.ID, r.Buyer)
	return appendSide(body, enum.Side_SELL, r.ID, r.Seller)
}

func appendSide(body []byte, kind enum.Side, order riskcore.ReportID, side riskcore.Side) []byte {
	body = fixwire.Append(body, tag.Side, kind)
	body = fixwire.Append(body, tag.OrderID, order)
	if side.Member != "" {
		body = fixwire.AppendInt(body, tag.NoPartyIDs, 1)
		body = fixwire.Append(body, tag.PartyID, side.Member)
		body = fixwire.Append(body, tag.PartyIDSource, enum.PartyIDSource_PROPRIETARY)
		body = fixwire.Append(body, tag.PartyRole, enum.PartyRole_EXECUTING_FIRM)
	}
	return fixwire.Append(body, tag.Account, side.Account)
}
