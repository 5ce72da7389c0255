package view

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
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
	*f = Format(text)
	if *f != Text && *f != CSV && *f != JSON {
		return errors.New("must be table, csv or json")
	}
	return nil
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
	var page [][]string
	defer func() { writeAligned(out, columns, page) }()
	for row, err := range rows {
		if err != nil {
			return err
		}
		if len(page) == pageRows {
			writeAligned(out, columns, page)
			page = nil
		}
		page = append(page, mapCells(columns, row, Printable, Grouped))
	}
	return nil
}

// ReportRow escapes the numeric cells of a row that came over the network. The writers trust those cells to be numbers,
// and escape only the others.
func ReportRow(columns tabular.Header, row []string) []string {
	return mapCells(columns, row, unchanged, Printable)
}

func unchanged(cell string) string { return cell }

// mapCells returns a copy of a row, with number applied to its numeric cells and text to the others.
func mapCells(columns tabular.Header, row []string, text, number func(string) string) []string {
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
		_ = records.Write(mapCells(columns, row, escapeFormula, unchanged))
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
			value, _ := json.Marshal(cell) // a string can always be encoded
			fields[i] = fmt.Sprintf("%q: %s", columns[i].Name, value)
		}
		fmt.Fprintf(out, "%s  {%s}", separator, strings.Join(fields, ", "))
		separator = ",\n"
	}
	out.WriteString("\n]\n")
	return nil
}

// writeAligned writes a header and some rows, with numbers aligned to the right and text to the left.
func writeAligned(out *bufio.Writer, columns tabular.Header, rows [][]string) {
	lines := slices.Insert(rows, 0, columns.Names())
	widths := make([]int, len(columns))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, line := range lines {
		for i, cell := range line {
			padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
			line[i] = either(columns[i].Numeric, padding+cell, cell+padding)
		}
		fmt.Fprintln(out, strings.TrimRight(strings.Join(line, "  "), " "))
	}
}

// escapeFormula puts an apostrophe before text that a spreadsheet would run as a formula.
func escapeFormula(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// Printable quotes text that has control characters, so that a terminal does not act on them.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// Grouped puts commas between the thousands of a plain decimal number.
func Grouped(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for at := len(whole) - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}
