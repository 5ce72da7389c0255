package market

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Action is what an Edit does.
type Action string

// The actions.
const (
	Set     Action = "set"     // changes cells of a row that exists
	Add     Action = "add"     // makes a new row
	Deposit Action = "deposit" // adds to amounts
	Release Action = "release" // subtracts from amounts
	Pay     Action = "pay"     // deposits all that is unpaid of a payment
)

func (a Action) changesAmounts() bool { return a == Deposit || a == Release }

// Edit asks for a change to one row.
type Edit struct {
	Action Action `json:"action"`
	Table  Table  `json:"table"`
	// Row has the row's key and the cells to change, written as in the table's file.
	// A blank cell is left alone, and the word none empties it.
	Row map[string]string `json:"row"`
	// Line is the number by which a problem refers to this edit. If it is zero, edits are counted from 1.
	Line int `json:"line,omitzero"`
}

// Effect is one cell that edits change. A setting has no Key, and its name is the Column.
type Effect struct {
	Table         Table
	Key           string
	New           bool // whether the edits add the row
	Column        string
	Before, After string
	// Warning says why the change may be a mistake. Implausible is set if the reason is the new value's size.
	Warning     string
	Implausible bool
	Line        int // the line of the edit that last changed the row or, for a setting, the cell
}

// Loosens reports whether the change may loosen a limit. Any change may, unless its column or its table says otherwise.
func (e Effect) Loosens() bool {
	layout, _ := e.Table.Layout()
	if e.New && layout.traits&newRowsAreEmpty == 0 {
		return layout.traits&newRowsTighten == 0
	}
	loosens := e.Table.Column(e.Column).loosens
	return loosens == nil || loosens(e.Before, e.After)
}

// editor holds the state of one call of Market.Edit.
type editor struct {
	market  *Market // a copy of the market, with the tables edited so far
	patch   Patch
	effects []Effect
	found   table.Findings
	lines   map[rowRef]int // the line of the edit that last changed each row
}

// rowRef names a row by its index in its table.
type rowRef struct {
	table Table
	row   int
}

func (e *editor) line(t Table, row int) int { return e.lines[rowRef{t, row}] }

// hasTooManyProblems reports whether to skip the remaining edits, so as to bound the memory that problems take.
func (e *editor) hasTooManyProblems() bool { return len(e.found.Problems) >= table.MaxProblems }

// cellsOf returns an edit's cells as a row, whose problems go to e.found.
func (e *editor) cellsOf(edit Edit) *table.Row {
	return table.NewRow(string(edit.Table), edit.Line, edit.Row, &e.found)
}

// Edit computes the patch that carries out some edits, and the cells that it would change. It leaves m as it is.
// If an edit is bad, or the market would not be valid, the error is a table.Problems, which names no file.
func (m *Market) Edit(edits []Edit) (*Patch, []Effect, error) {
	e := &editor{market: new(*m), lines: map[rowRef]int{}}
	byTable := map[Table][]Edit{}
	for i, edit := range edits {
		if e.hasTooManyProblems() {
			break
		}
		edit.Line = cmp.Or(edit.Line, i+1)
		isUsable := true
		switch {
		case tableNamed(edit.Table) == nil:
			return nil, nil, fmt.Errorf("edit %d: there is no table %.40q", edit.Line, edit.Table)
		case edit.Table == TableSettings:
			isUsable = e.rewriteSetting(&edit)
		case edit.Table == TablePayments && edit.Action == Pay:
			isUsable = e.rewritePay(&edit)
		}
		if isUsable {
			byTable[edit.Table] = append(byTable[edit.Table], edit)
		}
	}
	for _, t := range editableTables {
		if edits := byTable[t.layout().Table]; edits != nil {
			t.edit(e, edits)
		}
	}
	if err := e.found.Problems.Err(); err != nil {
		return nil, nil, err
	}
	v := &validator{market: e.market, line: e.line, isEdited: true}
	if err := v.run().Err(); err != nil {
		return nil, nil, err
	}
	e.warnOfImplausibleValues(m, v)
	e.warnOfChangedClose()
	return &e.patch, e.effects, nil
}

// rewriteSetting turns an edit with a setting's name and value into an edit of one cell of settingsTable. It reports
// whether it could.
func (e *editor) rewriteSetting(edit *Edit) bool {
	row := e.cellsOf(*edit)
	row.Key = row.Text("name")
	refuseUnknownColumns(row, edit.Row, settingsLayout.Columns)
	name := table.Must(row, "name", parseWord[string])
	if name == "" {
		return false
	}
	e.lines[rowRef{TableSettings, slices.Index(settingNames, name)}] = edit.Line
	edit.Row = map[string]string{name: table.Must(row, "value", parseText[string])}
	return true
}

// rewritePay turns a Pay into a Deposit of the amount that is unpaid. It reports whether it could.
func (e *editor) rewritePay(edit *Edit) bool {
	row := e.cellsOf(*edit)
	id := row.Text("payment")
	row.Key = id
	refuseUnknownColumns(row, edit.Row, []string{"payment"})
	at := slices.IndexFunc(e.market.Payments, func(p Payment) bool { return p.ID == PaymentID(id) })
	if at < 0 {
		row.Refuse("payment", "there is no payment %.140q", id)
		return false
	}
	unpaid := e.market.Payments[at].Unpaid()
	if unpaid == 0 {
		row.Refuse("payment", "%s is already paid in full", id)
		return false
	}
	edit.Action = Deposit
	edit.Row = map[string]string{"payment": id, "paid": unpaid.String()}
	return true
}

func refuseUnknownColumns(row *table.Row, cells map[string]string, known []string) {
	for _, column := range slices.Sorted(maps.Keys(cells)) {
		if err := oneOf(column, known...); err != nil {
			row.Refuse("", "%v", err)
		}
	}
}
