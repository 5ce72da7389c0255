package table

import (
	"fmt"
	"regexp"
	"strings"
)

// MaxKeyLength cuts short a key that a problem repeats. No valid key is so long.
const MaxKeyLength = 200

// Row is one line of a file. Its cells are as the product writes them: 3137.66, 2019-01-16, 08:00, yes.
type Row struct {
	// Key names the row in its problems, if the caller sets it.
	Key string

	file    string // empty if the cells come from no file
	table   string
	line    int
	columns map[string]int
	cells   []string
	faults  []error // of the cells that could not be read, which stay as they were written
	found   *Findings
}

// NewRow makes a row of cells that come from no file. Its problems go to found.
func NewRow(table string, line int, cells map[string]string, found *Findings) *Row {
	r := &Row{table: table, line: line, columns: make(map[string]int, len(cells)), found: found}
	for column, text := range cells {
		r.columns[column], r.cells = len(r.cells), append(r.cells, strings.TrimSpace(text))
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

// Fault returns why a cell could not be read, if it could not.
func (r *Row) Fault(column string) error {
	if i, ok := r.columns[column]; ok && r.faults != nil {
		return r.faults[i]
	}
	return nil
}

// Report records a problem in a cell, or in the whole row if column is empty.
func (r *Row) Report(column string, p Problem) {
	r.found.Problems = append(r.found.Problems, r.placed(column, p))
}

// Refuse is Report for a problem that has only a cause.
func (r *Row) Refuse(column, format string, args ...any) {
	r.Report(column, Problem{Cause: fmt.Sprintf(format, args...)})
}

// Warn records something that does not stop the file from being used.
func (r *Row) Warn(column, format string, args ...any) {
	if len(r.found.Warnings) < MaxProblems {
		r.found.Warnings = append(r.found.Warnings, r.placed(column, Problem{Cause: fmt.Sprintf(format, args...)}))
	}
}

func (r *Row) placed(column string, p Problem) Problem {
	p.File, p.Table, p.Row, p.Column = r.file, r.table, r.line, column
	p.Key = fmt.Sprintf("%.*s", MaxKeyLength, r.Key)
	return p
}

// Require refuses a cell that is blank.
func (r *Row) Require(column string) {
	if r.Text(column) == "" {
		r.Refuse(column, "is blank, and needs a value")
	}
}

// Must parses a cell that may not be blank.
func Must[T any](r *Row, column string, parse func(string) (T, error)) T {
	r.Require(column)
	return May(r, column, parse)
}

// May parses a cell, and gives the zero value for a blank one.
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

var thousandsOrDecimals = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)

func hasTwoReadings(text string) bool {
	return len(text) > 4 && text[len(text)-4] == '.' && thousandsOrDecimals.MatchString(text)
}

func ambiguous(text string) error {
	return fmt.Errorf("%q is ambiguous; write %s for thousands, or %s0 for decimals", text,
		strings.Replace(text, ".", "", 1), text)
}

// Unambiguous makes parse refuse a number such as 50.000, which is fifty thousand in Colombia and
// fifty elsewhere. It is for columns in which either could be meant, as a command has no file to tell by.
func Unambiguous[T any](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (value T, err error) {
		if hasTwoReadings(text) {
			return value, ambiguous(text)
		}
		return parse(text)
	}
}

// Disambiguated returns a plain number in a form that Unambiguous lets through.
func Disambiguated(number string) string {
	if hasTwoReadings(number) {
		return number + "0"
	}
	return number
}
