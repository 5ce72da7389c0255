package grid

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
)

// maxRowBytes bounds what the CSV library holds for one row, which is some forty times the row's size.
const maxRowBytes = 1 << 20

var errLongRow = fmt.Errorf("has a row of more than %d MiB; look for a quote that is never closed", maxRowBytes>>20)

func readText(raw []byte) (sheets []*Sheet, err error) {
	text, err := decode(raw)
	if err != nil {
		return nil, err
	}
	for _, separator := range ",;\t|" {
		sheets = append(sheets, &Sheet{Separator: separator, records: split(text, separator)})
	}
	return sheets, nil
}

// limitedReader fails once a number of bytes have been read. Its user resets left before each row or token.
type limitedReader struct {
	io.Reader
	left     int
	exceeded error
}

func (r *limitedReader) Read(p []byte) (int, error) {
	if r.left <= 0 {
		return 0, r.exceeded
	}
	n, err := r.Reader.Read(p)
	r.left -= n
	return n, err
}

func newCSVReader(r io.Reader, separator rune) *csv.Reader {
	rows := csv.NewReader(r)
	rows.Comma = separator
	rows.FieldsPerRecord = -1
	rows.ReuseRecord = true
	rows.TrimLeadingSpace = separator != '\t'
	return rows
}

// split returns the rows of a text that are not blank.
func split(text []byte, separator rune) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		in := &limitedReader{Reader: bytes.NewReader(text), exceeded: errLongRow}
		rows := newCSVReader(in, separator)
		var cells []Cell
		for {
			in.left = maxRowBytes
			start := rows.InputOffset()
			fields, err := rows.Read()
			var record Record
			switch syntax, isSyntax := errors.AsType[*csv.ParseError](err); {
			case errors.Is(err, io.EOF):
				return
			case err == nil:
				record.Line, _ = rows.FieldPos(0)
			case !isSyntax:
				yield(Record{Err: err})
				return
			case errors.Is(err, csv.ErrBareQuote) && syntax.Line == syntax.StartLine:
				// A quote inside a cell is text. Only this line is read again with LazyQuotes, because on the whole
				// file that would let an unclosed quote swallow the following lines.
				line := newCSVReader(bytes.NewReader(text[start:rows.InputOffset()]), separator)
				line.LazyQuotes = true
				record.Line = syntax.Line
				fields, record.Err = line.Read()
			default:
				record = Record{Line: syntax.StartLine, Err: syntax.Err}
				fields = nil
			}
			cells = cells[:0]
			width := 0 // up to the last cell that is not blank
			for i, field := range fields {
				cells = append(cells, Cell{Text: trim(field)})
				if cells[i].Text != "" {
					width = i + 1
				}
			}
			if width > maxColumns {
				record.Err = errTooManyColumns
			}
			// Blank cells beyond the limit are dropped, or a header of them would make every row as wide.
			record.Cells = cells[:min(len(cells), maxColumns)]
			if (width > 0 || record.Err != nil) && !yield(record) {
				return
			}
		}
	}
}
