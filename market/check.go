package market

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/table"
)

const maxIDBytes = 64

var hundred = decimal.NewFromInt(100)

// checker collects the problems of the row that it is pointed at.
type checker struct {
	line      func(file string, row int) int
	problems  table.Problems
	file      string
	row, rows int
}

// each points c at every row of a table in turn.
func each[T any](c *checker, t Table, rows []T, check func(*T)) {
	c.file, c.rows = t.file(), len(rows)
	for c.row = range rows {
		check(&rows[c.row])
	}
}

func (c *checker) refuse(column, format string, args ...any) {
	c.problems = append(c.problems, table.Problem{
		File: c.file, Row: c.line(c.file, c.row), Column: column, Cause: fmt.Sprintf(format, args...),
	})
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
		c.refuse(column, "%.40q is not one of %s", value, strings.Trim(strings.ReplaceAll(fmt.Sprint(allowed), " ", ", "), "[]"))
	}
}

func checkID[T ~string](c *checker, column string, id T) {
	if id == "" || len(id) > maxIDBytes || strings.ContainsFunc(string(id), unicode.IsControl) {
		c.refuse(column, "%.80q must be 1 to %d bytes of text with no control characters", id, maxIDBytes)
	}
}

// index finds a table's rows by their key.
type index[K comparable, T any] struct {
	file string
	rows map[K]placed[T]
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
		c.refuse(column, "%v is already in row %d", key, c.line(c.file, first.at))
		return
	}
	x.rows[key] = placed[T]{row, c.row}
}

// find returns the row that a cell refers to, or nil.
func (x *index[K, T]) find(c *checker, column string, key K) *T {
	row := x.get(key)
	if row == nil {
		c.refuse(column, "%.80q is not in %s", fmt.Sprint(key), x.file)
	}
	return row
}
