package grid

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"
)

// placed is a cell that is not blank. A sheet is a list of them, so that its gaps cost nothing.
type placed struct {
	Cell
	row, column int32 // from 1
}

func (p placed) compare(q placed) int {
	if p.row != q.row {
		return int(p.row - q.row)
	}
	return int(p.column - q.column)
}

// records reads a sheet when it is first asked for.
func (w *workbook) records(part *zip.File) iter.Seq[Record] {
	read := sync.OnceValues(func() ([]placed, error) { return w.readSheet(part) })
	return func(yield func(Record) bool) {
		all, err := read()
		if err != nil {
			yield(Record{Err: err})
			return
		}
		var cells []Cell
		for i, c := range all {
			cells = append(append(cells, make([]Cell, int(c.column)-1-len(cells))...), c.Cell)
			if i+1 == len(all) || all[i+1].row != c.row {
				if !yield(Record{Line: int(c.row), Cells: cells}) {
					return
				}
				cells = cells[:0]
			}
		}
	}
}

var errWide = fmt.Errorf("has more than %d columns", maxColumns)

func (w *workbook) readSheet(part *zip.File) (all []placed, err error) {
	var at placed
	err = scan(part, func(d *decoder, e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "row":
			at.row, at.column = at.row+1, 0
			if row, err := strconv.ParseUint(attribute(e, "r"), 10, 24); err == nil {
				at.row = int32(row)
			}
		case "c":
			if at.column++; attribute(e, "r") != "" {
				if at, err = placeOf(attribute(e, "r")); err != nil {
					return err
				}
			}
			switch at.Cell, err = w.readCell(d, e); {
			case err != nil || at.Text == "":
			case at.column > maxColumns:
				return errWide
			case at.row < 1 || len(all) > 0 && at.compare(all[len(all)-1]) <= 0:
				return errors.New("its cells are out of order")
			default:
				all = append(all, at)
				return w.keep(at.Text)
			}
		case "mergeCell":
			first, _, _ := strings.Cut(attribute(e, "ref"), ":")
			corner, _ := placeOf(first) // no cell is at the zero place
			if i, found := slices.BinarySearchFunc(all, corner, placed.compare); found {
				all[i].Merged = true
			}
		}
		return err
	})
	if err != nil {
		err = damaged(err)
	}
	return all, err
}

func placeOf(name string) (placed, error) {
	column, row, err := excelize.CellNameToCoordinates(name)
	return placed{row: int32(row), column: int32(column)}, err
}

func (w *workbook) readCell(d *decoder, e xml.StartElement) (Cell, error) {
	c, err := readContent(d)
	kind := attribute(e, "t")
	switch {
	case err != nil:
		return Cell{}, err
	case c.hasFormula &&
		(!c.hasValue || c.text == "" && kind != "str" || c.text == "0" && kind != "s" && w.uncalculated):
		return Cell{
			Kind: Flaw, Text: "has a formula whose result is not saved; open the workbook in Excel and save it",
		}, nil
	case c.text == "":
		return Cell{}, nil
	}
	switch kind {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.text))
		if err != nil || i < 0 || i >= len(w.texts) {
			return Cell{}, errors.New("a cell's text is missing")
		}
		return Cell{Text: w.texts[i]}, nil
	case "str", "inlineStr":
		return Cell{Text: unescape(c.text)}, nil
	case "b":
		return Cell{Text: strconv.FormatBool(c.text == "1" || c.text == "true")}, nil
	case "d":
		return Cell{Kind: Moment, Text: c.text}, nil
	case "e":
		return Cell{Kind: Flaw, Text: fmt.Sprintf("has the error %.20q; mend its formula", c.text)}, nil
	}
	var f format
	if style, _ := strconv.Atoi(attribute(e, "s")); style >= 0 && style < len(w.formats) {
		f = w.formats[style]
	}
	return f.cell(strings.TrimSpace(c.text), w.from1904), nil
}

// content is what is inside a cell or a shared string.
type content struct {
	text                 string
	hasValue, hasFormula bool
}

// readContent reads to the end of the element that has just begun. It joins the runs of a text, and leaves out phonetic
// hints.
func readContent(d *decoder) (c content, err error) {
	var text []byte
	for depth, inValue := 1, false; depth > 0; {
		token, err := d.token()
		if err != nil {
			return c, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			inValue = t.Name.Local == "v" || t.Name.Local == "t"
			c.hasValue, c.hasFormula = c.hasValue || inValue, c.hasFormula || t.Name.Local == "f"
			if t.Name.Local != "rPh" {
				depth++
			} else if err := d.skip(); err != nil {
				return c, err
			}
		case xml.EndElement:
			depth, inValue = depth-1, false
		case xml.CharData:
			if inValue {
				text = append(text, t...)
			}
		}
	}
	c.text = string(text)
	return c, nil
}
