package market

import "github.com/riskgate/riskgate/internal/tables/table"

// codec turns rows of one type into cells and back. Its columns are bound to one scratch row, through which it copies
// every row that it handles, so it is not safe for concurrent use.
type codec[T any] struct {
	scratch T
	columns []Column
	keys    []*Column // the columns of the key
	checked []*Column // the columns that have a rule
}

func newCodec[T any](columnsOf func(*T) []Column) *codec[T] {
	c := new(codec[T])
	c.columns = columnsOf(&c.scratch)
	for i := range c.columns {
		column := &c.columns[i]
		if column.Has(Key) {
			c.keys = append(c.keys, column)
		}
		if column.check != nil {
			c.checked = append(c.checked, column)
		}
	}
	return c
}

// read parses a row's cells, and records any problems in the row.
func (c *codec[T]) read(r *table.Row) T {
	var empty T
	c.scratch = empty
	for i := range c.columns {
		c.columns[i].read(r, c.columns[i].Name)
	}
	return c.scratch
}

// write returns a row's cells as a file would have them.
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

// check applies the rules of the columns to a row, and calls report for each that fails.
func (c *codec[T]) check(row *T, report func(column string, err error)) {
	c.scratch = *row
	for _, column := range c.checked {
		if err := column.check(); err != nil {
			report(column.Name, err)
		}
	}
}

// firstChange returns the name of the first column that passes a test and in which two rows differ, or "".
func (c *codec[T]) firstChange(before, after *T, test func(Column) bool) string {
	for i := range c.columns {
		column := &c.columns[i]
		if test(*column) && c.cell(before, column) != c.cell(after, column) {
			return column.Name
		}
	}
	return ""
}

func (c *codec[T]) cell(row *T, column *Column) string {
	c.scratch = *row
	return column.write()
}

func isFixed(c Column) bool { return c.Has(Fixed) }

// revalues reports whether a change in a column needs positions to be revalued.
func revalues(c Column) bool { return !c.Has(KeepsMargins) }
