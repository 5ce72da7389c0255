package market

import (
	"fmt"
	"slices"
)

// Patch is a change to a market during the day: whole rows, each of which replaces the row with its
// key or, if there is none, goes at the end of its table. Settings with no business date change
// nothing, and Positions and LastClosed are ignored. Rows are never removed, so their numbers hold.
type Patch Market

// With returns the market as a patch leaves it, which shares m's other tables. It does not Validate the result.
func (m *Market) With(p *Patch) (*Market, error) {
	next := new(*m)
	for _, s := range sheets {
		if err := s.patch(next, p); err != nil {
			return nil, err
		}
	}
	return next, nil
}

func (s *sheet[T]) patch(m *Market, p *Patch) error {
	changed := s.in((*Market)(p))
	if len(changed) == 0 {
		return nil
	}
	rows := slices.Clone(s.in(m))
	find, enter := s.finder(m, rows)
	for _, row := range changed {
		key := s.key(&row)
		at := find(key)
		if at == len(rows) {
			enter(key, at)
			rows = append(rows, row)
		} else if column := s.brokenFixed(&rows[at], &row); column != "" {
			return fmt.Errorf("%s, column %s of %q: %s", s.file(), column, key, isFixed)
		}
		rows[at] = row
	}
	s.put(m, rows)
	return nil
}

const isFixed = "cannot change, because positions and past trades rest on it"

// brokenFixed returns the first fixed column in which two rows differ, if any.
func (s *sheet[T]) brokenFixed(before, after *T) string {
	if len(s.Fixed) == 0 {
		return ""
	}
	was, is := s.write(before), s.write(after)
	for i, column := range s.Columns {
		if was[i] != is[i] && slices.Contains(s.Fixed, column) {
			return column
		}
	}
	return ""
}
