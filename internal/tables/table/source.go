package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/notation"
)

// The settings of the reader itself, which are no part of a market.
const (
	decimalMark = "decimal_mark"
	dateOrder   = "date_order"
)

var readerSettings = []Column{
	{Name: decimalMark, Aliases: "separador decimal"}, {Name: dateOrder, Aliases: "orden de fecha, orden de fechas"},
}

// priceAge is a column that the console exports with prices, and that nothing reads.
const priceAge = "updated"

// source is a table whose header is sound, and what its cells show.
type source struct {
	spec     Spec
	table    *grid.Table
	columns  []column       // in the order of their kinds
	settings *lexicon.Names // nil unless it is a table of them
	evidence notation.Evidence
	rows     int
	given    notation.Convention // by its settings
}

type column struct {
	Column
	at int
}

// openSource returns nil if the header has a problem.
func openSource(sheets []*grid.Sheet, spec Spec, found *Findings) *source {
	row := &Row{file: spec.File, table: spec.Table, found: found}
	names := namesOf(spec.Columns)
	tables := lexicon.NewNames(spec.term())
	t, err := grid.Find(sheets, func(sheet string) bool { return tables.Find(sheet) != "" },
		func(headings []string) grid.Fit {
			has := map[string]bool{"": true}
			for _, heading := range headings {
				has[names.Find(heading)] = true
			}
			return grid.Fit{
				Known: len(has) - 1, Complete: !slices.ContainsFunc(spec.Required, func(name string) bool {
					return !has[name]
				}),
			}
		})
	switch {
	case err != nil:
		row.Refuse("", "%v", err)
		return nil
	case t.Line == 0:
		row.Refuse("", "is empty; it needs a header with the columns %s", strings.Join(spec.Required, ", "))
		return nil
	case t.Fit.Known == 0 && !spec.Edits:
		row.Refuse("", "has no header; it needs one with the columns %s", strings.Join(spec.Required, ", "))
		return nil
	}
	s, before := &source{spec: spec, table: t}, len(found.Problems)
	if row.line = t.Line; spec.Settings != nil {
		s.spec.Settings = slices.Concat(readerSettings, spec.Settings)
		s.settings = namesOf(s.spec.Settings)
	}
	if s.readHeader(names, row); len(found.Problems) > before {
		return nil
	}
	s.survey(row)
	return s
}

func (s *source) readHeader(names *lexicon.Names, row *Row) {
	for at, heading := range s.table.Header {
		name := names.Find(heading)
		switch first := s.column(name); {
		case heading == "", name == "" && lexicon.Same(heading, priceAge):
		case name == "" && s.spec.Edits:
			nearest, _ := names.Nearest(heading)
			row.Refuse("", "unknown column %.40q; the nearest known name is %q", heading, nearest)
		case name == "":
			nearest, _ := names.Nearest(heading)
			row.Warn("", "unknown column %.40q is ignored; the nearest known name is %q", heading, nearest)
		case first >= 0:
			row.Refuse(name, "appears twice in the header, as %.40q and %.40q", s.table.Header[first], heading)
		default:
			s.columns = append(s.columns, column{named(s.spec.Columns, name), at})
		}
	}
	for _, name := range s.spec.Required {
		if s.column(name) < 0 {
			heading := named(s.spec.Columns, name).inBothLanguages()
			row.Report(name, Problem{
				Cause:  "is missing from the header",
				Remedy: fmt.Sprintf("add it, as %s, even if its cells are blank", heading),
			})
		}
	}
	slices.SortStableFunc(s.columns, func(a, b column) int { return cmp.Compare(a.Kind, b.Kind) })
}

// column returns where a column is in the header, or -1.
func (s *source) column(name string) int {
	for _, c := range s.columns {
		if c.Name == name {
			return c.at
		}
	}
	return -1
}

// settingIn returns a row's setting, or the zero Column if it has none that is known.
func (s *source) settingIn(record grid.Record) Column {
	if s.settings == nil {
		return Column{}
	}
	return named(s.spec.Settings, s.settings.Find(record.Cells[s.column("name")].Text))
}

// survey goes by the known columns of numbers and dates alone, so that an id or a remark is no evidence.
func (s *source) survey(row *Row) {
	var unheaded []int
	for at, heading := range s.table.Header {
		if heading == "" {
			unheaded = append(unheaded, at)
		}
	}
	before, unheadedSeen := len(row.found.Problems), false
	for record := range s.table.Rows() {
		if row.line = record.Line; record.Err != nil || len(row.found.Problems)-before >= MaxProblems {
			continue
		}
		s.rows++
		setting := s.settingIn(record)
		for _, c := range s.columns {
			cell := record.Cells[c.at]
			if s.settings != nil && c.Name == "value" {
				c.Kind = setting.Kind
				s.takeSetting(setting.Name, cell.Text, row)
			}
			switch {
			case cell.Text == "" || cell.Kind != grid.Text:
			case c.Kind.IsNumeric():
				s.evidence.SeeNumber(record.Line, cell.Text)
			case c.Kind == lexicon.Date:
				s.evidence.SeeDate(record.Line, cell.Text)
			}
		}
		for _, at := range unheaded {
			if text := record.Cells[at].Text; text != "" && !unheadedSeen {
				row.Warn("", "%.40q is in column %d, which has no heading and is ignored", text, at+1)
				unheadedSeen = true
			}
		}
	}
}

func (s *source) takeSetting(name, value string, row *Row) {
	var err error
	switch {
	case name == decimalMark && s.given.Numbers != "", name == dateOrder && s.given.Dates != "":
		row.Refuse("name", "%s is already set", name)
	case name == decimalMark:
		s.given.Numbers, err = notation.ParseNumbers(value)
	case name == dateOrder:
		s.given.Dates, err = notation.ParseDates(value)
	}
	if err != nil {
		row.Refuse("value", "%v, not %.40q", err, value)
	}
}

// shown leaves out what the file shows in both ways.
func (s *source) shown() shown {
	proof := shown{commas: s.table.Separator == ','}
	if s.evidence.Numbers.Mixed() == nil {
		proof.Numbers = s.evidence.Numbers.Shown()
	}
	if s.evidence.Dates.Mixed() == nil {
		proof.Dates = s.evidence.Dates.Shown()
	}
	return proof
}
