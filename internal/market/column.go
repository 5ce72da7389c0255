package market

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/lexicon"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// Column describes one column of a table, or one setting. Each type of row declares its own in a method called columns,
// and reading, writing, editing, the desk's rules, revaluing and the console all follow from that.
//
// A Column is bound to a field of the row that the method was called on, as a flag is bound to a variable.
type Column struct {
	Name             string // in files and commands
	English, Spanish string // its labels on the console
	Traits
	Type ValueType
	// Choices are the words that a cell may hold, if they are few, and ChoiceSet is the name of that list.
	Choices   []string
	ChoiceSet string
	// RefersTo is the table and the column in which a cell's value must be found, if there is one.
	RefersTo []string
	Example  string

	aliases   string                // other headings that a file may use, separated by commas
	kind      lexicon.Kind          // how a spreadsheet's cell is read
	inPercent func(*table.Row) bool // see table.Column
	loosens   direction             // nil if any change may loosen a limit
	excusedBy string                // a column that, where it is filled, lets this one be blank
	byDefault string                // what is written in place of a blank

	parse  func(r *table.Row, cell string) // sets the field
	format func() string                   // prints the field
}

// Traits is a set of a column's properties. The empty set is the safe one: only an administrator may change the column,
// and a change revalues every position.
type Traits uint8

// The traits.
const (
	InHeader   Traits = 1 << iota // a file must have the column
	NeedsValue                    // a cell may not be blank
	Key                           // it names the row, with the table's other keys
	Fixed                         // it cannot change, because positions and past trades rest on it
	Amount                        // it takes deposits and releases
	ByOfficer                     // an officer may change it; on a key, an officer may add a row
	// KeepsMargins says that a change needs no position to be revalued. Nor does a new row, if all its columns say so.
	KeepsMargins

	Optional Traits = 0
	Required        = InHeader | NeedsValue
)

// Has reports whether the set has all of some traits.
func (t Traits) Has(traits Traits) bool { return t&traits == traits }

// InFile describes the column to the reader of tables.
func (c Column) InFile() table.Column {
	return table.Column{Name: c.Name, Aliases: c.aliases, Kind: c.kind, InPercent: c.inPercent}
}

// read sets the field from one of a row's cells.
func (c *Column) read(r *table.Row, cell string) {
	if c.Has(NeedsValue) && (c.excusedBy == "" || r.Text(c.excusedBy) == "") {
		r.Require(cell)
	}
	c.parse(r, cell)
}

// write returns the field as a file would have it.
func (c *Column) write() string { return cmp.Or(c.format(), c.byDefault) }

func (c Column) loosensIf(d direction) Column {
	c.loosens = d
	return c
}

func (c Column) refersTo(t Table, column string) Column {
	c.RefersTo = []string{string(t), column}
	return c
}

func (c Column) suchAs(example string) Column {
	c.Example = example
	return c
}

func (c Column) unless(column string) Column {
	c.excusedBy = column
	return c
}

func (c Column) orElse(byDefault string) Column {
	c.byDefault = byDefault
	return c
}

func (c Column) inPercentIf(test func(*table.Row) bool) Column {
	c.inPercent = test
	return c
}

// direction tells whether a change of a cell loosens a limit.
type direction func(before, after string) bool

func never(_, _ string) bool          { return false }
func rises(before, after string) bool { return numberIn(after).GreaterThan(numberIn(before)) }
func falls(before, after string) bool { return numberIn(after).LessThan(numberIn(before)) }
func turnsNo(_, after string) bool    { return after == "no" }
func turnsYes(_, after string) bool   { return after == "yes" }

// widens is the direction of a filter, where a blank cell means that there is no filter.
func widens(before, after string) bool { return after == "" || before != "" && rises(before, after) }

// laxerAmong is the direction of a column of words, which are given from the strictest.
func laxerAmong[T ~string](words ...T) direction {
	return func(before, after string) bool { return slices.Index(words, T(after)) > slices.Index(words, T(before)) }
}

// numberIn reads text that is known to be a number, or blank for zero.
func numberIn(text string) decimal.Decimal { return decimal.RequireFromString(cmp.Or(text, "0")) }
