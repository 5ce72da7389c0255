package market

import (
	"iter"
	"reflect"
	"slices"
)

// editableTables lists the tables that can change during the day. The contracts come before the prices, whose keys
// depend on them.
var editableTables = []anyTable{
	settingsTable,
	newTable(TableGroups, "grupos", mustExist, (*Group).columns),
	newTable(TableOffsets, "compensaciones", ordinary, (*Offset).columns),
	newTable(TableContracts, "contratos", mustExist, (*Contract).columns),
	newTable(TablePrices, "precios", mustExist|createsRows, (*Quote).columns),
	newTable(TableMembers, "miembros", mustExist, (*Member).columns),
	newTable(TableAccounts, "cuentas", mustExist|newRowsAreEmpty, (*Account).columns),
	newTable(TableDelivery, "entrega, entregas", newRowsTighten, (*Delivery).columns),
	newTable(TableGOLE, "", createsRows|newRowsAreEmpty, (*GOLE).columns),
	newTable(TableVenues, "sistemas, sistemas de negociación", mustExist, (*Venue).columns),
	newTable(TableProducts, "productos", ordinary, (*Product).columns),
	newTable(TableSecurities, "títulos, valores", ordinary, (*Security).columns),
	newTable(TableCollateral, "garantías", createsRows|newRowsAreEmpty, (*Pledge).columns),
	newTable(TableClosures, "festivos, días no hábiles", ordinary, (*Closure).columns),
	newTable(TableFixings, "fijaciones", createsRows, (*Fixing).columns),
	newTable(TableEvents, "eventos", ordinary, (*CorporateEvent).columns),
	newTable(TablePayments, "pagos", ordinary, (*Payment).columns),
	newTable(TableDeliverables, "entregables", ordinary, (*Deliverable).columns),
	newTable(TableNotices, "notificaciones", createsRows|newRowsTighten, (*Notice).columns),
	newTable(TablePairs, "parejas", ordinary, (*Pair).columns),
	newTable(TableConfirmations, "confirmaciones", createsRows, (*Confirmation).columns),
	newTable(TableSegments, "segmentos", ordinary, (*SegmentRequirements).columns),
	newTable(TableStress, "estrés", ordinary, (*StressRisk).columns),
	newTable(TableTariff, "tarifas", ordinary, (*Tier).columns),
	newTable(TableCharges, "cargos", ordinary, (*ExtraCharge).columns),
	newTable(TableFeeBases, "bases de tarifas", createsRows, (*FeeBasis).columns),
}

// settingsTable treats the settings as a table of one row, with a column for each setting.
var settingsTable = newTable(TableSettings, "configuración, ajustes, parámetros", mustExist, (*Settings).columns)

// sliceTables lists the tables that a Market holds as slices: all but the settings, and with the positions, which are
// loaded and never edited.
var sliceTables = slices.Concat(editableTables[1:], []anyTable{
	newTable(tablePositions, "posiciones", ordinary, (*Position).columns),
})

// typedTable loads, edits and patches a table whose rows have the type T.
type typedTable[T any] struct {
	Layout
	columns func(*T) []Column
	field   int // the index of Market's one field of type []T; -1 for the settings
}

// anyTable is a typedTable with any type of row.
type anyTable interface {
	layout() *Layout
	cells(m *Market, from int, wanted func(string) bool) iter.Seq2[int, []string]
	load(l *loader, m *Market)
	edit(e *editor, edits []Edit)
	patch(m *Market, p *Patch) (keepsMargins bool, err error)
	join(p, next *Patch)
}

// newTable declares a table. Its aliases, separated by commas, are other names that its file may have.
func newTable[T any](name Table, aliases string, traits tableTraits, columns func(*T) []Column) *typedTable[T] {
	holdsRows := func(f reflect.StructField) bool { return f.Type == reflect.TypeFor[[]T]() }
	return &typedTable[T]{
		Layout:  newLayout(name, aliases, traits, columns(new(T))),
		columns: columns,
		field:   slices.IndexFunc(reflect.VisibleFields(reflect.TypeFor[Market]()), holdsRows),
	}
}

// tableNamed returns the editable table that has a name, or nil.
func tableNamed(name Table) anyTable {
	for _, t := range editableTables {
		if t.layout().Table == name {
			return t
		}
	}
	return nil
}

// tableOf returns the table whose rows have the type T.
func tableOf[T any]() *typedTable[T] {
	for _, t := range sliceTables {
		if typed, ok := t.(*typedTable[T]); ok {
			return typed
		}
	}
	panic("market: no table has rows of this type")
}

func (t *typedTable[T]) layout() *Layout { return &t.Layout }

// sliceIn returns a pointer to the market's field that holds the table's rows.
func (t *typedTable[T]) sliceIn(m *Market) *[]T {
	return reflect.ValueOf(m).Elem().Field(t.field).Addr().Interface().(*[]T)
}

// rowsIn returns the table's rows in a market or a patch.
func (t *typedTable[T]) rowsIn(m *Market) []T {
	settings, isSettings := any(&m.Settings).(*T)
	switch {
	case !isSettings:
		return *t.sliceIn(m)
	case m.Settings.BusinessDate == 0: // This is a patch that leaves the settings alone.
		return nil
	}
	return []T{*settings}
}

// setRows replaces the table's rows in a market or a patch.
func (t *typedTable[T]) setRows(m *Market, rows []T) {
	if settings, isSettings := any(&m.Settings).(*T); isSettings {
		*settings = rows[0]
	} else {
		*t.sliceIn(m) = rows
	}
}

// cells implements Market.Rows.
func (t *typedTable[T]) cells(m *Market, from int, wanted func(string) bool) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		codec := newCodec(t.columns)
		rows := t.rowsIn(m)
		for i := from; i < len(rows); i++ {
			if wanted(codec.key(&rows[i]).String()) && !yield(i, codec.write(&rows[i])) {
				return
			}
		}
	}
}
