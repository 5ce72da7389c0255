// Package history reads daily prices from files as their publishers save them.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
	"github.com/riskgate/riskgate/internal/tables/table"
)

const (
	// maxFileBytes and maxCells each allow for a century of a hundred prices a day.
	maxFileBytes = 32 << 20
	maxCells     = 4_000_000
)

// validFrom is the heading, in the official file of the TRM, of the first day on which each rate is valid.
const validFrom = "vigenciadesde"

var (
	dateColumns  = []string{"date", "fecha", validFrom, "fecha (dd/mm/aaaa)"}
	closeColumns = []string{"close", "cierre", "precio de cierre", "valor", "último"}
)

// file is a table with a column of dates, and the conventions that it is written in.
type file struct {
	name    string
	header  []string
	rows    []row
	date    int // the index of the column of dates
	decoder *table.Decoder
}

type row struct {
	line  int
	cells []grid.Cell
	err   error
}

// cellCount counts the cells of several files, against a limit unless that is zero.
type cellCount struct{ count, limit int }

func (c *cellCount) addRow(columns int) error {
	const leastColumns = 4 // Even a narrower row takes the memory of this many cells.
	c.count += max(columns, leastColumns)
	if c.limit > 0 && c.count > c.limit {
		return fmt.Errorf("brings the files to more than %d cells; keep the columns and years that are needed", c.limit)
	}
	return nil
}

func read(r io.Reader, name string, o table.Options, cells *cellCount) (*file, error) {
	sheets, err := grid.Read(r, maxFileBytes)
	if err != nil {
		return nil, err
	}
	t, err := grid.Find(sheets, func(string) bool { return false }, headerFit)
	if err != nil {
		return nil, err
	}
	if !t.Fit.Complete {
		return nil, errors.New("has no header with a Date, Fecha or VIGENCIADESDE column and another beside it")
	}
	f := &file{name: name, header: t.Header, date: findColumn(t.Header, dateColumns...)}
	var evidence notation.Evidence
	for record := range t.Rows() {
		if err := cells.addRow(len(f.header)); err != nil {
			return nil, err
		}
		switch {
		case record.Line == 0: // The rest of the file is lost.
			return nil, record.Err
		case record.Err != nil && len(record.Cells) == 0: // An unclosed quote may have swallowed many rows.
			return nil, fmt.Errorf("row %d: %w", record.Line, record.Err)
		case len(f.rows)*len(f.header) > maxCells:
			return nil, fmt.Errorf("has more than %d cells; keep the columns and years that are needed", maxCells)
		case record.Err != nil:
			f.rows = append(f.rows, row{line: record.Line, err: record.Err})
			continue
		}
		f.rows = append(f.rows, row{line: record.Line, cells: slices.Clone(record.Cells[:len(f.header)])})
		for at, cell := range record.Cells {
			switch {
			case cell.Kind != grid.Text:
			case at == f.date:
				evidence.AddDate(record.Line, cell.Text)
			default:
				evidence.AddNumber(record.Line, cell.Text)
			}
		}
	}
	// Elsewhere, commas between columns and a bare 2.930 mean a file that the product exported. It exports no
	// histories, so here that number stays ambiguous.
	if t.Separator == ',' {
		evidence.Ambiguous = notation.Tally[notation.Numbers]{}
	}
	f.decoder = table.NewDecoder(t.Sheet, &evidence, o)
	return f, cmp.Or(evidence.Dates.Mixed(), evidence.Numbers.Mixed())
}

// headerFit accepts a row with a column of dates and another heading. That heading may not start with a digit, or a
// title such as "Fecha: 16/01/2019" would pass for the header.
func headerFit(headings []string) grid.Fit {
	date := findColumn(headings, dateColumns...)
	if date < 0 {
		return grid.Fit{}
	}
	for at, heading := range headings {
		if at != date && heading != "" && (heading[0] < '0' || heading[0] > '9') {
			return grid.Fit{Known: 2, Complete: true}
		}
	}
	return grid.Fit{Known: 1}
}

// findColumn tries each name in turn, and returns the index of the first that the header has, or -1.
func findColumn(header []string, names ...string) int {
	for _, name := range names {
		if at := slices.IndexFunc(header, func(heading string) bool { return lexicon.Same(heading, name) }); at >= 0 {
			return at
		}
	}
	return -1
}
