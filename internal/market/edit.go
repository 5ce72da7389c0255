package market

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Action is what an Edit does.
type Action string

// The actions.
const (
	Set     Action = "set"     // changes cells of a row that exists
	Add     Action = "add"     // makes a new row
	Deposit Action = "deposit" // adds to amounts
	Release Action = "release" // takes from amounts
	Pay     Action = "pay"     // deposits all that is unpaid of a payment
)

// none is the word that empties a cell, since a blank one is left alone.
const none = "none"

// Edit asks for a change to one row.
type Edit struct {
	Action Action `json:"action"`
	Table  Table  `json:"table"`
	// Row has the row's key and the cells to change, written as in the table's file.
	// A blank cell is left alone, and the word none empties it.
	Row map[string]string `json:"row"`
	// Line is the row's number in an error. If it is zero, edits are counted from 1.
	Line int `json:"line,omitzero"`
}

// Effect is one cell that edits change. A setting has no Key, and its name is the Column.
type Effect struct {
	Table         Table
	Key           string
	New           bool // whether the row is
	Column        string
	Before, After string
	// Warning says why the change may be a slip. Implausible is whether that is for its value.
	Warning     string
	Implausible bool
	Line        int // of the edit that last changed the row or, for a setting, the cell
}

// Loosens reports whether the change loosens a limit, or may. It does unless its column or its table says otherwise.
func (e Effect) Loosens() bool {
	if layout, _ := e.Table.Layout(); e.New && layout.traits&newRowsAreEmpty == 0 {
		return layout.traits&newRowsTighten == 0
	}
	loosens := e.Table.Column(e.Column).loosens
	return loosens == nil || loosens(e.Before, e.After)
}

// editor is one call of Edit.
type editor struct {
	market  *Market // with the tables edited so far
	patch   Patch
	effects []Effect
	found   table.Findings
	lines   map[place]int // of the edit that last changed each row
}

type place struct {
	file string
	row  int
}

func (e *editor) line(file string, row int) int { return e.lines[place{file, row}] }

// hasTooManyProblems says that the remaining edits are not worth the memory that their problems would take.
func (e *editor) hasTooManyProblems() bool { return len(e.found.Problems) >= table.MaxProblems }

// Edit works out what edits would do, and leaves m as it is. If any is bad, or the market
// would not be valid, the error is a table.Problems, which names no file.
func (m *Market) Edit(edits []Edit) (*Patch, []Effect, error) {
	e := &editor{market: new(*m), lines: map[place]int{}}
	byTable := map[Table][]Edit{}
	for i, edit := range edits {
		if e.hasTooManyProblems() {
			break
		}
		edit.Line = cmp.Or(edit.Line, i+1)
		if edit.Table == TableSettings {
			edit = e.asOneRow(edit)
		} else if edit.Table == TablePayments && edit.Action == Pay {
			var ok bool
			if edit, ok = e.asDeposit(edit); !ok {
				continue
			}
		}
		if sheetOf(edit.Table) == nil {
			return nil, nil, fmt.Errorf("edit %d: there is no table %.40q", edit.Line, edit.Table)
		}
		byTable[edit.Table] = append(byTable[edit.Table], edit)
	}
	for _, s := range sheets {
		if edits := byTable[s.layout().Table]; edits != nil {
			s.edit(e, edits)
		}
	}
	if err := e.found.Problems.Err(); err != nil {
		return nil, nil, err
	}
	v := e.market.check(&checker{line: e.line, edited: e.market})
	if err := v.problems.Err(); err != nil {
		return nil, nil, err
	}
	e.warnOfValues(m, v)
	e.warnOfCloses()
	return &e.patch, e.effects, nil
}

// asOneRow turns a setting's name and value into a cell.
func (e *editor) asOneRow(edit Edit) Edit {
	row := table.NewRow(string(TableSettings), edit.Line, edit.Row, &e.found)
	row.Key = row.Text("name")
	refuseUnknown(row, edit.Row, []string{"name", "value"})
	name := table.Must(row, "name", parseWord[string])
	if name == "" {
		return Edit{Action: Set, Table: TableSettings}
	}
	e.lines[place{TableSettings.file(), slices.Index(settingNames, name)}] = edit.Line
	edit.Row = map[string]string{name: table.Must(row, "value", parseText[string])}
	return edit
}

// asDeposit turns the payment of all that is unpaid into a deposit of that amount.
func (e *editor) asDeposit(edit Edit) (_ Edit, ok bool) {
	row := table.NewRow(string(TablePayments), edit.Line, edit.Row, &e.found)
	id := row.Text("payment")
	row.Key = id
	refuseUnknown(row, edit.Row, []string{"payment"})
	at := slices.IndexFunc(e.market.Payments, func(p Payment) bool { return p.ID == PaymentID(id) })
	switch {
	case at < 0:
		row.Refuse("payment", "there is no payment %.140q", id)
	case e.market.Payments[at].Unpaid() == 0:
		row.Refuse("payment", "%s is already paid in full", id)
	default:
		edit.Action = Deposit
		edit.Row = map[string]string{"payment": id, "paid": e.market.Payments[at].Unpaid().String()}
		return edit, true
	}
	return edit, false
}

func refuseUnknown(row *table.Row, cells map[string]string, known []string) {
	for _, column := range slices.Sorted(maps.Keys(cells)) {
		if !slices.Contains(known, column) {
			row.Refuse("", "%.40q is not one of %s", column, strings.Join(known, ", "))
		}
	}
}

// editedRow is a row that edits have reached.
type editedRow struct {
	at     int
	before []string       // nil if it is new
	lines  map[string]int // of the edit that changed each cell
}

