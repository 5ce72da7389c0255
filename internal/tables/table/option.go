package table

// Option is a setting that says how to read a file whose own cells do not show it.
type Option string

// The options, by the names that a settings table and the API give them.
const (
	DecimalMark Option = decimalMark
	DateOrder   Option = dateOrder
)

// Via is how a user gives an Option.
type Via uint8

// The ways of giving an option.
const (
	Flags        Via = iota // on the command line
	Query                   // in a URL
	SettingsRows            // in the settings of a market folder
	Cells                   // no option can be given, so only other cells can resolve an ambiguity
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

// ambiguityError refuses a cell that has two readings, between which an option would choose.
type ambiguityError struct {
	cause  error
	option Option
	via    Via
}

func (e ambiguityError) Error() string { return ProblemOf(e).fullCause() }
func (e ambiguityError) Unwrap() error { return e.cause }
