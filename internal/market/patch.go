package market

import (
	"fmt"
	"slices"
)

// Patch is a change to a market during the day. It holds whole rows, each of which replaces the row with the same key
// or, if there is none, is appended to its table. Rows are never removed, so their indexes stay valid. Settings with no
// business date change nothing, and Positions and LastClosed are ignored.
type Patch Market

// With returns the market that results from a patch. It shares the unchanged tables with m, and is not validated.
func (m *Market) With(p *Patch) (*Market, error) {
	next, _, err := m.Apply(p)
	return next, err
}

// Apply is like With, and also reports whether every cell that changes is in a column with the trait KeepsMargins.
func (m *Market) Apply(p *Patch) (next *Market, keepsMargins bool, err error) {
	next = new(*m)
	keepsMargins = true
	for _, t := range editableTables {
		keeps, err := t.patch(next, p)
		if err != nil {
			return nil, false, err
		}
		keepsMargins = keepsMargins && keeps
	}
	return next, keepsMargins, nil
}

const cannotChange = "cannot change, because positions and past trades rest on it"

func (t *typedTable[T]) patch(m *Market, p *Patch) (keepsMargins bool, err error) {
	changed := t.rowsIn((*Market)(p))
	if len(changed) == 0 {
		return true, nil
	}
	work := t.workingCopy(m)
	keepsMargins = true
	for i := range changed {
		row := &changed[i]
		key := work.key(row)
		at, exists := work.find(key)
		if !exists {
			work.add(key, *row)
			keepsMargins = keepsMargins && !slices.ContainsFunc(t.Described, revalues)
			continue
		}
		old := &work.rows[at]
		if column := work.firstChange(old, row, isFixed); column != "" {
			return false, fmt.Errorf("%s, column %s of %q: %s", t.Table.file(), column, key, cannotChange)
		}
		keepsMargins = keepsMargins && work.firstChange(old, row, revalues) == ""
		*old = *row
	}
	t.setRows(m, work.rows)
	return keepsMargins, nil
}

// Join extends p, so that applying it has the effect of applying p and then next. Its cost is proportional to the size
// of next, and p stays within a few times the size of the rows that it changes, however often they change. p must be
// empty or built only by Join, as its tables are changed in place.
func (p *Patch) Join(next *Patch) {
	for _, t := range editableTables {
		t.join(p, next)
	}
}

func (t *typedTable[T]) join(p, next *Patch) {
	added := t.rowsIn((*Market)(next))
	if len(added) == 0 {
		return
	}
	if t.Table == TableSettings {
		p.Settings = next.Settings
		return
	}
	rows := t.rowsIn((*Market)(p))
	if len(rows)+len(added) > cap(rows) {
		rows = t.withoutOverwritten(rows)
		const leastRoom = 16 // This lets many small patches share the fixed cost of that pass.
		rows = slices.Grow(rows, max(len(rows)+len(added), leastRoom))
	}
	t.setRows((*Market)(p), append(rows, added...))
}

// withoutOverwritten keeps only the first and the last row with each key, in their order. The first fixes where a new
// row goes in its table, and the last gives its value. The last cannot be merged into the first, because two different
// keys can name one price.
func (t *typedTable[T]) withoutOverwritten(rows []T) []T {
	codec := newCodec(t.columns)
	keys := make([]rowKey, len(rows))
	last := map[rowKey]int{}
	for i := range rows {
		keys[i] = codec.key(&rows[i])
		last[keys[i]] = i
	}
	seen := map[rowKey]bool{}
	kept := rows[:0]
	for i, key := range keys {
		if !seen[key] || i == last[key] {
			kept = append(kept, rows[i])
		}
		seen[key] = true
	}
	return kept
}
