package market

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file adds warnings to the effects of edits that are valid, but may not be what the operator meant.

// cellRef names a cell by the line of the edit that changed its row.
type cellRef struct {
	table  Table
	line   int
	column string
}

// implausibleCells returns a warning for each implausible cell in the edited rows. The validator must have run.
func (v *validator) implausibleCells() map[cellRef]string {
	warnings := map[cellRef]string{}
	v.findImplausible(func(p table.Problem) {
		if p.Row > 0 {
			warnings[cellRef{Table(p.Table), p.Row, p.Column}] = p.WithRemedy()
		}
	})
	return warnings
}

// warnOfImplausibleValues warns of the cells that the edits make implausible. It skips a cell that was implausible
// before, since someone has already accepted that value.
func (e *editor) warnOfImplausibleValues(before *Market, after *validator) {
	warnings := after.implausibleCells()
	if len(warnings) == 0 {
		return
	}
	v := &validator{market: before, line: e.line}
	_ = v.run() // the market was valid before the edit
	earlier := v.implausibleCells()
	for i, effect := range e.effects {
		cell := cellRef{effect.Table, effect.Line, effect.Column}
		if effect.Table == TableSettings {
			cell.column = "value"
		}
		if warnings[cell] != "" && earlier[cell] == "" {
			e.effects[i].Warning = warnings[cell]
			e.effects[i].Implausible = true
		}
	}
}

// warnOfChangedClose warns, once, of a change to a previous close. An operator may put today's closing prices in the
// column close by mistake, which would leave the day with nothing to settle.
func (e *editor) warnOfChangedClose() {
	for i, effect := range e.effects {
		isChangedClose := effect.Table == TablePrices && effect.Column == "close" && effect.Before != ""
		if isChangedClose && effect.Warning == "" {
			e.effects[i].Warning = "this is the previous day's close, from which today is settled; today's prices, " +
				"the closing ones too, go under last"
			return
		}
	}
}

// Advice returns the Warning, after the name of the cell that it is about.
func (e Effect) Advice() string {
	return fmt.Sprintf("%s, %s: %s", rowKey{string(e.Table), e.Key}, e.Column, e.Warning)
}
