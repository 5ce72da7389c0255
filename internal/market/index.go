package market

import (
	"fmt"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// index finds the rows of one table by key during validation, and reports keys that are repeated or missing. The zero
// value is an empty index.
type index[K comparable, T any] struct {
	rows    []T
	at      map[K]int    // the position of each key's row in rows
	similar map[string]K // the keys by their looseForm; built when a key is first missed
}

// add enters the validator's current row under a key, or reports that an earlier row has the key.
func (x *index[K, T]) add(v *validator, column string, key K) {
	if x.at == nil {
		x.rows = tableOf[T]().rowsIn(v.market)
		x.at = make(map[K]int, len(x.rows))
	}
	first, isRepeated := x.at[key]
	if !isRepeated {
		x.at[key] = v.row
		return
	}
	p := v.problem(column, "keep one of the two rows", "%.*s is already", table.MaxKeyLength, fmt.Sprint(key))
	p.OtherRow = v.line(v.table, first)
	if p.OtherRow == 0 && v.isEdited { // No edit changed the first row, so only its key can name it.
		p.Cause += " in the row of " + v.keyAt(first)
		p.Remedy = ""
	}
	v.report(p)
}

// get returns the row that has a key, or nil.
func (x *index[K, T]) get(key K) *T {
	if at, ok := x.at[key]; ok {
		return &x.rows[at]
	}
	return nil
}

// resolve returns the row that a cell of the current row refers to. If there is none it reports that, and returns nil.
// It also returns nil for a row that was unreadable, so that the caller draws no conclusions from it.
func (x *index[K, T]) resolve(v *validator, column string, key K) *T {
	at, ok := x.at[key]
	if !ok {
		if t := tableOf[T]().Table; v.isComplete(t) {
			v.report(v.problem(column, x.remedy(key), "%.80q is not in %s", fmt.Sprint(key), v.nameOf(t)))
		}
		return nil
	}
	if v.hasUnreadableRows() && v.isUnreadable(tableOf[T]().Table, at) {
		return nil
	}
	return &x.rows[at]
}

// remedy says what to do about a missing key, and suggests the first key that has the same looseForm.
func (x *index[K, T]) remedy(missing K) string {
	if x.similar == nil {
		x.similar = map[string]K{}
		for key, at := range x.at {
			if other, ok := x.similar[looseForm(key)]; !ok || at < x.at[other] {
				x.similar[looseForm(key)] = key
			}
		}
	}
	if key, ok := x.similar[looseForm(missing)]; ok {
		return fmt.Sprintf("write it exactly as there, %.80q", fmt.Sprint(key))
	}
	return "correct it, or add a row for it there"
}

// looseForm returns a key in lower case, and without the leading zeros that a spreadsheet drops.
func looseForm(key any) string { return strings.ToLower(strings.TrimLeft(fmt.Sprint(key), "0")) }
