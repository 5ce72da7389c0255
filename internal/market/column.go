package market

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Column describes one column of a table, or one setting. Each type of row declares its own in a method called columns.
// Reading, writing, validating, editing, the desk's permissions, revaluing and the console all follow from that.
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
	// InFile describes the column to the reader of tables.
	InFile table.Column

	loosens   direction // which changes loosen a limit; nil if any may
	excusedBy string    // this column may be blank in a row that fills that one
	byDefault string    // what is written in place of a blank

	parse  func(r *table.Row, cell string) // sets the field
	format func() string                   // prints the field
	check  func() error                    // applies the column's rule to the field; nil if it has none
}

// Traits is a set of a column's properties. The empty set is the safe one: only an administrator may change the column,
// and a change revalues every position.
type Traits uint8

// The traits.
const (
	InHeader   Traits = 1 << iota // a file must have the column
	NeedsValue                    // a cell may not be blank
	Key                           // the column names the row, together with the table's other keys
	Fixed                         // a cell cannot change, because positions and past trades rest on it
	Amount                        // the column accepts deposits and releases
	ByOfficer                     // an officer may change a cell; on a key, an officer may add a row
	// KeepsMargins says that a change needs no position to be revalued. Nor does a new row, if all its columns say so.
	KeepsMargins

	Optional    Traits = 0
	Required           = InHeader | NeedsValue
	RequiredKey        = Key | Required
)

// Has reports whether the set includes all the given traits.
func (t Traits) Has(traits Traits) bool { return t&traits == traits }

// read sets the field from one of a row's cells.
func (c *Column) read(r *table.Row, cell string) {
	if c.Has(NeedsValue) && (c.excusedBy == "" || r.Text(c.excusedBy) == "") {
		r.Require(cell)
	}
	c.parse(r, cell)
}

// write returns the field's value as a file would have it.
func (c *Column) write() string { return cmp.Or(c.format(), c.byDefault) }

// loosensIf and the following methods each return the column with one more property, so that they can be chained.
func (c Column) loosensIf(d direction) Column {
	c.loosens = d
	return c
}

func (c Column) refersTo(t Table, column string) Column {
	c.RefersTo = []string{string(t), column}
	return c
}

func (c Column) withExample(example string) Column {
	c.Example = example
	return c
}

func (c Column) unlessFilled(column string) Column {
	c.excusedBy = column
	return c
}

func (c Column) withDefault(byDefault string) Column {
	c.byDefault = byDefault
	return c
}

func (c Column) inPercentIf(test func(*table.Row) bool) Column {
	c.InFile.InPercent = test
	return c
}

// direction reports whether changing a cell from one text to another loosens a limit.
type direction func(before, after string) bool

func never(_, _ string) bool          { return false }
func rises(before, after string) bool { return mustDecimal(after).GreaterThan(mustDecimal(before)) }
func falls(before, after string) bool { return mustDecimal(after).LessThan(mustDecimal(before)) }
func turnsNo(_, after string) bool    { return after == "no" }
func turnsYes(_, after string) bool   { return after == "yes" }

// widens is the direction of a filter, such as a largest quantity, where a blank cell means that there is no filter.
func widens(before, after string) bool { return after == "" || before != "" && rises(before, after) }

// towardsLastOf returns the direction of a column of words, which are listed from the strictest to the laxest.
func towardsLastOf[T ~string](words ...T) direction {
	return func(before, after string) bool { return slices.Index(words, T(after)) > slices.Index(words, T(before)) }
}

// mustDecimal parses text that is known to be a number. A blank is zero.
func mustDecimal(text string) decimal.Decimal { return decimal.RequireFromString(cmp.Or(text, "0")) }
