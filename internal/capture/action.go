package capture

import (
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// This file works out whether a report is a new trade, an annulment or a correction. Four fields can say so.

// saying is what one value of such a field says.
type saying struct {
	action   riskcore.Action
	strength strength
}

type strength uint8

const (
	neutral strength = iota // It goes with any action, as "submit" and "trade" do.
	agrees                  // It is too loose to give the action, but it goes with no other.
	states                  // It gives the action.
)

// sayingOf returns false for a value that means no trade, or not yet, or something else than the three actions.
func sayingOf(t quickfix.Tag, value string) (s saying, known bool) {
	type key struct {
		tag   quickfix.Tag
		value string
	}
	switch (key{t, withoutLeadingZeros(value)}) {
	case key{tag.TradeReportType, "0"}, key{tag.ExecType, "F"}, key{tag.ExecType, "0"}, key{tag.ExecTransType, "0"}:
		return saying{strength: neutral}, true
	case key{tag.TradeReportTransType, "0"}:
		return saying{riskcore.Register, states}, true
	case key{tag.TradeReportTransType, "1"}, key{tag.TradeReportType, "6"}, key{tag.TradeReportType, "7"},
		key{tag.ExecType, "H"}:
		return saying{riskcore.Annul, states}, true
	case key{tag.TradeReportTransType, "2"}, key{tag.TradeReportType, "5"}, key{tag.ExecType, "G"}:
		return saying{riskcore.Correct, states}, true
	case key{tag.ExecType, "4"}, key{tag.ExecTransType, "1"}:
		return saying{riskcore.Annul, agrees}, true
	case key{tag.TradeReportType, "4"}, key{tag.ExecType, "5"}, key{tag.ExecTransType, "2"}:
		return saying{riskcore.Correct, agrees}, true
	}
	return saying{}, false
}

var otherAction = map[quickfix.Tag]string{
	tag.TradeReportTransType: "TradeReportTransType(487) must be 0, 1 or 2",
	tag.TradeReportType:      "TradeReportType(856) must be 0, 5, 6 or 7: a trade that is alleged or pending is not booked",
	tag.ExecType:             "ExecType(150) must be F, G or H: a trade, its correction or its annulment",
	tag.ExecTransType:        "ExecTransType(20) must be 0, 1 or 2",
}

// actionDecoder has what the fields have said so far.
type actionDecoder struct {
	saying
	from    *field // the first that said it as strongly
	unclear bool
}

// readAction reports whether the value is well formed.
func (d *decoder) readAction(f *field, value string) bool {
	a := &d.action
	s, known := sayingOf(f.tag, value)
	switch {
	case !known:
		a.unclear = true
		d.refuse(everyReport, otherAction[f.tag])
		return f.tag != tag.TradeReportTransType || isInteger(value)
	case s.strength == neutral:
	case a.from != nil && s.action != a.action:
		a.unclear = true
		d.refuse(everyReport, f.label+" contradicts "+a.from.label)
	case s.strength > a.strength:
		a.saying, a.from = s, f
	}
	return true
}

func isInteger(value string) bool {
	if value[0] == '-' {
		value = value[1:]
	}
	_, ok := fixwire.Number(value)
	return ok
}

func (d *decoder) finishAction() {
	switch a := &d.action; {
	case a.unclear:
	case a.strength == agrees:
		d.refuse(everyReport, a.from.label+" does not annul or correct a trade without TradeReportTransType(487)")
	case a.action != riskcore.Register && d.report.Ref == "":
		d.reject(everyReport, fixwire.Missing, tag.TradeReportRefID)
	case a.action == riskcore.Register && d.report.Ref != "":
		d.refuse(newTrade, "TradeReportRefID(572) refers to another report, but nothing says to annul or correct it")
	default:
		d.report.Action = a.action
	}
}
