package view

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Format is a way of writing a table. It can be used as a command-line flag.
type Format string

// The formats.
const (
	Text Format = "table"
	CSV  Format = "csv"
	JSON Format = "json"
)

func (f *Format) String() string { return string(*f) }

// Type names the flag's values in help.
func (*Format) Type() string { return "table|csv|json" }

// Set reads the flag.
func (f *Format) Set(text string) error {
	if *f = Format(text); *f != Text && *f != CSV && *f != JSON {
		return errors.New("must be table, csv or json")
	}
	return nil
}

// Column describes a table's column. A numeric one holds plain decimal numbers; any other may hold a user's text.
type Column struct {
	Name    string
	Numeric bool
}

// Table is rows of text under named columns.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// NumericTable returns an empty table with a column of labels and columns of numbers.
func NumericTable(label string, numbers ...string) Table {
	t := Table{Columns: []Column{{Name: label}}}
	for _, name := range numbers {
		t.Columns = append(t.Columns, Column{Name: name, Numeric: true})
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
	out := bufio.NewWriter(w)
	switch format {
	case CSV:
		// Errors stay in out, and Flush returns them.
		_ = csv.NewWriter(out).WriteAll(t.lines(notFormula, func(number string) string { return number }))
	case JSON:
		t.writeJSON(out)
	default:
		t.writeAligned(out)
	}
	return out.Flush()
}

// lines returns the header and the rows, with each cell put through the function for its kind.
func (t Table) lines(text, number func(string) string) [][]string {
	lines := [][]string{nil}
	for _, c := range t.Columns {
		lines[0] = append(lines[0], c.Name)
	}
	for _, row := range t.Rows {
		line := make([]string, len(row))
		for i, cell := range row {
			if t.Columns[i].Numeric {
				line[i] = number(cell)
			} else {
				line[i] = text(cell)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// writeJSON writes an array of objects, one a line, with the keys in the columns' order and numbers as strings.
func (t Table) writeJSON(out *bufio.Writer) {
	separator := "\n"
	out.WriteString("[")
	for _, row := range t.Rows {
		fields := make([]string, len(row))
		for i, cell := range row {
			value, _ := json.Marshal(cell) // a string always can be
			fields[i] = fmt.Sprintf("%q: %s", t.Columns[i].Name, value)
		}
		fmt.Fprintf(out, "%s  {%s}", separator, strings.Join(fields, ", "))
		separator = ",\n"
	}
	out.WriteString("\n]\n")
}

func (t Table) writeAligned(out *bufio.Writer) {
	lines := t.lines(Printable, Grouped)
	widths := make([]int, len(t.Columns))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, line := range lines {
		for i, cell := range line {
			if padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)); t.Columns[i].Numeric {
				line[i] = padding + cell
			} else {
				line[i] = cell + padding
			}
		}
		fmt.Fprintln(out, strings.TrimRight(strings.Join(line, "  "), " "))
	}
}

// notFormula keeps a spreadsheet from running a user's text.
func notFormula(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// Printable keeps a terminal from obeying a user's text.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// Grouped puts commas between the thousands of a plain decimal number.
func Grouped(number string) string {
	end := len(number)
	if point := strings.IndexByte(number, '.'); point >= 0 {
		end = point
	}
	for at := end - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}
