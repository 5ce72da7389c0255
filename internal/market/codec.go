package market

import (
	"github.com/riskgate/riskgate/internal/tables/table"
)

// codec turns rows of one type into cells and back. Its columns are bound to one scratch row, through which it copies
// every row that it handles, so it is not safe for concurrent use.
type codec[T any] struct {
	scratch T
	columns []Column
	keys    []*Column
}

func newCodec[T any](columnsOf func(*T) []Column) *codec[T] {
	c := new(codec[T])
	c.columns = columnsOf(&c.scratch)
	for i := range c.columns {
		if c.columns[i].Has(Key) {
			c.keys = append(c.keys, &c.columns[i])
		}
	}
	return c
}

func (c *codec[T]) read(r *table.Row) T {
	var empty T
	c.scratch = empty
	for i := range c.columns {
		c.columns[i].read(r, c.columns[i].Name)
	}
	return c.scratch
}

func (c *codec[T]) write(row *T) []string {
	c.scratch = *row
	cells := make([]string, len(c.columns))
	for i := range c.columns {
		cells[i] = c.columns[i].write()
	}
	return cells
}

func (c *codec[T]) key(row *T) (key rowKey) {
	c.scratch = *row
	for i, column := range c.keys {
		key[i] = column.write()
	}
	return key
}

// firstChange returns the first column in which two rows differ, among those that pass a test, or "".
func (c *codec[T]) firstChange(before, after *T, test func(Traits) bool) string {
	for i := range c.columns {
		column := &c.columns[i]
		if test(column.Traits) && c.cell(before, column) != c.cell(after, column) {
			return column.Name
		}
	}
	return ""
}

func (c *codec[T]) cell(row *T, column *Column) string {
	c.scratch = *row
	return column.write()
}

func isFixed(t Traits) bool { return t.Has(Fixed) }

func revalues(t Traits) bool { return !t.Has(KeepsMargins) }
