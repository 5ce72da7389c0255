package capture

import (
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/latin1"
	"github.com/riskgate/riskgate/riskcore"
)

// read stores a term of the trade, which is a field of the class isRead.
func (d *decoder) read(f *field, value string) {
	switch f.tag {
	case tag.Side, tag.OrderID, tag.Account, tag.SideLastQty, tag.SideMultiLegReportingType,
		tag.TradeAllocIndicator, tag.AllocAccount:
		d.readSide(f, value)
	case tag.PartyID, tag.RootPartyID, tag.NestedPartyID, tag.Nested2PartyID:
		d.readPartyID(f, value)
	case tag.PartyRole, tag.RootPartyRole, tag.NestedPartyRole, tag.Nested2PartyRole:
		d.readPartyRole(f, value)
	case tag.EventType:
		d.eventType = withoutLeadingZeros(value)
	case tag.EventDate:
		d.readEventDate(f, value)
	case tag.StartCash:
		d.startCash = market.Numeral(value)
	case tag.EndCash:
		d.endCash = market.Numeral(value)
	default:
		if f.scope == spread {
			d.readLeg(f, value)
		} else {
			d.readTopLevel(f, value)
		}
	}
}

// readTopLevel reads a field that is in no repeating group, and so may come only once.
func (d *decoder) readTopLevel(f *field, value string) {
	d.rejectRepeat(&d.seen, f)
	r := &d.report
	switch f.tag {
	case tag.TradeReportID:
		d.echo.id = value
		r.ID = riskcore.ReportID(d.toUTF8(value))
	case tag.TradeReportRefID:
		d.echo.ref = value
		r.Ref = riskcore.ReportID(d.toUTF8(value))
	case tag.PreviouslyReported:
		d.checkForm(f, value == "Y" || value == "N")
	case tag.Symbol:
		d.echo.contract.symbol = value
	case tag.SecurityID:
		d.echo.contract.securityID = value
	case tag.SecurityIDSource:
		d.echo.contract.source = value
	case tag.LastQty:
		r.Quantity = d.numeral(f, value)
	case tag.LastPx:
		r.Price = d.numeral(f, value)
	case tag.StrikePrice:
		r.Strike = d.numeral(f, value)
	case tag.TradeDate:
		r.TradeDate = d.date(f, value)
	case tag.MaturityDate:
		r.Maturity = d.date(f, value)
	case tag.EndDate:
		r.EndDate = d.date(f, value)
	case tag.ClearingBusinessDate:
		d.clearingDate = d.date(f, value)
	case tag.OrigTradeDate:
		d.originalDate = d.date(f, value)
	case tag.TransactTime:
		_, ok := fixwire.ParseTimestamp(value)
		d.checkForm(f, ok)
	case tag.MultiLegReportingType:
		d.legs.reportingType = withoutLeadingZeros(value)
	}
}

// readEventDate reads the first or the last day of a swap. Other events belong to a security's life, and are ignored.
func (d *decoder) readEventDate(f *field, value string) {
	const swapStart, swapEnd = "8", "9"
	switch d.eventType {
	case swapStart:
		d.check(f, claim.Starts, asDate(value))
	case swapEnd:
		d.check(f, claim.Ends, asDate(value))
	}
}

// numeral returns a field's value as a number, and rejects the field if it is not one.
func (d *decoder) numeral(f *field, value string) market.Numeral {
	n := market.Numeral(value)
	d.checkForm(f, n.Valid())
	return n
}

// date returns a field's value as a date, and rejects the field if it is not one.
func (d *decoder) date(f *field, value string) market.Date {
	date, ok := parseDate(value)
	d.checkForm(f, ok)
	return date
}

// toUTF8 returns an id in UTF-8, and remembers for the ack if the venue wrote it in Latin-1.
func (d *decoder) toUTF8(value string) string {
	decoded := latin1.Decode(value)
	if len(decoded) != len(value) {
		d.echo.inLatin1 = true
	}
	return decoded
}
