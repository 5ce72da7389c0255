package market

import "iter"

// sheets lists the tables. The contracts come before the prices, whose keys depend on them.
var sheets = []anySheet{
	settingsSheet,
	newSheet(TableGroups, "grupos", mustExist, func(m *Market) *[]Group { return &m.Groups }),
	newSheet(TableOffsets, "compensaciones", ordinary, func(m *Market) *[]Offset { return &m.Offsets }),
	newSheet(TableContracts, "contratos", mustExist, func(m *Market) *[]Contract { return &m.Contracts }),
	newSheet(TablePrices, "precios", mustExist|createsRows, func(m *Market) *[]Quote { return &m.Quotes }),
	newSheet(TableMembers, "miembros", mustExist, func(m *Market) *[]Member { return &m.Members }),
	newSheet(TableAccounts, "cuentas", mustExist|newRowsAreEmpty, func(m *Market) *[]Account { return &m.Accounts }),
	newSheet(TableDelivery, "entrega, entregas", newRowsTighten, func(m *Market) *[]Delivery { return &m.Delivery }),
	newSheet(TableGOLE, "", createsRows|newRowsAreEmpty, func(m *Market) *[]GOLE { return &m.GOLE }),
	newSheet(TableVenues, "sistemas, sistemas de negociación", mustExist,
		func(m *Market) *[]Venue { return &m.Venues }),
	newSheet(TableProducts, "productos", ordinary, func(m *Market) *[]Product { return &m.Products }),
	newSheet(TableSecurities, "títulos, valores", ordinary, func(m *Market) *[]Security { return &m.Securities }),
	newSheet(TableCollateral, "garantías", createsRows|newRowsAreEmpty,
		func(m *Market) *[]Pledge { return &m.Pledges }),
	newSheet(TableClosures, "festivos, días no hábiles", ordinary, func(m *Market) *[]Closure { return &m.Closures }),
	newSheet(TableFixings, "fijaciones", createsRows, func(m *Market) *[]Fixing { return &m.Fixings }),
	newSheet(TableEvents, "eventos", ordinary, func(m *Market) *[]CorporateEvent { return &m.Events }),
	newSheet(TablePayments, "pagos", ordinary, func(m *Market) *[]Payment { return &m.Payments }),
	newSheet(TableDeliverables, "entregables", ordinary, func(m *Market) *[]Deliverable { return &m.Deliverables }),
	newSheet(TableNotices, "notificaciones", createsRows|newRowsTighten,
		func(m *Market) *[]Notice { return &m.Notices }),
	newSheet(TablePairs, "parejas", ordinary, func(m *Market) *[]Pair { return &m.Pairs }),
	newSheet(TableConfirmations, "confirmaciones", createsRows,
		func(m *Market) *[]Confirmation { return &m.Confirmations }),
	newSheet(TableSegments, "segmentos", ordinary, func(m *Market) *[]SegmentTerms { return &m.Segments }),
	newSheet(TableStress, "estrés", ordinary, func(m *Market) *[]StressRisk { return &m.Stress }),
	newSheet(TableTariff, "tarifas", ordinary, func(m *Market) *[]Tier { return &m.Tariff }),
	newSheet(TableCharges, "cargos", ordinary, func(m *Market) *[]ExtraCharge { return &m.Charges }),
	newSheet(TableFeeBases, "bases de tarifas", createsRows, func(m *Market) *[]FeeBasis { return &m.FeeBases }),
}

// The settings are edited as one row with a column for each. The positions are loaded, and never edited.
var (
	settingsSheet  = newSheet[Settings](TableSettings, "configuración, ajustes, parámetros", mustExist, nil)
	positionsSheet = newSheet(tablePositions, "posiciones", ordinary,
		func(m *Market) *[]Position { return &m.Positions })
)

// sheet is a table of rows of one type, which can be read and written as text.
type sheet[T any] struct {
	Layout
	columns func(*T) []Column
	rows    func(*Market) *[]T
}

// anySheet hides the type of a sheet's rows.
type anySheet interface {
	layout() *Layout
	cells(m *Market, from int, wanted func(string) bool) iter.Seq2[int, []string]
	load(l *loader, m *Market)
	edit(e *editor, edits []Edit)
	patch(m *Market, p *Patch) (keepsMargins bool, err error)
	join(p, next *Patch)
}

// describedRow is a pointer to a row that declares its columns.
type describedRow[T any] interface {
	*T
	columns() []Column
}

// newSheet declares a table. Its aliases, separated by commas, are other names that its file may have.
func newSheet[T any, R describedRow[T]](
	t Table, aliases string, traits tableTraits, rows func(*Market) *[]T,
) *sheet[T] {
	columns := func(row *T) []Column { return R(row).columns() }
	return &sheet[T]{newLayout(t, aliases, traits, columns(new(T))), columns, rows}
}

func sheetOf(t Table) anySheet {
	for _, s := range sheets {
		if s.layout().Table == t {
			return s
		}
	}
	return nil
}

func (s *sheet[T]) layout() *Layout { return &s.Layout }

// in returns the sheet's rows in a market or a patch.
func (s *sheet[T]) in(m *Market) []T {
	if settings, ok := any(m.Settings).(T); !ok {
		return *s.rows(m)
	} else if m.Settings.BusinessDate != 0 {
		return []T{settings}
	}
	return nil
}

func (s *sheet[T]) put(m *Market, rows []T) {
	if settings, ok := any(rows[0]).(Settings); ok {
		m.Settings = settings
	} else {
		*s.rows(m) = rows
	}
}

func (s *sheet[T]) cells(m *Market, from int, wanted func(string) bool) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		codec := newCodec(s.columns)
		for rows, i := s.in(m), from; i < len(rows); i++ {
			if wanted(codec.key(&rows[i]).String()) && !yield(i, codec.write(&rows[i])) {
				return
			}
		}
	}
}

// finder returns a function that gives the index of the row with a key, or the table's length if there is none.
func (s *sheet[T]) finder(m *Market, rows []T, codec *codec[T]) (find func(rowKey) int, enter func(rowKey, int)) {
	normal := func(key rowKey) rowKey { return key }
	if s.Table == TablePrices {
		// The price of a future or an option may repeat its expiry.
		expiries := make(map[string]string, len(m.Contracts))
		for i := range m.Contracts {
			expiries[string(m.Contracts[i].Symbol)] = m.Contracts[i].Expiry.String()
		}
		normal = func(key rowKey) rowKey {
			if key[1] == expiries[key[0]] {
				key[1] = ""
			}
			return key
		}
	}
	at := make(map[rowKey]int, len(rows))
	enter = func(key rowKey, i int) { at[normal(key)] = i }
	for i := range rows {
		enter(codec.key(&rows[i]), i)
	}
	return func(key rowKey) int {
		if i, ok := at[normal(key)]; ok {
			return i
		}
		return len(at)
	}, enter
}
