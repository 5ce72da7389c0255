package market

import (
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file marks the effects of edits that are valid, and yet may not be what was meant.

// cellPlace is a cell of a row that an edit has reached.
type cellPlace struct {
	table  Table
	line   int
	column string
}

// doubts returns the cells of a market, in the edited rows, that are implausible.
func (e *editor) doubts(m *Market, v *validation) map[cellPlace]string {
	found := map[cellPlace]string{}
	v.doubt(m, func(p table.Problem) {
		if p.Row > 0 {
			found[cellPlace{Table(p.Table), p.Row, p.Column}] = p.WithRemedy()
		}
	})
	return found
}

// warnOfValues passes over a cell that was as implausible before, since someone has already stood by that.
func (e *editor) warnOfValues(before *Market, after *validation) {
	doubts := e.doubts(e.market, after)
	if len(doubts) == 0 {
		return
	}
	old := e.doubts(before, before.check(&checker{line: e.line}))
	for i, effect := range e.effects {
		at := cellPlace{effect.Table, effect.Line, effect.Column}
		if effect.Table == TableSettings {
			at.column = "value"
		}
		if doubts[at] != "" && old[at] == "" {
			e.effects[i].Warning, e.effects[i].Implausible = doubts[at], true
		}
	}
}

// warnOfCloses is for the day's closing prices under the heading close, which would leave the day with nothing to
// settle.
func (e *editor) warnOfCloses() {
	at := slices.IndexFunc(e.effects, func(effect Effect) bool {
		return effect.Table == TablePrices && effect.Column == "close" && effect.Before != "" && effect.Warning == ""
	})
	if at >= 0 {
		e.effects[at].Warning = "this is the previous day's close, from which today is settled; today's prices, the " +
			"closing ones too, go under last"
	}
}

// Advice returns the Warning, with the cell that it is about.
func (e Effect) Advice() string {
	return fmt.Sprintf("%s, %s: %s", rowKey{string(e.Table), e.Key}, e.Column, e.Warning)
}
