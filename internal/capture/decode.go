package capture

import (
	"cmp"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/latin1"
	"github.com/riskgate/riskgate/riskcore"
)

// verdict is what keeps a report from being decided. It is the zero value if nothing does.
type verdict struct {
	invalid *fixwire.RejectReason // answered with a session Reject
	refusal string                // answered with an ack, as the detail of BAD_TRADE_TYPE
}

func invalid(kind fixwire.RejectKind, t quickfix.Tag) *fixwire.RejectReason {
	return &fixwire.RejectReason{Kind: kind, Tag: t}
}

// add keeps the first verdict of each sort.
func (v *verdict) add(other verdict) {
	v.invalid = cmp.Or(v.invalid, other.invalid)
	v.refusal = cmp.Or(v.refusal, other.refusal)
}

// decoder reads one TradeCaptureReport in one pass. Its fields may come in any order, so what a report is, and with it
// which scopes apply, is only known at the end. Until then verdicts and claims are kept by scope.
type decoder struct {
	version fixwire.Version
	report  riskcore.Report
	echo    echo

	verdicts [scopes]verdict
	claims   claimList
	seen     tagSet // the fields that are read once in a report
	groups   groupCounter

	action actionDecoder
	sides  sideDecoder
	legs   legDecoder

	parties int
	party   string // the id that the next role is about
	event   string // the EventType(865) that the next date is about

	clearingDate, originalDate market.Date
	startCash, endCash         market.Numeral
}

func (d *decoder) reject(s scope, kind fixwire.RejectKind, t quickfix.Tag) {
	if d.verdicts[s].invalid == nil {
		d.verdicts[s].invalid = invalid(kind, t)
	}
}

func (d *decoder) refuse(s scope, why string) { d.verdicts[s].add(verdict{refusal: why}) }

// decode sets d.report and d.echo.
func (d *decoder) decode(message []byte) verdict {
	whole := string(message) // All the report's text shares this one copy.
	for t, value := range fixwire.Fields(message) {
		if t == fixwire.BadTag {
			return verdict{invalid: invalid(fixwire.NoTag, t)}
		}
		if t >= tagLimit || fields[t] == nil {
			continue
		}
		f := fields[t]
		if f.begins {
			d.beginEntry(f.parent)
		}
		switch f.class {
		case changesNoTerm:
		case isCount:
			d.verdicts[everyReport].add(verdict{invalid: d.groups.declare(f.counts, value)})
		default:
			start := cap(message) - cap(value) // The value is a slice of the message.
			d.take(f, whole[start:start+len(value)])
		}
		if d.verdicts[everyReport].invalid != nil {
			return d.verdicts[everyReport]
		}
	}
	return d.finish()
}

func (d *decoder) beginEntry(g *group) {
	switch g.count {
	case tag.NoSides:
		d.closeSide()
	case tag.NoLegs:
		d.closeLeg()
		d.openLeg()
	}
	d.verdicts[everyReport].add(verdict{invalid: d.groups.beginEntry(g)})
}

// take handles a field that is not passed over.
func (d *decoder) take(f *field, value string) {
	switch {
	case value == "":
		if f.needsValue {
			d.reject(f.scope, fixwire.Empty, f.tag)
		}
	case len(value) > fixwire.MaxValueBytes:
		d.reject(f.scope, fixwire.TooLong, f.tag)
	case f.scope == spread && d.legs.count == 0:
		d.reject(spread, fixwire.Missing, tag.LegSymbol)
	case f.class == isAssumed:
		if !isOneOf(value, f.allowed) {
			d.refuse(f.scope, f.refusal)
		}
	case f.class == isChecked:
		d.check(f, f.topic, f.reading, value)
	default:
		d.read(f, value)
	}
}

// check makes the claim that a field's value stands for.
func (d *decoder) check(f *field, topic claim.Topic, r reading, value string) {
	c, meaning := r(value)
	switch meaning {
	case claims:
		c.Topic = topic
		d.claim(f, c)
	case unsupported:
		d.refuse(f.scope, f.refusal)
	case malformed:
		d.reject(f.scope, fixwire.Malformed, f.tag)
	case saysNothing:
	}
}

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
		d.event = withoutLeadingZeros(value)
	case tag.EventDate:
		d.readEventDate(f, value)
	case tag.StartCash:
		d.startCash = market.Numeral(value)
	case tag.EndCash:
		d.endCash = market.Numeral(value)
	default:
		d.readOnce(f, value)
	}
}

// readOnce reads a field that a report, or a leg, may have only once.
func (d *decoder) readOnce(f *field, value string) {
	seen := &d.seen
	if f.scope == spread {
		seen = &d.legs.seen
	}
	switch {
	case !seen.add(f.tag):
		d.reject(f.scope, fixwire.Repeated, f.tag)
	case f.scope == spread && !d.readLeg(f, value), f.scope != spread && !d.readTerm(f, value):
		d.reject(f.scope, fixwire.Malformed, f.tag)
	}
}

