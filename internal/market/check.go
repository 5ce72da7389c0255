package market

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

const maxIDBytes = 64

var hundred = decimal.NewFromInt(100)

// checker collects the problems of the row that it is pointed at.
type checker struct {
	line      func(file string, row int) int
	folder    *table.Folder // that the tables were read from, if any
	edited    *Market       // the market that is checked, if it comes from edits and not from files
	problems  table.Problems
	table     Table
	row, rows int
}

// each points c at every row of a table in turn.
func each[T any](c *checker, t Table, rows []T, check func(*T)) {
	c.table, c.rows = t, len(rows)
	for c.row = range rows {
		check(&rows[c.row])
	}
}

func (c *checker) problem(column, format string, args ...any) table.Problem {
	p := table.Problem{
		Table: string(c.table), Row: c.line(c.table.file(), c.row), Column: column, Cause: fmt.Sprintf(format, args...),
	}
	if c.edited != nil {
		p.Key = c.edited.keyAt(c.table, c.row)
	} else {
		p.File = c.table.file()
	}
	return p
}

// keyAt returns the key of a table's row, or nothing for a position. Rows shows each key to its filter.
func (m *Market) keyAt(t Table, at int) (key string) {
	remember := func(k string) bool {
		key = k
		return true
	}
	for range m.Rows(t, at, remember) {
		break
	}
	return fmt.Sprintf("%.*s", table.MaxKeyLength, key)
}

// refuse passes over a row that has a cell which could not be read, since the zero in its place would make false
// problems.
func (c *checker) refuse(column, format string, args ...any) {
	if !c.isFlawed(c.table, c.row) {
		c.problems = append(c.problems, c.problem(column, format, args...))
	}
}

// refuseID is for what is wrong with a cell whatever the rest of its row has.
func (c *checker) refuseID(column, remedy, format string, args ...any) {
	p := c.problem(column, format, args...)
	p.Remedy = remedy
	c.report(p)
}

// report adds a problem, unless the reader has already refused its cell.
func (c *checker) report(p table.Problem) {
	if c.folder == nil || !c.folder.IsRefused(p.File, p.Row, p.Column) {
		c.problems = append(c.problems, p)
	}
}

func (c *checker) isFlawed(t Table, row int) bool {
	return c.folder != nil && c.folder.IsRefused(t.file(), c.line(t.file(), row), "")
}

// hasAll reports whether every row of some tables was read, so that what is not in them is truly missing.
func (c *checker) hasAll(tables ...Table) bool {
	return c.folder == nil || !slices.ContainsFunc(tables, func(t Table) bool { return !c.folder.IsWhole(t.file()) })
}

// name is what the user calls a table, or its file.
func (c *checker) name(t Table) string {
	switch {
	case c.edited != nil:
		return "the table " + string(t)
	case c.folder != nil:
		return c.folder.Name(t.file())
	}
	return t.file()
}

func (c *checker) require(ok bool, column, cause string) {
	if !ok {
		c.refuse(column, "%s", cause)
	}
}

func (c *checker) positive(column string, value decimal.Decimal) {
	if !value.IsPositive() {
		c.refuse(column, "must be above zero, not %s", value)
	}
}

func (c *checker) notNegative(column string, negative bool) {
	c.require(!negative, column, "must not be negative")
}

// share checks a percentage from 0 to 100.
func (c *checker) share(column string, pct decimal.Decimal) {
	if pct.IsNegative() || pct.GreaterThan(hundred) {
		c.refuse(column, "must be from 0 to 100, not %s", pct)
	}
}

// shift checks a percentage that moves a price or a volatility, which must stay above zero.
func (c *checker) shift(column string, pct decimal.Decimal) {
	if pct.IsNegative() || pct.GreaterThanOrEqual(hundred) {
		c.refuse(column, "must be at least 0 and below 100, not %s", pct)
	}
}

func oneOf[T ~string](c *checker, column string, value T, allowed ...T) {
	if !slices.Contains(allowed, value) {
		c.refuse(column, "%.40q is not one of %s", value,
			strings.Trim(strings.ReplaceAll(fmt.Sprint(allowed), " ", ", "), "[]"))
	}
}

func checkID[T ~string](c *checker, column string, id T) {
	if id == "" || len(id) > maxIDBytes || strings.ContainsFunc(string(id), unicode.IsControl) {
		c.refuse(column, "%.80q must be 1 to %d bytes of text with no control characters", id, maxIDBytes)
	}
}

// index finds a table's rows by their key.
type index[K comparable, T any] struct {
	table Table
	rows  map[K]placed[T]
	alike map[string]K // made when a key is first missed
}

type placed[T any] struct {
	row *T
	at  int
}

// get returns nil if no row has the key.
func (x *index[K, T]) get(key K) *T { return x.rows[key].row }

// add enters the current row, unless an earlier one has its key.
func (x *index[K, T]) add(c *checker, column string, key K, row *T) {
	if x.rows == nil {
		x.rows = make(map[K]placed[T], c.rows)
	}
	if first, repeated := x.rows[key]; repeated {
		p := c.problem(column, "%v is already", key)
		p.Remedy = "keep one of the two rows"
		p.OtherRow = c.line(c.table.file(), first.at)
		if p.OtherRow == 0 && c.edited != nil { // no edit has reached that row
			p.Cause += " in the row of " + c.edited.keyAt(c.table, first.at)
			p.Remedy = ""
		}
		c.report(p)
		return
	}
	x.rows[key] = placed[T]{row, c.row}
}

// find returns the row that a cell refers to, or nil if there is none or it could not be read.
func (x *index[K, T]) find(c *checker, column string, key K) *T {
	found := x.rows[key]
	if found.row == nil {
		x.miss(c, column, key)
	} else if c.folder != nil && c.folder.HasRefused() && c.isFlawed(x.table, found.at) {
		return nil
	}
	return found.row
}

func (x *index[K, T]) miss(c *checker, column string, key K) {
	if c.hasAll(x.table) {
		c.refuseID(column, x.remedy(key), "%.80q is not in %s", fmt.Sprint(key), c.name(x.table))
	}
}

// remedy looks for a key that differs only in case, or in the zeros that a spreadsheet drops.
func (x *index[K, T]) remedy(missing K) string {
	loose := func(key K) string { return strings.ToLower(strings.TrimLeft(fmt.Sprint(key), "0")) }
	if x.alike == nil {
		x.alike = make(map[string]K, len(x.rows))
		for key, p := range x.rows {
			if other, taken := x.alike[loose(key)]; !taken || p.at < x.rows[other].at {
				x.alike[loose(key)] = key
			}
		}
	}
	if key, ok := x.alike[loose(missing)]; ok {
		return fmt.Sprintf("write it exactly as there, %.80q", fmt.Sprint(key))
	}
	return "correct it, or add a row for it there"
}
