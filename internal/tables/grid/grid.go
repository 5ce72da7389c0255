// Package grid turns a text file or an .xlsx workbook into rows of cells, and finds the header among them. It knows
// nothing of what the cells mean.
package grid

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"strings"
	"unicode"
)

// maxColumns bounds a table's width. It is ten times the number of shares listed in Colombia, since a price history may
// have a column for each.
const maxColumns = 1024

// Kind is what a workbook says that a cell holds. In a text file every cell is Text.
type Kind uint8

// The kinds of cell.
const (
	Text     Kind = iota
	Number        // in plain notation
	Percent       // a Number that is shown in percent, as it is shown: 5.3 for 0.053
	DateTime      // 2019-01-16, 08:00:00, or both
	Invalid       // no value; the text says why
)

// Cell is a value, trimmed of spaces.
type Cell struct {
	Text   string
	Kind   Kind
	Merged bool // whether it is spread over other cells, which are blank
}

func invalidCell(format string, args ...any) Cell {
	return Cell{Kind: Invalid, Text: fmt.Sprintf(format, args...)}
}

// Record is a row that is not blank, or that cannot be read and so has an Err. An Err with no Cells means that the row
// could not even be split, and an Err with no Line means that the rest of the sheet is lost. Cells is only valid until
// the next Record.
type Record struct {
	Line  int // as an editor or a spreadsheet numbers it
	Cells []Cell
	Err   error
}

// Sheet is a sheet of a workbook, or a text file as one separator splits it.
type Sheet struct {
	Name      string // empty for text
	Separator rune   // zero in a workbook
	hidden    bool
	from1904  bool // whether dates are counted from 1904, and not from 1900
	records   iter.Seq[Record]
}

// Read returns the sheets of a workbook or, for text, one for each separator that it might have.
// Neither the file nor what it inflates to may be larger than maxBytes.
func Read(r io.Reader, maxBytes int64) ([]*Sheet, error) {
	tooLarge := fmt.Errorf("is larger than %d MiB", maxBytes>>20)
	var raw bytes.Buffer
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil {
			if info.Size() > maxBytes {
				return nil, tooLarge
			}
			raw.Grow(int(info.Size()) + bytes.MinRead)
		}
	}
	switch size, err := raw.ReadFrom(io.LimitReader(r, maxBytes+1)); {
	case err != nil:
		return nil, err
	case size > maxBytes:
		return nil, tooLarge
	case IsWorkbook(raw.Bytes()):
		return readWorkbook(raw.Bytes(), maxBytes)
	case bytes.HasPrefix(raw.Bytes(), []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("is an old .xls workbook, or has a password; save it as .xlsx with none")
	}
	return readText(raw.Bytes())
}

// IsWorkbook reports whether a file begins as a workbook does.
func IsWorkbook(file []byte) bool { return bytes.HasPrefix(file, []byte("PK\x03\x04")) }

// trim removes spaces from both ends of a text, including the invisible characters that come along when text is pasted.
func trim(text string) string {
	if n := len(text); n == 0 || text[0] > ' ' && text[0] < 0x7f && text[n-1] > ' ' && text[n-1] < 0x7f {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}
