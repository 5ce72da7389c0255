package view

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/tables/tabular"
)

// Table is rows of text under named columns.
type Table struct {
	Columns tabular.Header
	Rows    [][]string
}

// NewTable returns an empty table with a column for each word. A # before a word makes its column numeric.
func NewTable(header string) (t Table) {
	for word := range strings.FieldsSeq(header) {
		name, numeric := strings.CutPrefix(word, "#")
		t.Columns = append(t.Columns, tabular.Column{Name: name, Numeric: numeric})
	}
	return t
}

// NumericTable returns an empty table with a column of labels and columns of numbers.
func NumericTable(label string, numbers ...string) Table {
	t := Table{Columns: tabular.Header{{Name: label}}}
	for _, name := range numbers {
		t.Columns = append(t.Columns, tabular.Column{Name: name, Numeric: true})
	}
	return t
}

// String returns the table as aligned text.
func (t Table) String() string {
	var text strings.Builder
	_ = t.Write(&text, Text) // a Builder never fails
	return text.String()
}

// Write writes the table to w.
func (t Table) Write(w io.Writer, format Format) error {
	return Stream(w, format, t.Columns, tabular.Stream(t.Rows))
}

// add appends a row. It writes a time as a Timestamp, a bool as yes or no, and anything else with fmt.Sprint.
func (t *Table) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		switch cell := cell.(type) {
		case time.Time:
			row[i] = Timestamp(cell)
		case bool:
			row[i] = either(cell, "yes", "no")
		default:
			row[i] = fmt.Sprint(cell)
		}
	}
	t.Rows = append(t.Rows, ReportRow(t.Columns, row))
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// Timestamp writes a time to the second, and the zero time as "".
func Timestamp(t time.Time) string { return either(t.IsZero(), "", t.UTC().Format(time.RFC3339)) }

// withoutBlankTail drops the given number of last columns, unless some row has text in the very last column.
func (t Table) withoutBlankTail(columns int) Table {
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[len(row)-1] != "" }) {
		return t
	}
	return t.firstColumns(len(t.Columns) - columns)
}

// firstColumns keeps only the given number of first columns.
func (t Table) firstColumns(count int) Table {
	t.Columns = t.Columns[:count]
	for i := range t.Rows {
		t.Rows[i] = t.Rows[i][:count]
	}
	return t
}
