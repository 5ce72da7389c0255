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
	next, _, err := m.Apply(p)
	return next, err
}

// Apply is With, and also reports whether every cell that changes is in a column that KeepsMargins.
func (m *Market) Apply(p *Patch) (next *Market, keepsMargins bool, err error) {
	next = new(*m)
	keepsMargins = true
	for _, s := range sheets {
		keeps, err := s.patch(next, p)
		if err != nil {
			return nil, false, err
		}
		keepsMargins = keepsMargins && keeps
	}
	return next, keepsMargins, nil
}

const cannotChange = "cannot change, because positions and past trades rest on it"

func (s *sheet[T]) patch(m *Market, p *Patch) (keepsMargins bool, err error) {
	changed := s.in((*Market)(p))
	if len(changed) == 0 {
		return true, nil
	}
	rows := slices.Clone(s.in(m))
	codec := newCodec(s.columns)
	find, enter := s.finder(m, rows, codec)
	keepsMargins = true
	for i := range changed {
		row := &changed[i]
		key := codec.key(row)
		at := find(key)
		if at == len(rows) {
			enter(key, at)
			rows = append(rows, *row)
			keepsMargins = keepsMargins && s.newRowsKeepMargins()
			continue
		}
		if column := codec.firstChange(&rows[at], row, isFixed); column != "" {
			return false, fmt.Errorf("%s, column %s of %q: %s", s.Table.file(), column, key, cannotChange)
		}
		keepsMargins = keepsMargins && codec.firstChange(&rows[at], row, revalues) == ""
		rows[at] = *row
	}
	s.put(m, rows)
	return keepsMargins, nil
}

func (l *Layout) newRowsKeepMargins() bool {
	return !slices.ContainsFunc(l.Described, func(c Column) bool { return revalues(c.Traits) })
}

// Join extends p, so that applying it gives the market that applying p and then next would have. It costs what next
// holds, and p stays within a few times the size of the rows that it changes, however often they are changed.
// p must be empty or made only by Join, as its tables are changed in place.
func (p *Patch) Join(next *Patch) {
	for _, s := range sheets {
		s.join(p, next)
	}
}

func (s *sheet[T]) join(p, next *Patch) {
	added := s.in((*Market)(next))
	if len(added) == 0 {
		return
	}
	if s.Table == TableSettings {
		p.Settings = next.Settings
		return
	}
	rows := s.in((*Market)(p))
	if len(rows)+len(added) > cap(rows) {
		rows = s.withoutOverwritten(rows)
		const leastRoom = 16 // so that many small patches share the fixed cost of that pass
		rows = slices.Grow(rows, max(len(rows)+len(added), leastRoom))
	}
	s.put((*Market)(p), append(rows, added...))
}

// withoutOverwritten keeps the first and the last row with each key, in their order. The first gives a new row its
// place in the table. The last gives it its value, and stays where it is because two keys can name one price.
func (s *sheet[T]) withoutOverwritten(rows []T) []T {
	type occurrences struct{ first, last int }
	seen := map[rowKey]occurrences{}
	codec := newCodec(s.columns)
	for i := range rows {
		key := codec.key(&rows[i])
		at, isKnown := seen[key]
		if !isKnown {
			at.first = i
		}
		at.last = i
		seen[key] = at
	}
	isKept := make([]bool, len(rows))
	for _, at := range seen {
		isKept[at.first] = true
		isKept[at.last] = true
	}
	kept := rows[:0]
	for i := range rows {
		if isKept[i] {
			kept = append(kept, rows[i])
		}
	}
	return kept
}
