// Package history reads daily prices from CSV files as their publishers save them.
package history

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/riskgate/riskgate/internal/notation"
)

// maxFileBytes is a century of a hundred prices a day.
const maxFileBytes = 32 << 20

// validFrom heads the first day on which a TRM is valid.
const validFrom = "vigenciadesde"

var (
	dateColumns  = []string{"date", "fecha", validFrom}
	closeColumns = []string{"close", "cierre", "valor"}
)

// file is a table with a column of dates, and the conventions that it is written in.
type file struct {
	name    string
	header  []string
	rows    []row
	date    int // the column
	numbers notation.Numbers
	dates   notation.Dates
}

type row struct {
	line  int
	cells []string
}

func read(r io.Reader, name string) (*file, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	for _, separator := range ",;\t" {
		f := &file{name: name}
		if err := f.split(text, separator); err != nil {
			return nil, err
		} else if f.header != nil {
			return f, f.decideNotation(separator)
		}
	}
	return nil, errors.New("has no header with a Date, Fecha or VIGENCIADESDE column and another beside it")
}

func readText(r io.Reader) (string, error) {
	raw, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return "", err
	} else if len(raw) > maxFileBytes {
		return "", fmt.Errorf("is larger than %d MiB", maxFileBytes>>20)
	}
	for mark, order := range map[string]binary.ByteOrder{"\xff\xfe": binary.LittleEndian, "\xfe\xff": binary.BigEndian} {
		if bytes.HasPrefix(raw, []byte(mark)) {
			units := make([]uint16, len(raw)/2)
			for i := range units {
				units[i] = order.Uint16(raw[2*i:])
			}
			raw = []byte(string(utf16.Decode(units)))
		}
	}
	// Dates and numbers are ASCII, so a legacy code page needs no guess: it can only mar a heading.
	text := strings.ToValidUTF8(strings.TrimPrefix(string(raw), "\ufeff"), "?")
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

// split leaves the header nil if this separator shows none. Whatever comes before the header is a title.
func (f *file) split(text string, separator rune) error {
	records := csv.NewReader(strings.NewReader(text))
	records.Comma, records.FieldsPerRecord, records.TrimLeadingSpace = separator, -1, separator != '\t'
	for {
		cells, err := records.Read()
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case f.header == nil:
			if f.date = findColumn(cells, dateColumns...); err == nil && f.date >= 0 && len(cells) > 1 {
				f.header = cells
			}
		case err != nil:
			return err
		case strings.Join(cells, "") != "":
			line, _ := records.FieldPos(0)
			f.rows = append(f.rows, row{line, cells})
		}
	}
}

// findColumn returns the column of the first of some names that the header has, or -1.
func findColumn(header []string, names ...string) int {
	for _, name := range names {
		if at := slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(heading, name) }); at >= 0 {
			return at
		}
	}
	return -1
}

func (f *file) decideNotation(separator rune) (err error) {
	commas := false
	cells := func(yield func(int, string) bool) {
		for _, r := range f.rows {
			for _, cell := range r.cells {
				if commas = commas || strings.Contains(cell, ","); !yield(r.line, cell) {
					return
				}
			}
		}
	}
	if f.dates, err = notation.DecideDates(cells); err != nil {
		return err
	}
	// Columns are parted by semicolons when the comma is taken for decimals. In a file of rates such as 4,251 there is no other sign.
	if f.numbers, err = notation.DecideNumbers(cells); f.numbers == "" && commas && separator == ';' {
		f.numbers = notation.Colombian
	}
	return err
}
