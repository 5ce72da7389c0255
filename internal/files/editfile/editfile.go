// Package editfile reads rows of a market's table, such as an upload of prices, as edits.
package editfile

import (
	"fmt"
	"io"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

const (
	// maxFileBytes bounds what an uploaded workbook may inflate to. It is eight times the largest request.
	maxFileBytes = 32 << 20
	// maxRows is well above the number of edits that the desk accepts in one command.
	maxRows = 100_000
)

// Read returns an edit for each row of a file. The file may leave out any column but the first of the table's key.
func Read(r io.Reader, action market.Action, t market.Table, o table.Options) (edits []market.Edit, err error) {
	layout, ok := t.Layout()
	if !ok {
		return nil, fmt.Errorf("there is no table %.40q", t)
	}
	var found table.Findings
	spec := layout.File
	spec.Required = layout.Key[:1]
	spec.Edits = true
	o.MaxBytes = maxFileBytes
	table.Read(r, spec, o, &found, func(row *table.Row) {
		if len(edits) == maxRows {
			row.Refuse("", "is beyond the %d rows that a file of changes may have", maxRows)
			return
		}
		e := market.Edit{Action: action, Table: t, Row: map[string]string{}, Line: row.Line()}
		for _, column := range layout.Columns {
			if text := table.May(row, column, table.AsText); text != "" {
				e.Row[column] = text
			}
		}
		edits = append(edits, e)
	})
	// A warning refuses the file too. It is about values under no heading, whose changes would be lost.
	if err := found.StrictErr(); err != nil {
		return nil, err
	}
	return edits, nil
}
