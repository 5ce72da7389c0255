// Package table reads tables as spreadsheets save them. It finds columns by their English or Spanish names, rewrites
// each cell in one plain form, and reports every problem with its file, row and column. Read reads one file, and a
// Folder reads several that belong together.
//
// A file is read in two passes. The first collects evidence of its convention, which is how it writes numbers and
// dates. The second reads the cells in that convention.
package table

import (
	"cmp"
	"io"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
)

const (
	// maxFileBytes is ten times a positions file of a million rows.
	maxFileBytes = 512 << 20
	// MaxProblems is the number of problems after which the rest of a file, or of a command, is not read.
	MaxProblems = 1000
)

// Read calls each for every row of r that is not blank, and adds any problems to found. It does not report a cell that
// cannot be read: May and Must do, or each can ask for its Fault. The Row is only valid during the call.
func Read(r io.Reader, spec Spec, o Options, found *Findings, each func(*Row)) {
	sheets, err := grid.Read(r, cmp.Or(o.MaxBytes, maxFileBytes))
	if err != nil {
		found.Refuse(Problem{File: spec.File, Table: spec.Table, Cause: err.Error()})
		return
	}
	if s := openSource(sheets, spec, found); s != nil {
		o.Given = o.Given.Or(s.given)
		s.read(o, found, each)
	}
}

// read is the second pass. It reports whether the table is complete: no row was left out, and no id was unreadable.
func (s *source) read(o Options, found *Findings, each func(*Row)) (isComplete bool) {
	row := &Row{
		file:    s.spec.File,
		table:   s.spec.Table,
		columns: map[string]int{},
		cells:   make([]string, len(s.columns)),
		faults:  make([]error, len(s.columns)),
		found:   found,
	}
	for i, c := range s.columns {
		row.columns[c.Name] = i
	}
	reader := cellReader{Decoder: NewDecoder(s.table.Sheet, &s.evidence, o), Options: o, row: row, edits: s.spec.Edits}
	isComplete = true
	known := len(found.Problems)
	var setting Column // It is declared outside the loop so that it is allocated once.
	for record := range s.table.Rows() {
		row.line = record.Line
		if len(found.Problems)-known >= MaxProblems {
			row.Refuse("", "is not read, nor are the rows below it, as there are already %d problems", MaxProblems)
			return false
		}
		if record.Err != nil {
			row.Refuse("", "%v", record.Err)
			isComplete = false
			continue
		}
		setting = s.settingIn(record)
		if setting.Name == decimalMark || setting.Name == dateOrder {
			continue // The first pass has read it.
		}
		for i := range s.columns {
			column := &s.columns[i].Column
			cell := record.Cells[s.columns[i].at]
			if s.settings != nil && column.Name == "value" {
				column = &setting
			} else if setting.Name != "" {
				cell.Text = setting.Name // The caller gets the setting's own name, and not an alias.
			}
			row.cells[i], row.faults[i] = reader.read(cell, column)
			if row.faults[i] != nil {
				row.cells[i] = cell.Text
				isComplete = isComplete && column.Kind != lexicon.Text // Text may be an id that other rows refer to.
			}
		}
		each(row)
	}
	return isComplete
}
