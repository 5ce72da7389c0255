package table

import (
	"fmt"
	"strings"
)

// MaxKeyLength bounds the length of the key in a problem. No valid key is so long.
const MaxKeyLength = 200

// Row is one line of a file. Its cells are as the product writes them: 3137.66, 2019-01-16, 08:00, yes.
type Row struct {
	// Key names the row in its problems, if the caller sets it.
	Key string

	file    string // empty if the cells come from no file
	table   string
	line    int
	columns map[string]int // by name, the index in cells
	cells   []string
	faults  []error // for each cell, why it could not be read; such a cell stays as it was written
	found   *Findings
}

// NewRow makes a row of cells that come from no file. Its problems go to found.
func NewRow(table string, line int, cells map[string]string, found *Findings) *Row {
	r := &Row{table: table, line: line, columns: make(map[string]int, len(cells)), found: found}
	for column, text := range cells {
		r.columns[column] = len(r.cells)
		r.cells = append(r.cells, strings.TrimSpace(text))
	}
	return r
}

// Line returns the row's line in its file, from 1.
func (r *Row) Line() int { return r.line }

// Text returns a cell, or "" if the file has no such column.
func (r *Row) Text(column string) string {
	if i, ok := r.columns[column]; ok {
		return r.cells[i]
	}
	return ""
}

// Fault returns why a cell could not be read, or nil if it could.
func (r *Row) Fault(column string) error {
	if i, ok := r.columns[column]; ok && r.faults != nil {
		return r.faults[i]
	}
	return nil
}

// Report records a problem in a cell, or in the whole row if column is empty.
func (r *Row) Report(column string, p Problem) {
	r.found.Refuse(r.locate(column, p))
}

// Refuse records a problem that has only a cause, as Report does.
func (r *Row) Refuse(column, format string, args ...any) {
	r.Report(column, Problem{Cause: fmt.Sprintf(format, args...)})
}

// Warn records something that does not stop the file from being used.
func (r *Row) Warn(column, format string, args ...any) {
	r.found.Warn(r.locate(column, Problem{Cause: fmt.Sprintf(format, args...)}))
}

// locate fills in where a problem is.
func (r *Row) locate(column string, p Problem) Problem {
	p.File = r.file
	p.Table = r.table
	p.Row = r.line
	p.Column = column
	p.Key = fmt.Sprintf("%.*s", MaxKeyLength, r.Key)
	return p
}

// Require refuses a cell that is blank.
func (r *Row) Require(column string) {
	if r.Text(column) == "" {
		r.Refuse(column, "is blank, and needs a value")
	}
}

// Must is like May, and also refuses a blank cell.
func Must[T any](r *Row, column string, parse func(string) (T, error)) T {
	r.Require(column)
	return May(r, column, parse)
}

// May parses a cell, and records a problem if it cannot. It returns the zero value for a blank cell.
func May[T any](r *Row, column string, parse func(string) (T, error)) (value T) {
	if fault := r.Fault(column); fault != nil {
		r.Report(column, ProblemOf(fault))
	} else if text := r.Text(column); text != "" {
		var err error
		if value, err = parse(text); err != nil {
			r.Refuse(column, "%v", err)
		}
	}
	return value
}

// AsText is the parser that accepts any text.
func AsText(text string) (string, error) { return text, nil }
