package grid

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
)

// maxTitleRows is how far down a header is looked for, not counting blank rows.
const maxTitleRows = 50

// Table is a sheet from its header on.
type Table struct {
	*Sheet
	Header []string
	Line   int // of the header; zero if the sheet has nothing in it
	Fit    Fit
}

// Fit says how well a row would serve as the header.
type Fit struct {
	Known    int  // how many headings are recognised
	Complete bool // whether none that is needed is missing
}

// Find returns the table among the sheets of one file, with the row that fits best as its header. If no row fits at
// all, the first is the header. It looks only at the sheets whose names are wanted, if there are any, and fails if two
// sheets have the whole table.
func Find(sheets []*Sheet, wanted func(name string) bool, fit func(headings []string) Fit) (*Table, error) {
	named := slices.DeleteFunc(slices.Clone(sheets), func(s *Sheet) bool { return s.Name == "" || !wanted(s.Name) })
	visible := slices.DeleteFunc(slices.Clone(sheets), func(s *Sheet) bool { return s.hidden })
	if len(named) > 0 {
		sheets = named
	} else if len(visible) > 0 {
		sheets = visible
	}
	var best *Table
	var bestErr error
	for _, s := range sheets {
		t, err := s.findHeader(fit)
		switch {
		case err != nil && s.Name != "":
			return nil, fmt.Errorf("sheet %.40q %w", s.Name, err)
		case best != nil && s.Name != "" && t.Fit.Complete && best.Fit.Complete:
			return nil, fmt.Errorf("has this table in two sheets, %.40q and %.40q; keep one", best.Name, s.Name)
		case best == nil || t.beats(best):
			best = t
			bestErr = err
		}
	}
	if !best.Fit.Complete && bestErr != nil {
		return nil, bestErr
	}
	return best, nil
}

func (t *Table) beats(other *Table) bool {
	if t.Fit.Complete != other.Fit.Complete {
		return t.Fit.Complete
	}
	return cmp.Or(cmp.Compare(t.Fit.Known, other.Fit.Known), cmp.Compare(len(t.Header), len(other.Header))) > 0
}

// findHeader returns the table whose header is the best fit among the first rows. If no row has a known heading, it
// also returns the error of an unreadable row above the first readable one.
func (s *Sheet) findHeader(fit func([]string) Fit) (best *Table, err error) {
	best = &Table{Sheet: s}
	seen := 0
	for r := range s.records {
		switch {
		case r.Line == 0: // The rest of the sheet is lost.
			return best, r.Err
		case r.Err == nil:
			t := &Table{Sheet: s, Line: r.Line}
			for _, c := range r.Cells {
				t.Header = append(t.Header, c.Text)
			}
			t.Fit = fit(t.Header)
			isFirst := best.Line == 0
			if isFirst || t.Fit.Known > best.Fit.Known || t.Fit.Complete && !best.Fit.Complete {
				best = t
			}
		case best.Line == 0 && err == nil:
			err = fmt.Errorf("row %d: %w", r.Line, r.Err)
		}
		seen++
		// A row with one known heading may be a title, but a complete one with two is the header.
		if seen > maxTitleRows || best.Fit.Complete && best.Fit.Known > 1 {
			break
		}
	}
	if best.Fit.Known > 0 {
		return best, nil
	}
	return best, err
}

// Rows iterates over the rows below the header. A row with no error has at least as many cells as the header.
func (t *Table) Rows() iter.Seq[Record] {
	named := len(t.Header) // the columns up to the last that has a heading
	for named > 0 && t.Header[named-1] == "" {
		named--
	}
	return func(yield func(Record) bool) {
		for r := range t.records {
			if r.Line <= t.Line && r.Line != 0 {
				continue
			}
			if r.Err == nil && t.Separator != 0 && t.isRagged(r.Cells, named) {
				r.Err = fmt.Errorf("has %d cells where the header has %d", len(r.Cells), named)
			}
			for r.Err == nil && len(r.Cells) < len(t.Header) {
				r.Cells = append(r.Cells, Cell{})
			}
			if !yield(r) {
				return
			}
		}
	}
}

// isRagged reports whether a row of a text file is cut short, or shifted by a separator inside a cell. In a file of
// commas, an unquoted 3,200 causes such a shift, so there even a blank cell beyond the header counts.
func (t *Table) isRagged(cells []Cell, named int) bool {
	if len(cells) < named {
		return true
	}
	filled := func(c Cell) bool { return c.Text != "" }
	if t.Separator == ',' {
		return len(cells) > len(t.Header) || slices.ContainsFunc(cells[named:], filled)
	}
	return slices.ContainsFunc(cells[min(len(cells), len(t.Header)):], filled)
}
