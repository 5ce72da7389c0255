package venue

import (
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// AppendReport adds the fields of a TradeCaptureReport to a body. The versions differ in the order of a side's fields.
func AppendReport(body []byte, version fixwire.Version, r *riskcore.Report) []byte {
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
	body = appendDate(body, tag.MaturityDate, r.Maturity)
	body = appendDate(body, tag.EndDate, r.EndDate)
	body = fixwire.Append(body, tag.LastQty, r.Quantity)
	body = fixwire.Append(body, tag.LastPx, r.Price)
	body = fixwire.AppendTime(body, tag.TradeDate, r.TradeDate.Time(), fixwire.DateLayout)
	if len(r.Legs) > 0 {
		body = fixwire.Append(body, tag.MultiLegReportingType, enum.MultiLegReportingType_MULTI_LEG_SECURITY)
		body = fixwire.AppendInt(body, tag.NoLegs, len(r.Legs))
		for i := range r.Legs {
			body = appendLeg(body, &r.Legs[i])
		}
	}
	body = fixwire.AppendTime(body, tag.TransactTime, time.Now(), fixwire.TimestampLayout)
	body = fixwire.AppendInt(body, tag.NoSides, 2)
	body = appendSide(body, version, enum.Side_BUY, r.ID, r.Buyer)
	return appendSide(body, version, enum.Side_SELL, r.ID, r.Seller)
}

// appendDate adds a date field, unless the date is zero.
func appendDate(body []byte, t quickfix.Tag, date market.Date) []byte {
	if date == 0 {
		return body
	}
	return fixwire.AppendTime(body, t, date.Time(), fixwire.DateLayout)
}

func appendLeg(body []byte, leg *riskcore.Leg) []byte {
	body = fixwire.Append(body, tag.LegSymbol, leg.Symbol)
	body = appendDate(body, tag.LegMaturityDate, leg.Maturity)
	if leg.Strike != "" {
		body = fixwire.Append(body, tag.LegStrikePrice, leg.Strike)
	}
	side := enum.Side_BUY
	if leg.Sold {
		side = enum.Side_SELL
	}
	body = fixwire.Append(body, tag.LegSide, side)
	body = fixwire.Append(body, tag.LegQty, leg.Quantity)
	body = appendDate(body, tag.LegSettlDate, leg.EndDate)
	return fixwire.Append(body, tag.LegLastPx, leg.Price)
}

func appendSide(
	body []byte, version fixwire.Version, direction enum.Side, order riskcore.ReportID, side riskcore.Side,
) []byte {
	body = fixwire.Append(body, tag.Side, direction)
	if version == fixwire.FIX44 {
		body = fixwire.Append(body, tag.OrderID, order)
	}
	if side.Member != "" {
		body = fixwire.AppendInt(body, tag.NoPartyIDs, 1)
		body = fixwire.Append(body, tag.PartyID, side.Member)
		body = fixwire.Append(body, tag.PartyIDSource, enum.PartyIDSource_PROPRIETARY)
		body = fixwire.Append(body, tag.PartyRole, enum.PartyRole_EXECUTING_FIRM)
	}
	body = fixwire.Append(body, tag.Account, side.Account)
	if version == fixwire.FIX50SP2 {
		body = fixwire.Append(body, tag.OrderID, order)
	}
	return body
}
