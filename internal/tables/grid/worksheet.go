package grid

import (
	"archive/zip"
	"cmp"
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

// placedCell is a cell and its position. A sheet is held as a list of the cells that are not blank, so that its gaps
// cost nothing.
type placedCell struct {
	Cell
	row, column int32 // from 1
}

func (p placedCell) compare(q placedCell) int {
	return int(cmp.Or(p.row-q.row, p.column-q.column))
}

// records returns the rows of a sheet, which is not parsed until they are first needed.
func (w *workbook) records(part *zip.File) iter.Seq[Record] {
	read := sync.OnceValues(func() ([]placedCell, error) { return w.readSheet(part) })
	return func(yield func(Record) bool) {
		all, err := read()
		if err != nil {
			yield(Record{Err: err})
			return
		}
		var cells []Cell
		for i, c := range all {
			gap := int(c.column) - 1 - len(cells)
			cells = append(cells, make([]Cell, gap)...)
			cells = append(cells, c.Cell)
			if i+1 == len(all) || all[i+1].row != c.row {
				if !yield(Record{Line: int(c.row), Cells: cells}) {
					return
				}
				cells = cells[:0]
			}
		}
	}
}

var errTooManyColumns = fmt.Errorf("has more than %d columns", maxColumns)

// readSheet returns the cells of a sheet that are not blank, by row and then by column.
func (w *workbook) readSheet(part *zip.File) (all []placedCell, err error) {
	var at placedCell // the current cell; one with no reference follows the one before
	err = scan(part, func(d *decoder, e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "row":
			at.row++
			at.column = 0
			if row, err := strconv.ParseUint(attribute(e, "r"), 10, 24); err == nil {
				at.row = int32(row)
			}
		case "c":
			at.column++
			if name := attribute(e, "r"); name != "" {
				if at, err = cellAt(name); err != nil {
					return err
				}
			}
			at.Cell, err = w.readCell(d, e)
			switch {
			case err != nil || at.Text == "":
			case at.column > maxColumns:
				return errTooManyColumns
			case at.row < 1 || len(all) > 0 && at.compare(all[len(all)-1]) <= 0:
				return errors.New("its cells are out of order")
			default:
				all = append(all, at)
				return w.reserve(at.Text)
			}
		case "mergeCell":
			first, _, _ := strings.Cut(attribute(e, "ref"), ":")
			corner, _ := cellAt(first) // A bad reference gives row 0, where there is no cell.
			if i, found := slices.BinarySearchFunc(all, corner, placedCell.compare); found {
				all[i].Merged = true
			}
		}
		return err
	})
	if err != nil {
		return nil, damaged(err)
	}
	return all, nil
}

// cellAt returns a blank cell at a reference such as B7.
func cellAt(name string) (placedCell, error) {
	column, row, err := excelize.CellNameToCoordinates(name)
	return placedCell{row: int32(row), column: int32(column)}, err
}

func (w *workbook) readCell(d *decoder, e xml.StartElement) (Cell, error) {
	c, err := readContent(d)
	kind := attribute(e, "t") // ECMA-376, part 1, 18.18.11
	isPlaceholder := w.uncalculated && c.text == "0" && kind != "s"
	lacksResult := !c.hasValue || c.text == "" && kind != "str" || isPlaceholder
	switch {
	case err != nil:
		return Cell{}, err
	case c.hasFormula && lacksResult:
		return invalidCell("has a formula whose result is not saved; open the workbook in Excel and save it"), nil
	case c.text == "":
		return Cell{}, nil
	}
	switch kind {
	case "s": // an index in the shared strings
		i, err := strconv.Atoi(strings.TrimSpace(c.text))
		if err != nil || i < 0 || i >= len(w.texts) {
			return Cell{}, errors.New("a cell's text is missing")
		}
		return Cell{Text: w.texts[i]}, nil
	case "str", "inlineStr":
		return Cell{Text: unescape(c.text)}, nil
	case "b": // a boolean
		return Cell{Text: strconv.FormatBool(c.text == "1" || c.text == "true")}, nil
	case "d": // a date
		return Cell{Kind: DateTime, Text: c.text}, nil
	case "e": // an error
		return invalidCell("has the error %.20q; mend its formula", c.text), nil
	}
	var f numberFormat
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
	inValue := false
	for depth := len(d.open); len(d.open) >= depth; {
		token, err := d.token()
		if err != nil {
			return c, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			isPhonetic := slices.Contains(d.open, "rPh")
			inValue = !isPhonetic && (t.Name.Local == "v" || t.Name.Local == "t")
			c.hasValue = c.hasValue || inValue
			c.hasFormula = c.hasFormula || t.Name.Local == "f"
		case xml.EndElement:
			inValue = false
		case xml.CharData:
			if inValue {
				text = append(text, t...)
			}
		}
	}
	c.text = string(text)
	return c, nil
}
