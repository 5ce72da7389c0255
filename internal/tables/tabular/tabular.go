// Package tabular presents a slice of structs as a table of text, with a column for each field. The header and the
// cells come from the one struct type, so they cannot disagree.
//
// A column is named after its field, in snake case: ToPost gives to_post. An array gives a column for each element,
// numbered from 1. Two tags change how a cell is written:
//
//	cell:"pesos"     a decimal has exactly two places
//	cell:"omitzero"  the zero value is a blank
package tabular

import (
	"encoding"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
)

// Column describes a table's column. A numeric one holds plain decimal numbers; any other may hold a user's text.
type Column struct {
	Name    string
	Numeric bool
}

// Header is a table's columns, in order.
type Header []Column

// Names returns the names of the columns.
func (h Header) Names() (names []string) {
	for _, c := range h {
		names = append(names, c.Name)
	}
	return names
}

// Index returns the place of a column in each row, or -1.
func (h Header) Index(name string) int { return slices.Index(h.Names(), name) }

// Rows is a stream of rows. An error is its last element, and means that the table is incomplete.
type Rows = iter.Seq2[[]string, error]

// Stream returns rows that are in memory as a stream.
func Stream(rows [][]string) Rows {
	return Table{Len: len(rows), Row: func(i int) []string { return rows[i] }}.Rows
}

// Read streams the rest of a CSV file, with each record put through convert. Only the file's true end ends the stream
// without an error.
func Read(records *csv.Reader, convert func(record []string) []string) Rows {
	return func(yield func([]string, error) bool) {
		for {
			record, err := records.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(convert(record), nil) {
				return
			}
		}
	}
}

// Table is a slice of structs seen as text. A row is only written out when it is asked for.
type Table struct {
	Header Header
	Len    int
	Row    func(i int) []string
}

// Of returns the table of a slice of structs.
func Of[R any](rows []R) Table {
	header, fields := layout[R]()
	return Table{header, len(rows), func(i int) []string {
		row := reflect.ValueOf(&rows[i]).Elem()
		cells := make([]string, len(fields))
		for column, f := range fields {
			cells[column] = f.format(row)
		}
		return cells
	}}
}

// Rows streams the table's rows, and never fails.
func (t Table) Rows(yield func([]string, error) bool) {
	for i := range t.Len {
		if !yield(t.Row(i), nil) {
			return
		}
	}
}

// Parse reads rows that have the columns of R. Each field of R must be a string or an encoding.TextUnmarshaler.
func Parse[R any](rows Rows) (parsed []R, err error) {
	header, fields := layout[R]()
	for cells, err := range rows {
		if err != nil {
			return nil, err
		}
		var row R
		for column, f := range fields {
			value := f.valueIn(reflect.ValueOf(&row).Elem())
			target, ok := value.Addr().Interface().(encoding.TextUnmarshaler)
			if !ok {
				value.SetString(cells[column])
			} else if err := target.UnmarshalText([]byte(cells[column])); err != nil {
				return nil, fmt.Errorf("row %d, column %s: %w", len(parsed)+1, header[column].Name, err)
			}
		}
		parsed = append(parsed, row)
	}
	return parsed, nil
}

// field locates a column in a row's struct.
type field struct {
	index   int
	element int // counted from 1 if the field is an array, and otherwise 0
	tag     string
}

var wordBoundary = regexp.MustCompile(`([a-z])([A-Z])`)

// layout returns the header of a table of R, and the field behind each column.
func layout[R any]() (header Header, fields []field) {
	for i, f := range reflect.VisibleFields(reflect.TypeFor[R]()) {
		name := strings.ToLower(wordBoundary.ReplaceAllString(f.Name, "${1}_$2"))
		if f.Type.Kind() != reflect.Array {
			header = append(header, Column{name, isNumeric(f.Type)})
			fields = append(fields, field{i, 0, f.Tag.Get("cell")})
			continue
		}
		for element := 1; element <= f.Type.Len(); element++ {
			header = append(header, Column{fmt.Sprint(name, element), isNumeric(f.Type.Elem())})
			fields = append(fields, field{i, element, f.Tag.Get("cell")})
		}
	}
	return header, fields
}

func isNumeric(t reflect.Type) bool {
	switch reflect.Zero(t).Interface().(type) {
	case int, decimal.Decimal, interface{ Decimal() decimal.Decimal }:
		return true
	}
	return false
}

func (f field) valueIn(row reflect.Value) reflect.Value {
	if f.element == 0 {
		return row.Field(f.index)
	}
	return row.Field(f.index).Index(f.element - 1)
}

func (f field) format(row reflect.Value) string {
	value := f.valueIn(row)
	if f.tag == "omitzero" && value.IsZero() {
		return ""
	}
	switch cell := value.Addr().Interface().(type) {
	case *decimal.Decimal:
		if f.tag == "pesos" {
			return cell.StringFixed(2)
		}
		if cell.IsZero() {
			return "0" // Most flows of a close are zero, and String would allocate for each.
		}
		return cell.String()
	case *bool:
		if *cell {
			return "yes"
		}
		return "no"
	case fmt.Stringer:
		return cell.String()
	}
	if value.Kind() == reflect.String {
		return value.String()
	}
	return fmt.Sprint(value)
}
