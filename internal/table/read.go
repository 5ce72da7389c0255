// Package table reads CSV files by column name and reports every problem with its file, row and column.
package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// maxFileBytes is ten times a positions file of a million rows.
	maxFileBytes = 512 << 20
	// maxProblems stops the reading of a file that is plainly not what was asked for.
	maxProblems = 1000
)

// Spec names a file and its columns.
type Spec struct {
	File     string
	Required []string // columns that the header must have
	Optional []string
	Strict   bool // whether any other column is a problem, and not just a warning
}

// Read calls each for every row of r that is not blank, and adds what is wrong to found.
// The Row is only valid during the call.
func Read(r io.Reader, spec Spec, found *Findings, each func(*Row)) {
	row := &Row{file: spec.File, found: found}
	text, err := readText(r)
	if err != nil {
		row.Refuse("", "%v", err)
		return
	}
	records := csv.NewReader(bytes.NewReader(text))
	records.FieldsPerRecord, records.ReuseRecord = -1, true

	width := 0
	for len(found.Problems) < maxProblems && row.next(records) {
		switch {
		case row.columns == nil:
			if width = len(row.cells); !row.readHeader(spec) {
				return
			}
		case len(row.cells) != width:
			row.Refuse("", "has %d cells where the header has %d", len(row.cells), width)
		default:
			each(row)
		}
	}
	if row.line == 0 && len(found.Problems) == 0 {
		row.Refuse("", "is empty; it needs a header with the columns %s", strings.Join(spec.Required, ", "))
	}
}

func readText(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(text) > maxFileBytes:
		return nil, fmt.Errorf("is larger than %d MiB", maxFileBytes>>20)
	case !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0:
		return nil, errors.New("is not UTF-8 text; save it as CSV UTF-8")
	}
	return bytes.TrimPrefix(text, []byte("\ufeff")), nil
}

// next moves to the next row that has something in it.
func (r *Row) next(records *csv.Reader) bool {
	for {
		cells, err := records.Read()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			r.line = syntax.StartLine
			r.Refuse("", "%v", syntax.Err)
		}
		if err != nil {
			return false
		}
		blank := true
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
			blank = blank && cells[i] == ""
		}
		if !blank {
			r.cells = cells
			r.line, _ = records.FieldPos(0)
			return true
		}
	}
}

func (r *Row) readHeader(spec Spec) bool {
	if len(r.cells) == 1 && strings.ContainsAny(r.cells[0], ";\t") {
		r.Refuse("", "columns must be separated by commas")
		return false
	}
	before := len(r.found.Problems)
	r.columns = make(map[string]int, len(r.cells))
	for i, cell := range r.cells {
		name := strings.ToLower(cell)
		switch _, repeated := r.columns[name]; {
		case name == "":
		case !slices.Contains(spec.Required, name) && !slices.Contains(spec.Optional, name):
			if spec.Strict {
				r.Refuse("", "unknown column %.40q", cell)
			} else {
				r.Warn("", "unknown column %.40q is ignored", cell)
			}
		case repeated:
			r.Refuse(name, "appears twice in the header")
		default:
			r.columns[name] = i
		}
	}
	for _, name := range spec.Required {
		if _, ok := r.columns[name]; !ok {
			r.Refuse(name, "is missing from the header")
		}
	}
	return len(r.found.Problems) == before
}
