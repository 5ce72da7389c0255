package market

import (
	"iter"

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

// Tables lists the tables that can be edited.
func Tables() (all []Table) {
	for _, t := range editableTables {
		all = append(all, t.layout().Table)
	}
	return all
}

func (t Table) file() string { return string(t) + ".csv" }

// Layout describes a table and its columns. Its slices are shared, and must not be changed.
type Layout struct {
	Table   Table
	Columns []string
	// Key, Fixed and Amounts name the columns with the traits Key, Fixed and Amount.
	Key, Fixed, Amounts []string
	// Described has the descriptor of each column or, for the settings, of each setting.
	Described []Column
	// File describes the table to the reader of files.
	File table.Spec

	traits tableTraits
}

// tableTraits is a set of a table's properties.
type tableTraits uint8

const (
	mustExist       tableTraits = 1 << iota // a folder must have its file, even if it has no rows
	createsRows                             // any action adds a missing row: nobody thinks of a price as a row
	newRowsAreEmpty                         // a new row loosens a limit only if filling its cells would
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
		File:     t.file(),
		Table:    string(t),
		Aliases:  aliases,
		Required: namesWith(InHeader),
		Needed:   traits&mustExist != 0,
	}
	for _, c := range columns {
		file.Columns = append(file.Columns, c.InFile)
	}
	return Layout{
		Table:     t,
		Columns:   namesWith(Optional),
		Key:       namesWith(Key),
		Fixed:     namesWith(Fixed),
		Amounts:   namesWith(Amount),
		Described: columns,
		File:      file,
		traits:    traits,
	}
}

// Layout returns a table's layout, and false if there is no such table.
func (t Table) Layout() (Layout, bool) {
	if t == TableSettings {
		return settingsLayout, true
	}
	if typed := tableNamed(t); typed != nil {
		return *typed.layout(), true
	}
	return Layout{}, false
}

// Column returns the descriptor of one of a table's columns or settings, or the zero Column if there is no such column.
func (t Table) Column(name string) Column {
	layout, _ := t.Layout()
	for _, c := range layout.Described {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}

// Rows iterates over a table's rows from an index on, and skips those whose key is not wanted. It yields each row's
// index, and its cells as a file would have them. A key has a space between its parts.
func (m *Market) Rows(t Table, from int, wanted func(key string) bool) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		if t == TableSettings {
			for i, c := range m.Settings.columns() {
				if i >= from && wanted(c.Name) && !yield(i, []string{c.Name, c.write()}) {
					return
				}
			}
		} else if typed := tableNamed(t); typed != nil {
			typed.cells(m, from, wanted)(yield)
		}
	}
}
