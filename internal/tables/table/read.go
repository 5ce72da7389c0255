// Package table reads tables as spreadsheets save them, by column name, and reports every problem with its file, row
// and column.
//
// A file is gone through twice: once for what its cells show of its convention, and once to read them in it.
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
	// MaxProblems stops the reading of a file, or of a command, that is plainly not what was asked for.
	MaxProblems = 1000
)

// Read calls each for every row of r that is not blank, and adds what is wrong to found. A cell that
// cannot be read is left to each, as its Fault. The Row is only valid during the call.
func Read(r io.Reader, spec Spec, o Options, found *Findings, each func(*Row)) {
	sheets, err := grid.Read(r, cmp.Or(o.MaxBytes, maxFileBytes))
	if err != nil {
		found.Problems = append(found.Problems, Problem{File: spec.File, Table: spec.Table, Cause: err.Error()})
	} else if s := openSource(sheets, spec, found); s != nil {
		o.Given.Numbers, o.Given.Dates = cmp.Or(o.Given.Numbers, s.given.Numbers), cmp.Or(o.Given.Dates, s.given.Dates)
		s.read(o, found, each)
	}
}

// read returns false if any row was left out.
func (s *source) read(o Options, found *Findings, each func(*Row)) (whole bool) {
	row := &Row{
		file: s.spec.File, table: s.spec.Table, found: found, columns: map[string]int{},
		cells: make([]string, len(s.columns)), faults: make([]error, len(s.columns)),
	}
	for i, c := range s.columns {
		row.columns[c.Name] = i
	}
	reader := cellReader{NewDecoder(s.table.Sheet, &s.evidence, o), o, row, s.spec.Edits}
	whole, before := true, len(found.Problems)
	var setting Column
	for record := range s.table.Rows() {
		if row.line = record.Line; len(found.Problems)-before >= MaxProblems {
			row.Refuse("", "is not read, nor are the rows below it, as there are already %d problems", MaxProblems)
			return false
		} else if record.Err != nil {
			row.Refuse("", "%v", record.Err)
			whole = false
			continue
		}
		setting = s.settingIn(record)
		if setting.Name == decimalMark || setting.Name == dateOrder {
			continue
		}
		for i := range s.columns {
			c := &s.columns[i].Column
			cell := record.Cells[s.columns[i].at]
			if s.settings != nil && c.Name == "value" {
				c = &setting
			} else if setting.Name != "" {
				cell.Text = setting.Name
			}
			if row.cells[i], row.faults[i] = reader.read(cell, c); row.faults[i] != nil {
				row.cells[i] = cell.Text
				whole = whole && c.Kind != lexicon.Text // it may be the id that others refer to
			}
		}
		each(row)
	}
	return whole
}
