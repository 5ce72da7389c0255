package market

import (
	"slices"
	"strings"
)

// rowKey holds the cells that name a row, in as many of its elements as the table has key columns.
type rowKey [3]string

func (k rowKey) String() string { return strings.TrimSpace(k[0] + " " + k[1] + " " + k[2]) }

// workingCopy is a copy of a table's rows that edits or a patch are changing, with an index by key.
type workingCopy[T any] struct {
	*codec[T]
	rows []T
	at   map[rowKey]int
	// expiries has the expiry of each contract, by symbol. It is nil unless the rows are prices.
	expiries map[string]string
}

func (t *typedTable[T]) workingCopy(m *Market) *workingCopy[T] {
	rows := slices.Clone(t.rowsIn(m))
	w := &workingCopy[T]{codec: newCodec(t.columns), rows: rows, at: make(map[rowKey]int, len(rows))}
	if t.Table == TablePrices {
		w.expiries = make(map[string]string, len(m.Contracts))
		for i := range m.Contracts {
			w.expiries[string(m.Contracts[i].Symbol)] = m.Contracts[i].Expiry.String()
		}
	}
	for i := range rows {
		w.at[w.canonical(w.key(&rows[i]))] = i
	}
	return w
}

// canonical drops the expiry from the key of a listed contract's price, which may be given with it or without.
func (w *workingCopy[T]) canonical(key rowKey) rowKey {
	if key[1] == w.expiries[key[0]] {
		key[1] = ""
	}
	return key
}

// find returns the index of the row that has a key.
func (w *workingCopy[T]) find(key rowKey) (at int, exists bool) {
	at, exists = w.at[w.canonical(key)]
	return at, exists
}

// add appends a row with a new key, and returns its index.
func (w *workingCopy[T]) add(key rowKey, row T) int {
	at := len(w.rows)
	w.at[w.canonical(key)] = at
	w.rows = append(w.rows, row)
	return at
}
