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

	"github.com/riskgate/riskgate/internal/tables/tabular"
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

// Column describes a table's column.
type Column = tabular.Column

// Table is rows of text under named columns.
type Table struct {
	Columns tabular.Header
	Rows    [][]string
}

// Headed returns an empty table with a column for each word. A word that starts with # is of a numeric column.
func Headed(header string) (t Table) {
	for word := range strings.FieldsSeq(header) {
		name, numeric := strings.CutPrefix(word, "#")
		t.Columns = append(t.Columns, Column{Name: name, Numeric: numeric})
	}
	return t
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
	return Stream(w, format, t.Columns, tabular.Stream(t.Rows))
}

// pageRows is how many rows of text are aligned together, under one header.
const pageRows = 10_000

// Stream writes rows as they come, so that a table of any length takes little memory. If a row cannot be read, it
// returns that error after the rows before it, and leaves a JSON array unclosed.
func Stream(w io.Writer, format Format, columns tabular.Header, rows tabular.Rows) error {
	write := writeText
	switch format {
	case CSV:
		write = writeCSV
	case JSON:
		write = writeJSON
	}
	out := bufio.NewWriter(w) // Errors of writing stay in it, and Flush returns them.
	readErr := write(out, columns, rows)
	return errors.Join(readErr, out.Flush())
}

func writeText(out *bufio.Writer, columns tabular.Header, rows tabular.Rows) error {
	page := [][]string{columns.Names()}
	for row, err := range rows {
		if err != nil {
			writeAligned(out, columns, page)
			return err
		}
		if len(page) > pageRows {
			writeAligned(out, columns, page)
			page = [][]string{columns.Names()}
		}
		page = append(page, convert(columns, row, Printable, Grouped))
	}
	writeAligned(out, columns, page)
	return nil
}

// convert returns a row with each cell put through the function for its kind.
func convert(columns []Column, row []string, text, number func(string) string) []string {
	line := make([]string, len(row))
	for i, cell := range row {
		if columns[i].Numeric {
			line[i] = number(cell)
		} else {
			line[i] = text(cell)
		}
	}
	return line
}

func writeCSV(out *bufio.Writer, columns tabular.Header, rows tabular.Rows) error {
	records := csv.NewWriter(out)
	defer records.Flush()
	_ = records.Write(columns.Names())
	for row, err := range rows {
		if err != nil {
			return err
		}
		_ = records.Write(convert(columns, row, notFormula, func(number string) string { return number }))
	}
	return nil
}

// writeJSON writes an array of objects, one a line, with the keys in the columns' order and numbers as strings.
func writeJSON(out *bufio.Writer, columns tabular.Header, rows tabular.Rows) error {
	separator := "\n"
	out.WriteString("[")
	for row, err := range rows {
		if err != nil {
			return err
		}
		fields := make([]string, len(row))
		for i, cell := range row {
			value, _ := json.Marshal(cell) // a string always can be
			fields[i] = fmt.Sprintf("%q: %s", columns[i].Name, value)
		}
		fmt.Fprintf(out, "%s  {%s}", separator, strings.Join(fields, ", "))
		separator = ",\n"
	}
	out.WriteString("\n]\n")
	return nil
}

func writeAligned(out *bufio.Writer, columns []Column, lines [][]string) {
	widths := make([]int, len(columns))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, line := range lines {
		for i, cell := range line {
			if padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)); columns[i].Numeric {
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
