package market

import (
	"iter"
	"slices"
	"strings"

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

// Layout describes a table's columns.
type Layout struct {
	Table   Table
	Columns []string
	Key     []string // those that name a row
	Fixed   []string // others that cannot change, because positions and past trades rest on them
	Amounts []string // those that take deposits and releases
	Names   []string // of the settings, for their table
}

func (l *Layout) file() string { return l.Table.file() }

// Layout returns a table's layout, and false if there is no such table.
func (t Table) Layout() (Layout, bool) {
	if t == TableSettings {
		return Layout{
			Table: t, Columns: []string{"name", "value"}, Key: []string{"name"}, Names: slices.Clone(settingNames),
		}, true
	} else if s := sheetOf(t); s != nil {
		return *s.layout(), true
	}
	return Layout{}, false
}

// Rows returns the index and the cells, as its file would have them, of each row of a table from an index on
// whose key is wanted. A key has a space between its parts.
func (m *Market) Rows(t Table, from int, wanted func(key string) bool) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		if t == TableSettings {
			for i, value := range writeSettings(&m.Settings) {
				if i >= from && wanted(settingNames[i]) && !yield(i, []string{settingNames[i], value}) {
					return
				}
			}
		} else if s := sheetOf(t); s != nil {
			s.cells(m, from, wanted)(yield)
		}
	}
}

// sheet is a table of rows of one type, which can be read and written as text.
type sheet[T any] struct {
	form
	// creates says that any edit may make a row, as a price or a deposit is not thought of as one.
	creates bool
	rows    func(*Market) *[]T
	key     func(*T) rowKey
	read    func(*table.Row) T
	write   func(*T) []string
}

// anySheet hides the type of a sheet's rows.
type anySheet interface {
	layout() *Layout
	cells(m *Market, from int, wanted func(string) bool) iter.Seq2[int, []string]
	fileSpec() table.Spec
	load(l *loader, m *Market)
	edit(e *editor, edits []Edit)
	patch(m *Market, p *Patch) error
	join(p, next *Patch)
}

// form is a table's layout, and what its file must have.
type form struct {
	Layout
	spec table.Spec
}

func newForm(t Table, spec table.Spec, key, fixed, amounts string) form {
	spec.File, spec.Table = t.file(), string(t)
	return form{Layout{
		Table: t, Columns: slices.Concat(spec.Required, spec.Optional), Key: strings.Fields(key),
		Fixed: strings.Fields(fixed), Amounts: strings.Fields(amounts),
	}, spec}
}

