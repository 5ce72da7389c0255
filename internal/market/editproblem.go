package market

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file names the rows that edits have problems in by their keys, since edits may come from no file.

// withKeys gives each problem the key of the edit that it is in.
func withKeys(problems table.Problems, edits []Edit) table.Problems {
	byLine := make(map[int]Edit, len(edits))
	for i, edit := range edits {
		byLine[cmp.Or(edit.Line, i+1)] = edit
	}
	for i, p := range problems {
		problems[i].Key = byLine[p.Row].Key()
	}
	return problems
}

// Key names the edit's row in a problem. It is cut short if it is longer than any valid key.
func (e Edit) Key() string {
	layout, _ := e.Table.Layout()
	var cells []string
	for _, column := range layout.Key {
		cells = append(cells, e.Row[column])
	}
	return fmt.Sprintf("%.200s", strings.TrimSpace(strings.Join(cells, " ")))
}

// keyAt returns the key of a table's row, or nothing for a position.
func (m *Market) keyAt(t Table, at int) string {
	layout, _ := t.Layout()
	for _, cells := range m.Rows(t, at, func(string) bool { return true }) {
		row := map[string]string{}
		for _, column := range layout.Key {
			row[column] = cells[slices.Index(layout.Columns, column)]
		}
		return Edit{Table: t, Row: row}.Key()
	}
	return ""
}
