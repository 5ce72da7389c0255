package capture

import (
	"cmp"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// decoder reads one TradeCaptureReport in one pass. The fields may come in any order, so the kind of report, and with
// it the scopes that apply, is known only at the end. Until then the decoder keeps its findings by scope.
type decoder struct {
	version fixwire.Version
	report  riskcore.Report
	echo    echo

	rejects  [scopeCount]*fixwire.RejectReason // the first cause for a session Reject in each scope
	refusals [scopeCount]string                // the first cause for BAD_TRADE_TYPE in each scope
	claims   claimList
	seen     tagSet // the fields read so far, of those that a report may have only once
	groups   groupCounter

	action actionDecoder
	sides  sideDecoder
	legs   legDecoder

	partyCount int
	partyID    string // the party that the next role is about
	eventType  string // the EventType(865) that the next EventDate(866) is about

	clearingDate, originalDate market.Date
	startCash, endCash         market.Numeral
}

// reject records that a field is not valid FIX. It will count only if the scope turns out to apply.
func (d *decoder) reject(s scope, kind fixwire.RejectKind, t quickfix.Tag) {
	if d.rejects[s] == nil {
		d.rejects[s] = kind.At(t)
	}
}

// refuse records why the gateway cannot book the report. It will count only if the scope turns out to apply.
func (d *decoder) refuse(s scope, why string) { d.refusals[s] = cmp.Or(d.refusals[s], why) }

// decode sets d.report and d.echo from a message. If the report must not go to the core, it returns either the text of
// a refusal or the reason for a session Reject. A reason takes precedence.
func (d *decoder) decode(message []byte) (refusal string, invalid *fixwire.RejectReason) {
	whole := string(message) // All the report's strings share this one copy.
	for t, value := range fixwire.Fields(message) {
		if t == fixwire.BadTag {
			return "", fixwire.NoTag.At(t)
		}
		if t >= tagLimit || fieldsByTag[t] == nil {
			continue
		}
		f := fieldsByTag[t]
		if f.beginsEntry {
			d.beginEntry(f.parent)
		}
		switch f.class {
		case isIgnored:
		case isCount:
			d.readCount(f.counts, value)
		default:
			start := cap(message) - cap(value) // The value is a slice of the message.
			d.decodeField(f, whole[start:start+len(value)])
		}
		if d.rejects[everyReport] != nil {
			return "", d.rejects[everyReport]
		}
	}
	d.checkWhole()
	return d.applyScopes()
}

// decodeField handles a field that is neither ignored nor a count.
func (d *decoder) decodeField(f *field, value string) {
	switch {
	case value == "":
		if f.needsValue {
			d.reject(f.scope, fixwire.Empty, f.tag)
		}
	case len(value) > fixwire.MaxValueBytes:
		d.reject(f.scope, fixwire.TooLong, f.tag)
	case f.scope == spread && d.legs.count == 0:
		d.reject(spread, fixwire.Missing, tag.LegSymbol)
	case f.class == isRead:
		d.read(f, value)
	case f.class == isAction:
		d.readAction(f, value)
	case f.class == isChecked:
		d.check(f, f.topic, f.parse(value))
	case f.class == isAssumed && !isOneOf(value, f.allowed):
		d.refuse(f.scope, f.refusal)
	}
}

// check records the claim that a field's value makes on a topic, or else what is wrong with the value.
func (d *decoder) check(f *field, topic claim.Topic, value parsedValue) {
	if value.isClaim {
		d.addClaim(f.scope, f, claim.Claim{Topic: topic, Text: value.text, Date: value.from, Until: value.until})
	}
	if value.isUnsupported {
		d.refuse(f.scope, f.refusal)
	}
	d.checkForm(f, !value.isMalformed)
}

// checkForm rejects a field unless it is well formed.
func (d *decoder) checkForm(f *field, isWellFormed bool) {
	if !isWellFormed {
		d.reject(f.scope, fixwire.Malformed, f.tag)
	}
}

// rejectRepeat adds a field to seen, and rejects it if it was there already.
func (d *decoder) rejectRepeat(seen *tagSet, f *field) {
	if seen.has(f.tag) {
		d.reject(f.scope, fixwire.Repeated, f.tag)
	}
	seen.add(f.tag)
}

// require rejects the first of the tags that is not in seen.
func (d *decoder) require(s scope, seen *tagSet, tags ...quickfix.Tag) {
	for _, t := range tags {
		if !seen.has(t) {
			d.reject(s, fixwire.Missing, t)
		}
	}
}

// requiredTags has the fields that a report must have in each version, beside its contract and its sides.
// FIX 4.4 requires more than the gateway needs.
var requiredTags = [...][]quickfix.Tag{
	fixwire.FIX44: {
		tag.TradeReportID, tag.PreviouslyReported, tag.LastQty, tag.LastPx, tag.TradeDate, tag.TransactTime,
	},
	fixwire.FIX50SP2: {tag.TradeReportID, tag.LastQty, tag.LastPx, tag.TradeDate},
}

// checkWhole makes the checks that need every field to have been read.
func (d *decoder) checkWhole() {
	d.require(everyReport, &d.seen, requiredTags[d.version]...)
	d.report.Symbol = d.symbolOf(&d.echo.contract, reportNameFields)
	d.endLeg()
	d.finishSides()
	d.closeGroups(d.groups.open)
	d.finishAction()
	if d.clearingDate != 0 && d.clearingDate != d.report.TradeDate {
		d.refuse(anyTrade, "ClearingBusinessDate(715) must be the TradeDate(75): a trade is cleared on its own day")
	}
	if d.originalDate != 0 && d.originalDate != d.report.TradeDate {
		d.refuse(everyReport, "OrigTradeDate(1125) must be the TradeDate(75): only the day's own trades can be changed")
	}
	// If a repo's two amounts of cash differ, they show whether it was wrongly reported at its opening price.
	if d.startCash.Valid() && d.endCash.Valid() && !d.startCash.Equal(d.endCash) {
		d.check(fieldsByTag[tag.StartCash], claim.OpeningCash, asNumber(string(d.startCash)))
	}
	if d.legs.reportingType == singleLeg && d.report.Action != riskcore.Register {
		d.addClaim(everyReport, fieldsByTag[tag.MultiLegReportingType], claim.Claim{Topic: claim.OneLeg})
	}
}

// applyScopes finds the scopes that apply to the report, gives the report their claims, and returns what decode does.
func (d *decoder) applyScopes() (refusal string, invalid *fixwire.RejectReason) {
	applies := [scopeCount]bool{
		everyReport: true,
		anyTrade:    d.report.Action != riskcore.Annul,
		newTrade:    d.report.Action == riskcore.Register,
	}
	if applies[anyTrade] {
		applies[spread] = d.finishLegs()
		applies[outright] = !applies[spread]
	}
	d.report.Claims = d.applicableClaims(&applies)
	for s := range scopeCount {
		if applies[s] {
			invalid = cmp.Or(invalid, d.rejects[s])
			refusal = cmp.Or(refusal, d.refusals[s])
		}
	}
	// A refusal of the terms goes to the core as a claim, since a repeat must get its first answer, and only the core
	// knows whether the report is a repeat. A refusal in the scope everyReport, such as that of an unclear action, is
	// made here: that report may be meant to take back the trade that has its id, so it must not pass for a repeat.
	if refusal != "" {
		d.report.Claims = []claim.Claim{{Topic: claim.Unsupported, Text: refusal}}
	}
	return d.refusals[everyReport], invalid
}