// sheets has the contracts before the prices, whose keys depend on them.
var sheets = []anySheet{
	// The settings are edited as one row with a column for each.
	&sheet[Settings]{
		form: form{Layout: Layout{Table: TableSettings, Columns: settingNames, Fixed: []string{"business_date"}}},
		key:  func(*Settings) rowKey { return rowKey{} }, read: readSettings, write: writeSettings,
	},
	&sheet[Group]{
		form: newForm(TableGroups, groupsTable, "group", "segment", ""),
		rows: func(m *Market) *[]Group { return &m.Groups },
		key:  func(g *Group) rowKey { return rowKey{string(g.ID)} }, read: readGroup, write: writeGroup,
	},
	&sheet[Offset]{
		form: newForm(TableOffsets, offsetsTable, "group_a group_b", "", ""),
		rows: func(m *Market) *[]Offset { return &m.Offsets },
		key:  func(o *Offset) rowKey { return rowKey{string(o.GroupA), string(o.GroupB)} }, read: readOffset,
		write: writeOffset,
	},
	&sheet[Contract]{
		form: newForm(TableContracts, contractsTable, "symbol",
			"kind group multiplier expiry strike settlement delivery_units index start", ""),
		rows: func(m *Market) *[]Contract { return &m.Contracts },
		key:  func(c *Contract) rowKey { return rowKey{string(c.Symbol)} }, read: readContract, write: writeContract,
	},
	&sheet[Quote]{
		form: newForm(TablePrices, pricesTable, "symbol expiry", "", ""), creates: true,
		rows: func(m *Market) *[]Quote { return &m.Quotes },
		key:  func(q *Quote) rowKey { return rowKey{string(q.Symbol), q.Expiry.String()} }, read: readQuote,
		write: writeQuote,
	},
	&sheet[Member]{
		form: newForm(TableMembers, membersTable, "member", "kind",
			"capital individual_margin extra_lri extra_lmc standby_ordered standby_issued"),
		rows: func(m *Market) *[]Member { return &m.Members },
		key:  func(m *Member) rowKey { return rowKey{string(m.ID)} }, read: readMember, write: writeMember,
	},
	&sheet[Account]{
		form: newForm(TableAccounts, accountsTable, "account", "member kind", "collateral"),
		rows: func(m *Market) *[]Account { return &m.Accounts },
		key:  func(a *Account) rowKey { return rowKey{string(a.ID)} }, read: readAccount, write: writeAccount,
	},
	&sheet[Delivery]{
		form: newForm(TableDelivery, deliveryTable, "underlying", "", ""),
		rows: func(m *Market) *[]Delivery { return &m.Delivery },
		key:  func(d *Delivery) rowKey { return rowKey{string(d.Underlying)} }, read: readDelivery,
		write: writeDelivery,
	},
	&sheet[GOLE]{
		form: newForm(TableGOLE, goleTable, "member underlying", "", "units"), creates: true,
		rows: func(m *Market) *[]GOLE { return &m.GOLE },
		key:  func(g *GOLE) rowKey { return rowKey{string(g.Member), string(g.Underlying)} }, read: readGOLE,
		write: writeGOLE,
	},
	&sheet[Venue]{
		form: newForm(TableVenues, venuesTable, "venue", "", ""),
		rows: func(m *Market) *[]Venue { return &m.Venues },
		key:  func(v *Venue) rowKey { return rowKey{string(v.ID)} }, read: readVenue, write: writeVenue,
	},
	&sheet[Product]{
		form: newForm(TableProducts, productsTable, "product", "", ""),
		rows: func(m *Market) *[]Product { return &m.Products },
		key:  func(p *Product) rowKey { return rowKey{string(p.Symbol)} }, read: readProduct, write: writeProduct,
	},
	&sheet[Security]{
		form: newForm(TableSecurities, securitiesTable, "security", "kind", ""),
		rows: func(m *Market) *[]Security { return &m.Securities },
		key:  func(s *Security) rowKey { return rowKey{string(s.Symbol)} }, read: readSecurity, write: writeSecurity,
	},
	&sheet[Pledge]{
		form: newForm(TableCollateral, collateralTable, "account security", "", "units"), creates: true,
		rows: func(m *Market) *[]Pledge { return &m.Pledges },
		key:  func(p *Pledge) rowKey { return rowKey{string(p.Account), string(p.Security)} }, read: readPledge,
		write: writePledge,
	},
	&sheet[Closure]{
		form: newForm(TableClosures, closuresTable, "date", "", ""),
		rows: func(m *Market) *[]Closure { return &m.Closures },
		key:  func(c *Closure) rowKey { return rowKey{c.Date.String()} }, read: readClosure, write: writeClosure,
	},
	&sheet[Fixing]{
		form: newForm(TableFixings, fixingsTable, "index date", "", ""), creates: true,
		rows: func(m *Market) *[]Fixing { return &m.Fixings },
		key:  func(f *Fixing) rowKey { return rowKey{string(f.Index), f.Date.String()} }, read: readFixing,
		write: writeFixing,
	},
	&sheet[CorporateEvent]{
		form: newForm(TableEvents, eventsTable, "underlying date", "", ""),
		rows: func(m *Market) *[]CorporateEvent { return &m.Events },
		key:  func(e *CorporateEvent) rowKey { return rowKey{string(e.Underlying), e.Date.String()} },
		read: readEvent, write: writeEvent,
	},
	&sheet[Payment]{
		form: newForm(TablePayments, paymentsTable, "payment", "member due amount payment_agent", "paid"),
		rows: func(m *Market) *[]Payment { return &m.Payments },
		key:  func(p *Payment) rowKey { return rowKey{string(p.ID)} }, read: readPayment, write: writePayment,
	},
	deliverablesSheet, noticesSheet, pairsSheet, confirmationsSheet, segmentsSheet, stressSheet, tariffSheet,
	chargesSheet, feeBasesSheet,
}

func readSettings(r *table.Row) (s Settings) {
	for _, name := range settingNames {
		readSetting(r, name, name, &s)
	}
	return s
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

func (s *sheet[T]) fileSpec() table.Spec { return s.spec }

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
		for rows, i := s.in(m), from; i < len(rows); i++ {
			if wanted(s.key(&rows[i]).String()) && !yield(i, s.write(&rows[i])) {
				return
			}
		}
	}
}

// finder returns a function that gives the index of the row with a key, or the table's length if there is none.
func (s *sheet[T]) finder(m *Market, rows []T) (find func(rowKey) int, enter func(rowKey, int)) {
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
		enter(s.key(&rows[i]), i)
	}
	return func(key rowKey) int {
		if i, ok := at[normal(key)]; ok {
			return i
		}
		return len(at)
	}, enter
}
