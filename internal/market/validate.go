package market

import (
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Validate checks a Market that was not made by Load. It reports problems as Load
// does, numbering rows as if each table were a file with a header.
func (m *Market) Validate() error {
	return m.check(&checker{line: func(file string, row int) int {
		if file == TableSettings.file() {
			return 0
		}
		return row + 2
	}}).problems.Err()
}

// validation goes through the tables in an order in which each refers only to earlier ones.
type validation struct {
	*checker
	deliveries
	today       Date
	groups      index[GroupID, Group]
	contracts   index[Symbol, Contract]
	securityIDs index[SecurityID, Contract]
	quotes      index[rowKey, Quote]
	members     index[MemberID, Member]
	accounts    index[AccountID, Account]
	offsets     index[rowKey, Offset]
	delivery    index[Symbol, Delivery]
	gole        index[rowKey, GOLE]
	venues      index[VenueID, Venue]
	products    index[Symbol, Product]
	securities  index[Symbol, Security]
	pledges     index[rowKey, Pledge]
	closures    index[Date, Closure]
	fixings     index[rowKey, Fixing]
	events      index[rowKey, CorporateEvent]
	payments    index[PaymentID, Payment]
	buckets     index[rowKey, Group]
	families    map[string]*Group // the first bucket of each
	underlyings map[Symbol]bool
	indexes     map[Symbol]bool
	quotable    map[Symbol]bool // besides the contracts
	priced      map[Symbol]bool
	offsetting  map[GroupID]bool
	agents      map[AgentID]bool
	onDoubt     func(table.Problem)
}

// rowKey is the key of a table, in as many columns as it needs.
type rowKey [3]string

func (k rowKey) String() string { return strings.TrimSpace(k[0] + " " + k[1] + " " + k[2]) }

func (m *Market) check(c *checker) *validation {
	v := &validation{
		checker: c, today: m.Settings.BusinessDate,
		underlyings: map[Symbol]bool{}, priced: map[Symbol]bool{}, offsetting: map[GroupID]bool{},
		families: map[string]*Group{}, indexes: map[Symbol]bool{}, quotable: map[Symbol]bool{},
	}
	v.groups.table, v.contracts.table, v.members.table = TableGroups, TableContracts, TableMembers
	v.accounts.table, v.securities.table = TableAccounts, TableSecurities

	v.settings(&m.Settings)
	each(v.checker, TableSecurities, m.Securities, v.security)
	each(v.checker, TableGroups, m.Groups, v.group)
	each(v.checker, TableGroups, m.Groups, v.bucket)
	each(v.checker, TableOffsets, m.Offsets, v.offset)
	for _, o := range m.OffsetsInForce() {
		if o.CreditPct.IsPositive() {
			v.offsetting[o.GroupA], v.offsetting[o.GroupB] = true, true
		}
	}
	each(v.checker, TableContracts, m.Contracts, v.contract)
	each(v.checker, TableProducts, m.Products, v.product)
	each(v.checker, TablePrices, m.Quotes, v.quote)
	each(v.checker, TableMembers, m.Members, v.member)
	each(v.checker, TableMembers, m.Members, v.clearingMember)
	v.agents = m.agents()
	each(v.checker, TableAccounts, m.Accounts, v.account)
	each(v.checker, tablePositions, m.Positions, v.position)
	each(v.checker, TableDelivery, m.Delivery, v.deliveryLimit)
	each(v.checker, TableGOLE, m.GOLE, v.posted)
	each(v.checker, TableVenues, m.Venues, v.venue)
	each(v.checker, TableCollateral, m.Pledges, v.pledge)
	each(v.checker, TableClosures, m.Closures, v.closure)
	each(v.checker, TableFixings, m.Fixings, v.fixing)
	each(v.checker, TableEvents, m.Events, v.corporateEvent)
	each(v.checker, TablePayments, m.Payments, v.payment)
	v.allDeliveries(m)
	v.allSegments(m)
	v.allFees(m)
	return v
}

// isAhead reports whether a day is after the business date, if there is one to go by.
func (v *validation) isAhead(day Date) bool { return v.today != 0 && day > v.today }

// setting points v at a setting's row.
func (v *validation) setting(name string) *validation {
	v.table, v.row = TableSettings, slices.Index(settingNames, name)
	return v
}

func (v *validation) settings(s *Settings) {
	at := v.setting
	at("business_date").require(s.BusinessDate != 0 || !v.hasAll(TableSettings), "", "business_date is missing")
	at("interest_rate_pct").require(s.InterestRatePct.Abs().LessThanOrEqual(hundred), "value",
		"must be from -100 to 100")
	at("lri_capital_pct").share("value", s.LRICapitalPct)
	at("lmc_capital_pct").share("value", s.LMCCapitalPct)
	for i, limit := range Limits {
		at(limit.modeColumn()).mode("value", s.Modes[i])
	}
	warning, critical := s.AlertLevels()
	at("warning_pct").share("value", warning)
	at("critical_pct").require(critical.GreaterThanOrEqual(warning), "value",
		"critical_pct must not be below warning_pct")
	at("management_closes").require(s.ManagementHours.Closes == 0 ||
		s.ManagementHours.Opens < s.ManagementHours.Closes, "value", "must be later than management_opens")
	for _, f := range figures {
		f.check(at(string(f.name)).checker, s)
	}
}

func (v *validation) mode(column string, mode Mode) {
	if mode != "" {
		oneOf(v.checker, column, mode, modes.words...)
	}
}
