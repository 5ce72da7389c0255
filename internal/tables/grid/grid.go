// Package grid turns a file, be it text or a workbook, into rows of cells. It knows nothing of what they mean.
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

// maxColumns is ten times the shares that Colombia lists, for a history with a column each.
const maxColumns = 1024

// Kind is what a workbook says that a cell holds. In a text file all is Text.
type Kind uint8

// The kinds.
const (
	Text    Kind = iota
	Number       // in plain notation
	Percent      // a Number that is shown in percent, as it is shown: 5.3 for 0.053
	Moment       // 2019-01-16, 08:00:00, or both
	Flaw         // no value; the text says why
)

// Cell is a value, trimmed of spaces.
type Cell struct {
	Text   string
	Kind   Kind
	Merged bool // whether it is spread over other cells, which are blank
}

// Record is a row that has something in it, or one that cannot be read. With no cells it could not even be split, and
// with no line the rest of the sheet is lost. Its cells are valid until the next.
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
	from1904  bool
	records   iter.Seq[Record]
}

// Read returns the sheets of a workbook or, for text, one for each separator that it might have.
// Neither the file nor what it inflates to may be larger than maxBytes.
func Read(r io.Reader, maxBytes int64) ([]*Sheet, error) {
	tooLarge := fmt.Errorf("is larger than %d MiB", maxBytes>>20)
	var raw bytes.Buffer
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
			return nil, tooLarge
		} else if err == nil {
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

// trim also takes off what cannot be seen, and comes along when text is pasted.
func trim(text string) string {
	if n := len(text); n == 0 || text[0] > ' ' && text[0] < 0x7f && text[n-1] > ' ' && text[n-1] < 0x7f {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}
