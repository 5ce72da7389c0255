package market

import (
	"iter"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Table names one of the tables that can change during the day. Positions change only through trades.
type Table string

// The tables, each named as its file.
const (
	TableSettings  Table = "settings"
	TableGroups    Table = "groups"
	TableOffsets   Table = "offsets"
	TableContracts Table = "contracts"
	TablePrices    Table = "prices"
	TableMembers   Table = "members"
	TableAccounts  Table = "accounts"
	TableDelivery  Table = "delivery"
	TableGOLE      Table = "gole"
	TableVenues    Table = "venues"

	TableProducts   Table = "products"
	TableSecurities Table = "securities"
	TableCollateral Table = "collateral"
	TableClosures   Table = "closures"
	TableFixings    Table = "fixings"
	TableEvents     Table = "events"
	TablePayments   Table = "payments"

	TableDeliverables  Table = "deliverables"
	TableNotices       Table = "notices"
	TablePairs         Table = "pairs"
	TableConfirmations Table = "confirmations"
	TableSegments      Table = "segments"
	TableStress        Table = "stress"
	TableTariff        Table = "tariff"
	TableCharges       Table = "charges"
	TableFeeBases      Table = "fee_bases"

	tablePositions Table = "positions"
)

// Tables lists them all.
func Tables() (all []Table) {
	for _, s := range sheets {
		all = append(all, s.layout().Table)
	}
	return all
}

func (t Table) file() string { return string(t) + ".csv" }

// Layout lists a table's columns. Its slices are shared, and must not be changed.
type Layout struct {
	Table   Table
	Columns []string
	// Key, Fixed and Amounts name the columns that have each of those traits.
	Key, Fixed, Amounts []string
	// Described has the descriptor of each column or, for the settings, of each setting.
	Described []Column
	// File is what the reader of tables needs to know.
	File table.Spec

	traits tableTraits
}

// tableTraits is a set of a table's properties.
type tableTraits uint8

const (
	mustExist       tableTraits = 1 << iota // its file cannot be left out for an empty table
	createsRows                             // any edit may make a row, as a price or a deposit is not thought of as one
	newRowsAreEmpty                         // a new row loosens a limit only as its cells would, changed from blank
	newRowsTighten                          // a new row never loosens a limit

	ordinary tableTraits = 0
)

func newLayout(t Table, aliases string, traits tableTraits, columns []Column) Layout {
	namesWith := func(trait Traits) (names []string) {
		for _, c := range columns {
			if c.Has(trait) {
				names = append(names, c.Name)
			}
		}
		return names
	}
	file := table.Spec{
		File: t.file(), Table: string(t), Aliases: aliases, Required: namesWith(InHeader),
		Needed: traits&mustExist != 0,
	}
	for _, c := range columns {
		file.Columns = append(file.Columns, c.InFile())
	}
	return Layout{
		Table: t, Columns: namesWith(Optional), Key: namesWith(Key), Fixed: namesWith(Fixed), Amounts: namesWith(Amount),
		Described: columns, File: file, traits: traits,
	}
}

// Layout returns a table's layout, and false if there is no such table.
func (t Table) Layout() (Layout, bool) {
	if t == TableSettings {
		return settingsLayout, true
	} else if s := sheetOf(t); s != nil {
		return *s.layout(), true
	}
	return Layout{}, false
}

// Column returns the descriptor of one of a table's columns or settings. It has no name and no traits if there is no
// such column.
func (t Table) Column(name string) Column {
	if s := sheetOf(t); s != nil {
		if at := slices.Index(s.layout().Columns, name); at >= 0 {
			return s.layout().Described[at]
		}
	}
	return Column{}
}

// Rows returns the index and the cells, as its file would have them, of each row of a table from an index on
// whose key is wanted. A key has a space between its parts.
func (m *Market) Rows(t Table, from int, wanted func(key string) bool) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		if t == TableSettings {
			for i, c := range m.Settings.columns() {
				if i >= from && wanted(c.Name) && !yield(i, []string{c.Name, c.write()}) {
					return
				}
			}
		} else if s := sheetOf(t); s != nil {
			s.cells(m, from, wanted)(yield)
		}
	}
}