func (s *sheet[T]) edit(e *editor, edits []Edit) {
	rows := slices.Clone(s.in(e.market))
	codec := newCodec(s.columns)
	find, enter := s.finder(e.market, rows, codec)
	reached, order := map[int]*editedRow{}, []*editedRow(nil)
	for _, edit := range edits {
		if e.hasTooManyProblems() {
			break
		}
		given := table.NewRow(string(s.Table), edit.Line, edit.Row, &e.found)
		problems := len(e.found.Problems)
		key := s.keyIn(given)
		given.Key = key.String()
		at, cells := find(key), map[string]string{}
		edited := cmp.Or(reached[at], &editedRow{at: at, lines: map[string]int{}})
		if at < len(rows) {
			current := codec.write(&rows[at])
			for i, text := range current {
				cells[s.Columns[i]] = text
			}
			if reached[at] == nil {
				edited.before = current
			}
		}
		refuseUnknown(given, edit.Row, s.Columns)
		if len(e.found.Problems) == problems {
			s.checkAction(given, edit.Action, key, at < len(rows))
		}
		if len(e.found.Problems) == problems {
			s.overwrite(cells, given, edit.Action, edited)
		}
		if len(e.found.Problems) > problems {
			continue
		}
		whole := table.NewRow(string(s.Table), edit.Line, cells, &e.found)
		whole.Key = given.Key
		row := codec.read(whole)
		if at == len(rows) {
			enter(key, at)
			rows = append(rows, row)
		} else if len(e.found.Problems) == problems {
			if column := codec.firstChange(&rows[at], &row, isFixed); column != "" {
				given.Refuse(column, cannotChange)
			}
		}
		if rows[at] = row; reached[at] == nil {
			reached[at], order = edited, append(order, edited)
		}
		if len(s.Key) > 0 {
			e.lines[place{s.Table.file(), at}] = edit.Line
		}
	}
	s.finish(e, rows, order, codec)
}

func (s *sheet[T]) keyIn(given *table.Row) (key rowKey) {
	for i, column := range s.Key {
		if key[i] = given.Text(column); key[i] == "" && column != "expiry" {
			given.Refuse(column, "is blank, and must name the row")
		}
	}
	return key
}

func (s *sheet[T]) checkAction(given *table.Row, action Action, key rowKey, exists bool) {
	switch {
	case action != Set && action != Add && action != Deposit && action != Release:
		given.Refuse("", "the action %.40q is not one of set, add, deposit, release", action)
	case (action == Deposit || action == Release) &&
		!slices.ContainsFunc(s.Amounts, func(column string) bool { return given.Text(column) != "" }):
		given.Refuse("", "has no amount to %s; the amounts of this table are: %s", action,
			cmp.Or(strings.Join(s.Amounts, ", "), none))
	case s.traits&createsRows != 0:
	case action == Add && exists:
		given.Refuse("", "%.140q is already there; use set to change it", key)
	case action != Add && !exists:
		given.Refuse(s.Key[0], "there is no %.140q", key)
	}
}

// overwrite changes a row's cells as an edit asks.
func (s *sheet[T]) overwrite(cells map[string]string, given *table.Row, action Action, edited *editedRow) {
	for _, column := range s.Columns {
		text, isKey := given.Text(column), slices.Contains(s.Key, column)
		switch {
		case text == "" || isKey && len(edited.before) > 0:
			continue
		case isKey:
		case edited.lines[column] != 0:
			given.Report(column, table.Problem{Cause: "is already changed", OtherRow: edited.lines[column]})
		case action == Deposit || action == Release:
			text = s.moved(given, action, column, cells[column])
		case strings.EqualFold(text, none):
			text = ""
		}
		cells[column], edited.lines[column] = text, given.Line()
	}
}

// moved returns an amount after a deposit or a release.
func (s *sheet[T]) moved(given *table.Row, action Action, column, posted string) string {
	if !slices.Contains(s.Amounts, column) {
		given.Refuse(column, "is not an amount; use set to change it")
		return posted
	}
	amount := table.Must(given, column, func(text string) (decimal.Decimal, error) {
		amount, err := parseUnitsOrPesos(text)
		if err == nil && !amount.IsPositive() {
			err = fmt.Errorf("must be above zero, not %.40q", text)
		}
		return amount, err
	})
	if action == Release {
		amount = amount.Neg()
	}
	total := numberIn(posted).Add(amount)
	if total.IsNegative() {
		given.Refuse(column, "cannot release %s, as there is only %s", amount.Neg(), cmp.Or(posted, "0"))
	}
	return total.String()
}

// finish puts the edited rows in the market and in the patch, and lists the cells that differ.
func (s *sheet[T]) finish(e *editor, rows []T, edited []*editedRow, codec *codec[T]) {
	if len(edited) == 0 {
		return
	}
	changed := make([]T, len(edited))
	for i, row := range edited {
		changed[i] = rows[row.at]
		for column, after := range codec.write(&changed[i]) {
			effect := Effect{
				Table: s.Table, Key: codec.key(&changed[i]).String(), New: row.before == nil, Column: s.Columns[column],
				After: after,
			}
			if effect.Line = e.line(s.Table.file(), row.at); s.Table == TableSettings {
				effect.Line = row.lines[effect.Column]
			}
			if !effect.New {
				effect.Before = row.before[column]
			}
			if effect.After != effect.Before && (!effect.New || row.lines[effect.Column] != 0) {
				e.effects = append(e.effects, effect)
			}
		}
	}
	s.put(e.market, rows)
	s.put((*Market)(&e.patch), changed)
}
