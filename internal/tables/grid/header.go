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

// Fit is how well a row would do as the header.
type Fit struct {
	Known    int  // how many headings are recognised
	Complete bool // whether none that is needed is missing
}

// Find returns the table among the sheets of one file. If no row fits at all, the first one is the header.
// Of several sheets that hold such a table it takes the one whose name is wanted, and otherwise fails.
func Find(sheets []*Sheet, wanted func(name string) bool, fit func(headings []string) Fit) (*Table, error) {
	named := slices.DeleteFunc(slices.Clone(sheets), func(s *Sheet) bool { return s.Name == "" || !wanted(s.Name) })
	visible := slices.DeleteFunc(slices.Clone(sheets), func(s *Sheet) bool { return s.hidden })
	if len(named) > 0 {
		sheets = named
	} else if len(visible) > 0 {
		sheets = visible
	}
	var best *Table
	var failure error
	for _, s := range sheets {
		t, err := s.findHeader(fit)
		switch {
		case err != nil && s.Name != "":
			return nil, fmt.Errorf("sheet %.40q %w", s.Name, err)
		case best != nil && s.Name != "" && t.Fit.Complete && best.Fit.Complete:
			return nil, fmt.Errorf("has this table in two sheets, %.40q and %.40q; keep one", best.Name, s.Name)
		case best == nil || t.beats(best):
			best, failure = t, err
		}
	}
	if !best.Fit.Complete && failure != nil {
		return nil, failure
	}
	return best, nil
}

func (t *Table) beats(other *Table) bool {
	if t.Fit.Complete != other.Fit.Complete {
		return t.Fit.Complete
	}
	return cmp.Or(cmp.Compare(t.Fit.Known, other.Fit.Known), cmp.Compare(len(t.Header), len(other.Header))) > 0
}

func (s *Sheet) findHeader(fit func([]string) Fit) (best *Table, err error) {
	best, seen := &Table{Sheet: s}, 0
	for r := range s.records {
		switch {
		case r.Err != nil && r.Line == 0:
			return best, r.Err
		case r.Err == nil:
			t := &Table{Sheet: s, Line: r.Line}
			for _, c := range r.Cells {
				t.Header = append(t.Header, c.Text)
			}
			if t.Fit = fit(t.Header); best.Line == 0 || t.Fit.Known > best.Fit.Known ||
				t.Fit.Complete && !best.Fit.Complete {
				best = t
			}
		case best.Line == 0 && err == nil:
			err = fmt.Errorf("row %d: %w", r.Line, r.Err)
		}
		// One word may be a title, but two that fit are the header.
		if seen++; seen > maxTitleRows || best.Fit.Complete && best.Fit.Known > 1 {
			break
		}
	}
	if best.Fit.Known > 0 {
		return best, nil
	}
	return best, err
}

// Rows gives the rows below the header. Each that has no error has at least the header's cells.
func (t *Table) Rows() iter.Seq[Record] {
	named := len(t.Header)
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

// isRagged catches a row that is cut short, or shifted by a separator inside a cell. Between commas that
// is what 3,200 does, so there not even a blank cell may be left over unless the headings end in one too.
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