// readTerm reports whether the value is well formed.
func (d *decoder) readTerm(f *field, value string) (ok bool) {
	r := &d.report
	ok = true
	switch f.tag {
	case tag.TradeReportID:
		d.echo.id = value
		r.ID = riskcore.ReportID(d.text(value))
	case tag.TradeReportRefID:
		d.echo.ref = value
		r.Ref = riskcore.ReportID(d.text(value))
	case tag.TradeReportTransType, tag.TradeReportType, tag.ExecType, tag.ExecTransType:
		ok = d.readAction(f, value)
	case tag.PreviouslyReported:
		ok = value == "Y" || value == "N"
	case tag.Symbol:
		d.echo.name.symbol = value
	case tag.SecurityID:
		d.echo.name.securityID = value
	case tag.SecurityIDSource:
		d.echo.name.source = value
	case tag.LastQty:
		r.Quantity, ok = readNumeral(value)
	case tag.LastPx:
		r.Price, ok = readNumeral(value)
	case tag.StrikePrice:
		r.Strike, ok = readNumeral(value)
	case tag.TradeDate:
		r.TradeDate, ok = readDate(value)
	case tag.MaturityDate:
		r.Maturity, ok = readDate(value)
	case tag.EndDate:
		r.EndDate, ok = readDate(value)
	case tag.ClearingBusinessDate:
		d.clearingDate, ok = readDate(value)
	case tag.OrigTradeDate:
		d.originalDate, ok = readDate(value)
	case tag.TransactTime:
		_, ok = fixwire.ParseTimestamp(value)
	case tag.MultiLegReportingType:
		d.legs.reportingType = withoutLeadingZeros(value)
	}
	return ok
}

func readNumeral(value string) (market.Numeral, bool) {
	return market.Numeral(value), market.Numeral(value).Valid()
}

// text returns an id in UTF-8.
func (d *decoder) text(value string) string {
	decoded := latin1.Decode(value)
	if len(decoded) != len(value) {
		d.echo.inLatin1 = true
	}
	return decoded
}

// readEventDate reads the first and last day of a swap. Other events are those of a security's life.
func (d *decoder) readEventDate(f *field, value string) {
	const swapStart, swapEnd = "8", "9"
	switch d.event {
	case swapStart:
		d.check(f, claim.Starts, asDate, value)
	case swapEnd:
		d.check(f, claim.Ends, asDate, value)
	}
}

// required has the fields that a report cannot do without, beside its contract and its sides.
// FIX 4.4 asks for more than the gateway needs.
var required = [...][]quickfix.Tag{
	fixwire.FIX44: {
		tag.TradeReportID, tag.PreviouslyReported, tag.LastQty, tag.LastPx, tag.TradeDate, tag.TransactTime,
	},
	fixwire.FIX50SP2: {tag.TradeReportID, tag.LastQty, tag.LastPx, tag.TradeDate},
}

func (d *decoder) finish() verdict {
	for _, t := range required[d.version] {
		if !d.seen.has(t) {
			d.reject(everyReport, fixwire.Missing, t)
		}
	}
	d.report.Symbol = d.nameContract(&d.echo.name, reportName)
	d.closeLeg()
	d.finishSides()
	d.verdicts[everyReport].add(verdict{invalid: d.groups.close(d.groups.open)})
	d.finishAction()
	d.finishDates()
	d.finishCash()
	if d.legs.reportingType == singleLeg && d.report.Action != riskcore.Register {
		d.claim(fields[tag.MultiLegReportingType], claim.Claim{Topic: claim.OneLeg})
	}

	applies := [scopes]bool{
		everyReport: true,
		anyTrade:    d.report.Action != riskcore.Annul,
		newTrade:    d.report.Action == riskcore.Register,
	}
	if applies[anyTrade] {
		applies[spread] = d.finishLegs()
		applies[outright] = !applies[spread]
	}
	d.report.Claims = d.finishClaims(&applies)
	var v verdict
	for s := range scopes {
		if applies[s] {
			v.add(d.verdicts[s])
		}
	}
	// The core makes a refusal that is for the terms, since only it knows whether the report has an answer already.
	// A report whose very action is refused is no repeat: it may be meant to take back the trade that has its id.
	if v.refusal != "" && d.verdicts[everyReport].refusal == "" {
		d.report.Claims = []claim.Claim{{Topic: claim.Unsupported, Text: v.refusal}}
		v.refusal = ""
	}
	return v
}

func (d *decoder) finishDates() {
	if d.clearingDate != 0 && d.clearingDate != d.report.TradeDate {
		d.refuse(anyTrade, "ClearingBusinessDate(715) must be the TradeDate(75): a trade is cleared on its own day")
	}
	if d.originalDate != 0 && d.originalDate != d.report.TradeDate {
		d.refuse(everyReport, "OrigTradeDate(1125) must be the TradeDate(75): only the day's own trades can be changed")
	}
}

// finishCash claims that a repo is not reported at its opening price, where its two amounts of cash can show that.
func (d *decoder) finishCash() {
	if d.startCash.Valid() && d.endCash.Valid() && !d.startCash.Equal(d.endCash) {
		d.check(fields[tag.StartCash], claim.OpeningCash, asNumber, string(d.startCash))
	}
}
