package capture

import (
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// actionHint is what the value of a field says of a report's action: whether the report is a new trade, an annulment
// or a correction. Four fields can give a hint, and they must agree.
type actionHint struct {
	action   riskcore.Action
	strength hintStrength
}

// actionHints gives the hint of each value that a field may have.
type actionHints map[string]actionHint

type hintStrength uint8

const (
	neutral  hintStrength = iota // The value goes with any action, as "submit" and "trade" do.
	weak                         // The value is too vague to decide the action, but contradicts any other.
	decisive                     // The value decides the action.
)

var (
	registers      = actionHint{riskcore.Register, decisive}
	annuls         = actionHint{riskcore.Annul, decisive}
	corrects       = actionHint{riskcore.Correct, decisive}
	fitsAnnulment  = actionHint{riskcore.Annul, weak}
	fitsCorrection = actionHint{riskcore.Correct, weak}
	fitsAnyAction  = actionHint{strength: neutral}
)

// actionDecoder has the strongest hint so far.
type actionDecoder struct {
	actionHint
	from    *field // the first field that gave a hint so strong
	refused bool   // A value was unknown, or two hints disagreed.
}

func (d *decoder) readAction(f *field, value string) {
	d.rejectRepeat(&d.seen, f)
	soFar := &d.action
	hint, known := f.hints[withoutLeadingZeros(value)]
	switch {
	case !known:
		soFar.refused = true
		d.refuse(everyReport, f.refusal)
		_, isInteger := fixwire.Number(strings.TrimPrefix(value, "-"))
		d.checkForm(f, isInteger || f.tag != tag.TradeReportTransType)
	case hint.strength == neutral:
	case soFar.from != nil && hint.action != soFar.action:
		soFar.refused = true
		d.refuse(everyReport, f.label+" contradicts "+soFar.from.label)
	case hint.strength > soFar.strength:
		soFar.actionHint = hint
		soFar.from = f
	}
}

// finishAction sets the report's action, if the hints decide one and TradeReportRefID(572) agrees with it.
func (d *decoder) finishAction() {
	switch hint := &d.action; {
	case hint.refused:
	case hint.strength == weak:
		d.refuse(everyReport, hint.from.label+" does not annul or correct a trade without TradeReportTransType(487)")
	case hint.action != riskcore.Register && d.report.Ref == "":
		d.reject(everyReport, fixwire.Missing, tag.TradeReportRefID)
	case hint.action == riskcore.Register && d.report.Ref != "":
		d.refuse(newTrade, "TradeReportRefID(572) refers to another report, but nothing says to annul or correct it")
	default:
		d.report.Action = hint.action
	}
}
