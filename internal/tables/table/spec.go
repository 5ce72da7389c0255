package table

import (
	"strings"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
)

// Spec names a table and its columns.
type Spec struct {
	File     string // what problems call it
	Table    string // what a file or a sheet that has it is called
	Aliases  string // other names of the table, separated by commas
	Columns  []Column
	Required []string // the columns that the header must have
	Settings []Column // for a table of the columns name and value, what the names stand for
	Needed   bool     // whether a folder must have it
	// Edits is for a file of changes. It lets a cell be None, and makes an unknown column a problem, since the changes
	// under a misspelt heading would be lost.
	Edits bool
}

// Column says what a column or a setting is called, and what it holds.
type Column struct {
	Name    string
	Aliases string // other headings, separated by commas; the first is the usual Spanish one
	Kind    lexicon.Kind
	// InPercent, if it is set, decides from a row's text and words whether this cell is a percentage.
	InPercent func(*Row) bool
}

func (s *Spec) term() lexicon.Term { return lexicon.Term{Name: s.Table, Aliases: s.Aliases} }

func namesOf(columns []Column) *lexicon.Names {
	terms := make([]lexicon.Term, len(columns))
	for i, c := range columns {
		terms[i] = lexicon.Term{Name: c.Name, Aliases: c.Aliases, Kind: c.Kind}
	}
	return lexicon.NewNames(terms...)
}

// named returns the column that has a name, or the zero Column.
func named(columns []Column, name string) Column {
	for _, c := range columns {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}

// inBothLanguages gives a column's name, and its Spanish one if it has any.
func (c Column) inBothLanguages() string {
	if spanish, _, _ := strings.Cut(c.Aliases, ","); spanish != "" {
		return c.Name + " or " + spanish
	}
	return c.Name
}
