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

// readerSettings are the rows of a settings table that give the Options.
var readerSettings = []Column{
	{Name: decimalMark, Aliases: "separador decimal"}, {Name: dateOrder, Aliases: "orden de fecha, orden de fechas"},
}

// priceAge is a column that the console exports with prices, and that nothing reads.
const priceAge = "updated"

// source is a table whose header is valid, with what the first pass has learnt from its cells.
type source struct {
	spec     Spec
	table    *grid.Table
	columns  []column       // the known ones, sorted by kind, so that text is read before numbers
	settings *lexicon.Names // the names of the settings; nil unless this is a table of settings
	evidence notation.Evidence
	rows     int
	given    notation.Convention // what its rows for decimal_mark and date_order say
}

// column is a known column, and its index in the header.
type column struct {
	Column
	at int
}

// openSource finds a table's header among the sheets of a file, and makes the first pass. It returns nil if the header
// has a problem.
func openSource(sheets []*grid.Sheet, spec Spec, found *Findings) *source {
	row := &Row{file: spec.File, table: spec.Table, found: found}
	names := namesOf(spec.Columns)
	tableNames := lexicon.NewNames(spec.term())
	isNamedForTable := func(sheet string) bool { return tableNames.Find(sheet) != "" }
	t, err := grid.Find(sheets, isNamedForTable, func(headings []string) grid.Fit {
		known := map[string]bool{}
		for _, heading := range headings {
			known[names.Find(heading)] = true
		}
		delete(known, "")
		isMissing := func(name string) bool { return !known[name] }
		return grid.Fit{Known: len(known), Complete: !slices.ContainsFunc(spec.Required, isMissing)}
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
	s := &source{spec: spec, table: t}
	if spec.Settings != nil {
		s.spec.Settings = slices.Concat(readerSettings, spec.Settings)
		s.settings = namesOf(s.spec.Settings)
	}
	known := len(found.Problems)
	row.line = t.Line
	s.readHeader(names, row)
	if len(found.Problems) > known {
		return nil
	}
	s.collectEvidence(row)
	return s
}

func (s *source) readHeader(names *lexicon.Names, row *Row) {
	for at, heading := range s.table.Header {
		name := names.Find(heading)
		switch first := s.column(name); {
		case heading == "", name == "" && lexicon.Same(heading, priceAge):
		case name == "":
			nearest, _ := names.Nearest(heading)
			if s.spec.Edits {
				row.Refuse("", "unknown column %.40q; the nearest known name is %q", heading, nearest)
			} else {
				row.Warn("", "unknown column %.40q is ignored; the nearest known name is %q", heading, nearest)
			}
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

// collectEvidence is the first pass. It looks only at the known columns of numbers and dates, so that an id or a remark
// is never taken for evidence. It also reads the options among the settings, and warns of cells under no heading.
func (s *source) collectEvidence(row *Row) {
	var unheaded []int // the columns with no heading
	for at, heading := range s.table.Header {
		if heading == "" {
			unheaded = append(unheaded, at)
		}
	}
	known := len(row.found.Problems)
	for record := range s.table.Rows() {
		if record.Err != nil || len(row.found.Problems)-known >= MaxProblems {
			continue
		}
		row.line = record.Line
		s.rows++
		setting := s.settingIn(record)
		for _, c := range s.columns {
			cell := record.Cells[c.at]
			if s.settings != nil && c.Name == "value" {
				c.Kind = setting.Kind
				s.readOption(setting.Name, cell.Text, row)
			}
			switch {
			case cell.Text == "" || cell.Kind != grid.Text:
			case c.Kind.IsNumeric():
				s.evidence.AddNumber(record.Line, cell.Text)
			case c.Kind == lexicon.Date:
				s.evidence.AddDate(record.Line, cell.Text)
			}
		}
		for _, at := range unheaded {
			if text := record.Cells[at].Text; text != "" {
				row.Warn("", "%.40q is in column %d, which has no heading and is ignored", text, at+1)
				unheaded = nil // One warning is enough.
				break
			}
		}
	}
}

func (s *source) readOption(name, value string, row *Row) {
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

// proven returns the convention that the file's cells prove.
func (s *source) proven() provenConvention {
	return provenConvention{s.evidence.Proven(), s.table.Separator == ','}
}
