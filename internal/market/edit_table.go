package market

import (
	"cmp"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// tableEditor applies edits to one table. It edits a row by writing it as text, changing the cells that the edit
// gives, and reading the row back, so an edit is parsed by the same code as a file.
type tableEditor[T any] struct {
	*editor
	*Layout
	work   *workingCopy[T]
	edited map[int]*editedRow // by index in the table
	order  []int              // the keys of edited, in the order of their first edits
}

// editedRow records the changes to one row.
type editedRow struct {
	before []string       // its cells before any edit; nil if the row is new
	lines  map[string]int // by column, the line of the edit that changed the cell
}

// edit applies the edits of this table to e.market, and adds the result to e.patch and e.effects.
func (t *typedTable[T]) edit(e *editor, edits []Edit) {
	te := &tableEditor[T]{editor: e, Layout: &t.Layout, work: t.workingCopy(e.market), edited: map[int]*editedRow{}}
	for _, edit := range edits {
		if e.hasTooManyProblems() {
			break
		}
		te.apply(edit)
	}
	if len(te.order) == 0 {
		return
	}
	var changed []T
	for _, at := range te.order {
		changed = append(changed, te.work.rows[at])
		te.addEffects(at)
	}
	t.setRows(e.market, te.work.rows)
	t.setRows((*Market)(&e.patch), changed)
}

func (te *tableEditor[T]) apply(edit Edit) {
	known := len(te.found.Problems)
	hasFailed := func() bool { return len(te.found.Problems) > known }

	given := te.cellsOf(edit)
	key := te.keyIn(given)
	given.Key = key.String()
	refuseUnknownColumns(given, edit.Row, te.Columns)
	if hasFailed() {
		return
	}
	at, exists := te.work.find(key)
	te.checkAction(given, edit.Action, exists)
	if hasFailed() {
		return
	}

	cells := map[string]string{}
	record := &editedRow{lines: map[string]int{}}
	if exists {
		record.before = te.work.write(&te.work.rows[at])
		for i, text := range record.before {
			cells[te.Columns[i]] = text
		}
		record = cmp.Or(te.edited[at], record)
	}
	te.overwrite(cells, given, edit.Action, record)
	if hasFailed() {
		return
	}

	edit.Row = cells
	merged := te.cellsOf(edit)
	merged.Key = given.Key
	row := te.work.read(merged)
	if exists {
		if column := te.work.firstChange(&te.work.rows[at], &row, isFixed); column != "" && !hasFailed() {
			given.Refuse(column, cannotChange)
		}
		te.work.rows[at] = row
	} else {
		at = te.work.add(key, row)
	}
	if te.edited[at] == nil {
		te.edited[at] = record
		te.order = append(te.order, at)
	}
	if te.Table != TableSettings { // rewriteSetting has recorded a line for each setting.
		te.lines[rowRef{te.Table, at}] = edit.Line
	}
}

// keyIn returns the key that an edit gives. Only a price's expiry may be blank.
func (l *Layout) keyIn(given *table.Row) (key rowKey) {
	for i, column := range l.Key {
		key[i] = given.Text(column)
		if key[i] == "" && column != "expiry" {
			given.Refuse(column, "is blank, and must name the row")
		}
	}
	return key
}

// checkAction refuses an action that is unknown, or that does not suit the given cells or whether their row exists.
func (l *Layout) checkAction(given *table.Row, action Action, exists bool) {
	isGiven := func(column string) bool { return given.Text(column) != "" }
	switch err := oneOf(action, Set, Add, Deposit, Release); {
	case err != nil:
		given.Refuse("", "the action %v", err)
	case action.changesAmounts() && !slices.ContainsFunc(l.Amounts, isGiven):
		given.Refuse("", "has no amount to %s; the amounts of this table are: %s", action,
			cmp.Or(strings.Join(l.Amounts, ", "), "none"))
	case l.traits&createsRows != 0:
	case action == Add && exists:
		given.Refuse("", "%.140q is already there; use set to change it", given.Key)
	case action != Add && !exists:
		given.Refuse(l.Key[0], "there is no %.140q", given.Key)
	}
}

// overwrite changes a row's cells as an edit asks. The key of a row that was there before the edits stays as it is.
func (l *Layout) overwrite(cells map[string]string, given *table.Row, action Action, record *editedRow) {
	for _, column := range l.Columns {
		text := given.Text(column)
		isKey := slices.Contains(l.Key, column)
		switch {
		case text == "", isKey && record.before != nil:
			continue
		case isKey:
		case record.lines[column] != 0:
			given.Report(column, table.Problem{Cause: "is already changed", OtherRow: record.lines[column]})
		case action.changesAmounts():
			text = l.newAmount(given, action, column, cells[column])
		case strings.EqualFold(text, table.None):
			text = ""
		}
		cells[column] = text
		record.lines[column] = given.Line()
	}
}

// newAmount returns what a cell holds after a deposit or a release.
func (l *Layout) newAmount(given *table.Row, action Action, column, current string) string {
	if !slices.Contains(l.Amounts, column) {
		given.Refuse(column, "is not an amount; use set to change it")
		return current
	}
	amount := table.Must(given, column, decimalAboveZero(parseUnitsOrPesos))
	if action == Release {
		amount = amount.Neg()
	}
	total := mustDecimal(current).Add(amount)
	if total.IsNegative() {
		given.Refuse(column, "cannot release %s, as there is only %s", amount.Neg(), cmp.Or(current, "0"))
	}
	return total.String()
}

// addEffects lists the cells of an edited row that have changed. For a new row, it lists those that an edit gave.
func (te *tableEditor[T]) addEffects(at int) {
	record := te.edited[at]
	row := &te.work.rows[at]
	effect := Effect{
		Table: te.Table,
		Key:   te.work.key(row).String(),
		New:   record.before == nil,
		Line:  te.line(te.Table, at),
	}
	for i, after := range te.work.write(row) {
		effect.Column = te.Columns[i]
		effect.After = after
		if te.Table == TableSettings {
			effect.Line = record.lines[effect.Column]
		}
		if !effect.New {
			effect.Before = record.before[i]
		}
		isDefault := effect.New && record.lines[effect.Column] == 0
		if effect.After != effect.Before && !isDefault {
			te.effects = append(te.effects, effect)
		}
	}
}
