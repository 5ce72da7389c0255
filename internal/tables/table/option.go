package table

// Option is a setting that says how to read what a file leaves open.
type Option string

// The options, by the names that a settings table and the API give them.
const (
	DecimalMark Option = decimalMark
	DateOrder   Option = dateOrder
)

// Via is how a user gives an Option.
type Via uint8

// The ways.
const (
	Flags Via = iota
	Query
	SettingsRows
	Cells // there are no settings
)

var optionHints = map[Option]map[Via]string{
	DecimalMark: {
		Flags:        "--decimal-mark comma or point",
		Query:        "?decimal_mark=comma or point",
		SettingsRows: "the setting decimal_mark, comma or point",
		Cells:        "other cells that show the decimal mark",
	},
	DateOrder: {
		Flags:        "--date-order dmy or mdy",
		Query:        "?date_order=dmy or mdy",
		SettingsRows: "the setting date_order, dmy or mdy",
		Cells:        "other cells that show the order",
	},
}

// unsettledError refuses a cell that has two readings, between which an option would choose.
type unsettledError struct {
	cause  error
	option Option
	via    Via
}

func (e unsettledError) Error() string { return ProblemOf(e).wholeCause() }
func (e unsettledError) Unwrap() error { return e.cause }
