package market

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// validator checks a market, one row at a time, and collects its problems.
type validator struct {
	market *Market
	// line returns the line of the file, or the number of the edit, that a row came from.
	line     func(t Table, row int) int
	folder   *table.Folder // the folder that the market was read from, if any
	isEdited bool          // whether the market comes from edits, so that problems name keys and not files
	today    Date          // the business date; zero if it is missing

	// The row that is being checked.
	table Table
	row   int

	problems table.Problems
	warn     func(table.Problem) // receives the warnings of findImplausible

	// What the tables checked so far contain, for the checks of the tables that refer to them.
	groups      index[GroupID, Group]
	buckets     index[rowKey, Group] // by family and upper bound
	offsets     index[rowKey, Offset]
	contracts   index[Symbol, Contract]
	securityIDs index[SecurityID, Contract]
	securities  index[Symbol, Security]
	quotes      index[rowKey, Quote]
	members     index[MemberID, Member]
	accounts    index[AccountID, Account]
	venues      index[rowKey, Venue]
	baskets     index[rowKey, Deliverable]
	fees        index[FeeID, Tier] // the lowest tier of each fee

	families    map[string]*Group // the first bucket of each family
	underlyings map[Symbol]bool
	rateIndexes map[Symbol]bool  // such as the IBR
	priced      map[Symbol]bool  // the symbols that have all the quotes that a valuation needs
	offsetting  map[GroupID]bool // the groups that can earn a credit from an offset
	agents      map[AgentID]bool
}

// eachRow makes each row of the table of T the current one in turn, and visits it.
func eachRow[T any](v *validator, visit func(*T)) {
	t := tableOf[T]()
	rows := t.rowsIn(v.market)
	v.table = t.Table
	for v.row = range rows {
		visit(&rows[v.row])
	}
}

// checkRows checks each row of the table of T, first by the rules of its columns and then with check.
func checkRows[T any](v *validator, check func(*T)) {
	codec := newCodec(tableOf[T]().columns)
	eachRow(v, func(row *T) {
		codec.check(row, v.check)
		check(row)
	})
}

// checkKeyedRows is like checkRows, and also refuses a row that repeats another's key. It returns the rows by key.
func checkKeyedRows[T any](v *validator, check func(*T)) (byKey index[rowKey, T]) {
	codec := newCodec(tableOf[T]().columns)
	lastKeyColumn := codec.keys[len(codec.keys)-1].Name
	eachRow(v, func(row *T) {
		codec.check(row, v.check)
		byKey.add(v, lastKeyColumn, codec.key(row))
		check(row)
	})
	return byKey
}

// problem returns a problem in a cell of the current row.
func (v *validator) problem(column, remedy, format string, args ...any) table.Problem {
	p := table.Problem{
		Table:  string(v.table),
		Row:    v.line(v.table, v.row),
		Column: column,
		Cause:  fmt.Sprintf(format, args...),
		Remedy: remedy,
	}
	if v.isEdited {
		p.Key = v.keyAt(v.row)
	} else {
		p.File = v.table.file()
	}
	return p
}

// keyAt returns the key of a row of the current table. It is empty for a position, which has no key.
func (v *validator) keyAt(row int) (key string) {
	// Rows passes each key to its filter, so the first that the filter gets is the one wanted.
	remember := func(k string) bool {
		key = k
		return true
	}
	for range v.market.Rows(v.table, row, remember) {
		break
	}
	return fmt.Sprintf("%.*s", table.MaxKeyLength, key)
}

// report adds a problem, unless the reader of the file has already refused its cell.
func (v *validator) report(p table.Problem) {
	if v.folder == nil || !v.folder.IsRefused(p.File, p.Row, p.Column) {
		v.problems = append(v.problems, p)
	}
}

// refuse reports a problem in the current row. It does nothing if any cell of the row was unreadable, since the zero
// that stands in for that cell would cause false problems.
func (v *validator) refuse(column, format string, args ...any) {
	if !v.isUnreadable(v.table, v.row) {
		v.report(v.problem(column, "", format, args...))
	}
}

// require refuses a cell of the current row unless a condition holds.
func (v *validator) require(ok bool, column, cause string) {
	if !ok {
		v.refuse(column, "%s", cause)
	}
}

// check refuses a cell of the current row if a rule has returned an error for it.
func (v *validator) check(column string, err error) {
	if err != nil {
		v.refuse(column, "%v", err)
	}
}

// hasUnreadableRows reports whether the reader of the files refused anything in any row.
func (v *validator) hasUnreadableRows() bool { return v.folder != nil && v.folder.HasRefused() }

// isUnreadable reports whether the reader of the files refused anything in one row.
func (v *validator) isUnreadable(t Table, row int) bool {
	return v.hasUnreadableRows() && v.folder.IsRefused(t.file(), v.line(t, row), "")
}

// isComplete reports whether every row of the tables was read, so that a key which is not in them is truly missing.
func (v *validator) isComplete(tables ...Table) bool {
	for _, t := range tables {
		if v.folder != nil && !v.folder.IsComplete(t.file()) {
			return false
		}
	}
	return true
}

// nameOf returns what a message should call a table: the user's own name for its file, if it has one.
func (v *validator) nameOf(t Table) string {
	switch {
	case v.isEdited:
		return "the table " + string(t)
	case v.folder != nil:
		return v.folder.Name(t.file())
	}
	return t.file()
}

// isAfterToday reports whether a day is after the business date. It is false if the business date is missing.
func (v *validator) isAfterToday(day Date) bool { return v.today != 0 && day > v.today }
