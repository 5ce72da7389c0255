package view

import (
	"iter"
	"slices"
	"strconv"

	"github.com/riskgate/riskgate/internal/web/api"
)

// legColumn numbers the rows of a spread. It comes last, and only in a table that has a spread.
const legColumn = "leg"

// legCell is blank for an outright, whose number is 0.
func legCell(number int) string {
	if number == 0 {
		return ""
	}
	return strconv.Itoa(number)
}

// eachLeg yields a spread's legs, numbered from 1. If there are none, it yields the given number and terms once.
func eachLeg(legs []api.Leg, number int, terms api.Leg) iter.Seq2[int, api.Leg] {
	return func(yield func(int, api.Leg) bool) {
		if len(legs) == 0 {
			yield(number, terms)
		}
		for i, leg := range legs {
			if !yield(i+1, leg) {
				return
			}
		}
	}
}

// withoutBlankTail drops the last few columns, unless some row has a cell in the very last.
func (t Table) withoutBlankTail(columns int) Table {
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[len(row)-1] != "" }) {
		return t
	}
	return t.firstColumns(len(t.Columns) - columns)
}

// firstColumns drops all but the first few columns.
func (t Table) firstColumns(count int) Table {
	t.Columns = t.Columns[:count]
	for i := range t.Rows {
		t.Rows[i] = t.Rows[i][:count]
	}
	return t
}
