package market

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"
)

// Validate checks a Market that was not made by Load. It reports problems as Load
// does, numbering rows as if each table were a file with a header.
func (m *Market) Validate() error {
	return m.validate(func(file string, row int) int {
		if file == settingsFile {
			return 0
		}
		return row + 2
	})
}

// validation goes through the tables in an order in which each refers only to earlier ones.
type validation struct {
	*checker
	today       Date
	groups      index[GroupID, Group]
	contracts   index[Symbol, Contract]
	quotes      index[pair, Quote]
	members     index[MemberID, Member]
	accounts    index[AccountID, Account]
	offsets     index[pair, Offset]
	delivery    index[Symbol, Delivery]
	gole        index[pair, GOLE]
	venues      index[VenueID, Venue]
	products    index[Symbol, Product]
	securities  index[Symbol, Security]
	pledges     index[pair, Pledge]
	closures    index[Date, Closure]
	fixings     index[pair, Fixing]
	events      index[pair, CorporateEvent]
	payments    index[PaymentID, Payment]
	buckets     index[pair, Group]
	families    map[string]*Group // the first bucket of each
	underlyings map[Symbol]bool
	indexes     map[Symbol]bool
	quotable    map[Symbol]bool // besides the contracts
	priced      map[Symbol]bool
	offsetting  map[GroupID]bool
}

// pair is the key of a table that needs two columns for it.
type pair [2]string

func (p pair) String() string { return strings.TrimSpace(p[0] + " " + p[1]) }

func (m *Market) validate(line func(file string, row int) int) error {
	v := &validation{
		checker: &checker{line: line}, today: m.Settings.BusinessDate,
		underlyings: map[Symbol]bool{}, priced: map[Symbol]bool{}, offsetting: map[GroupID]bool{},
		families: map[string]*Group{}, indexes: map[Symbol]bool{}, quotable: map[Symbol]bool{},
	}
	v.groups.file, v.contracts.file, v.members.file, v.accounts.file = groupsFile, contractsFile, membersFile, accountsFile

	v.securities.file = securitiesFile
	v.settings(&m.Settings)
	each(v.checker, securitiesFile, m.Securities, v.security)
	each(v.checker, groupsFile, m.Groups, v.group)
	each(v.checker, groupsFile, m.Groups, v.bucket)
	each(v.checker, offsetsFile, m.Offsets, v.offset)
	for _, o := range m.OffsetsInForce() {
		if o.CreditPct.IsPositive() {
			v.offsetting[o.GroupA], v.offsetting[o.GroupB] = true, true
		}
	}
	each(v.checker, contractsFile, m.Contracts, v.contract)
	each(v.checker, productsFile, m.Products, v.product)
	each(v.checker, pricesFile, m.Quotes, v.quote)
	each(v.checker, membersFile, m.Members, v.member)
	each(v.checker, membersFile, m.Members, v.clearingMember)
	each(v.checker, accountsFile, m.Accounts, v.account)
	each(v.checker, positionsFile, m.Positions, v.position)
	each(v.checker, deliveryFile, m.Delivery, v.deliveryLimit)
	each(v.checker, goleFile, m.GOLE, v.posted)
	each(v.checker, venuesFile, m.Venues, v.venue)
	each(v.checker, collateralFile, m.Pledges, v.pledge)
	each(v.checker, closuresFile, m.Closures, v.closure)
	each(v.checker, fixingsFile, m.Fixings, v.fixing)
	each(v.checker, eventsFile, m.Events, v.corporateEvent)
	each(v.checker, paymentsFile, m.Payments, v.payment)
	return v.problems.Err()
}

func (v *validation) settings(s *Settings) {
	at := func(name string) *validation {
		v.file, v.row = settingsFile, slices.Index(settingNames, name)
		return v
	}
	at("business_date").require(s.BusinessDate != 0, "", "business_date is missing")
	at("interest_rate_pct").require(s.InterestRatePct.Abs().LessThanOrEqual(hundred), "value", "must be from -100 to 100")
	at("lri_capital_pct").share("value", s.LRICapitalPct)
	at("lmc_capital_pct").share("value", s.LMCCapitalPct)
	at("lri_mode").mode("value", s.Modes.LRI)
	at("lmc_mode").mode("value", s.Modes.LMC)
	at("lole_mode").mode("value", s.Modes.LOLE)
	warning, critical := s.AlertLevels()
	at("warning_pct").share("value", warning)
	at("critical_pct").require(critical.GreaterThanOrEqual(warning), "value", "critical_pct must not be below warning_pct")
	at("management_closes").require(s.ManagementHours.Closes == 0 || s.ManagementHours.Opens < s.ManagementHours.Closes, "value", "must be later than management_opens")
}

func (v *validation) mode(column string, mode Mode) {
	if mode != "" {
		oneOf(v.checker, column, mode, Reject, Alert)
	}
}

func (v *validation) group(g *Group) {
	checkID(v.checker, "group", g.ID)
	v.groups.add(v.checker, "group", g.ID, g)
	oneOf(v.checker, "segment", g.Segment, Derivatives, FixedIncome, Equity)
	if g.Underlying != "" {
		checkID(v.checker, "underlying", g.Underlying)
		v.underlyings[g.Underlying], v.quotable[g.Underlying] = true, true
	}
	if g.Segment == Derivatives {
		oneOf(v.checker, "reference", g.Reference, ByUnderlying, ByFront)
		v.require(g.Reference != ByUnderlying || g.Underlying != "", "underlying", "is blank, but the group's reference is its underlying")
	}
	if g.Bucket != "" {
		own := g.Scenarios != 0 || g.Decimals != 0 || slices.ContainsFunc([]decimal.Decimal{
			g.FluctuationPct, g.CallFluctuationPct, g.VolatilityShiftPct, g.SpreadFactor, g.SpreadMinimum, g.SpreadCreditPct,
		}, func(d decimal.Decimal) bool { return !d.IsZero() })
		v.require(!own, "bucket", "gives the group its parameters, so its own must be blank")
		return
	}
	v.require(g.Segment != Derivatives || g.Scenarios == 3 || g.Scenarios == 11, "scenarios", "must be 3 or 11")
	v.require(!g.FluctuationPct.IsZero(), "fluctuation_pct", "must be above zero")
	v.shift("fluctuation_pct", g.FluctuationPct)
	v.shift("call_fluctuation_pct", g.CallFluctuationPct)
	v.shift("volatility_shift_pct", g.VolatilityShiftPct)
	v.notNegative("spread_factor", g.SpreadFactor.IsNegative())
	v.notNegative("spread_minimum", g.SpreadMinimum.IsNegative())
	v.share("spread_credit_pct", g.SpreadCreditPct)
	v.require(g.Decimals >= 0 && g.Decimals <= 12, "decimals", "must be from 0 to 12")
}

func (v *validation) offset(o *Offset) {
	a, b := v.groups.find(v.checker, "group_a", o.GroupA), v.groups.find(v.checker, "group_b", o.GroupB)
	if a != nil && b != nil {
		v.require(a != b || a.Family != "", "group_b", "must differ from group_a, unless that is a bucket")
		v.require(a.Segment == b.Segment, "group_b", "must be in the same segment as group_a")
	}
	v.offsets.add(v.checker, "group_b", pair{string(min(o.GroupA, o.GroupB)), string(max(o.GroupA, o.GroupB))}, o)
	v.positive("delta_a", o.DeltaA)
	v.positive("delta_b", o.DeltaB)
	v.share("credit_pct", o.CreditPct)
}

func (v *validation) contract(c *Contract) {
	checkID(v.checker, "symbol", c.Symbol)
	v.contracts.add(v.checker, "symbol", c.Symbol, c)
	v.require(!c.HasCurve() || v.securities.rows[c.Symbol] == nil, "symbol", "is quoted by expiry, so it cannot be in "+securitiesFile+" too")
	v.specification(c)
}

// specification checks all of a contract but its symbol.
func (v *validation) specification(c *Contract) {
	before := len(v.problems)
	oneOf(v.checker, "kind", c.Kind, Future, Call, Put, Forward, Repo)
	oneOf(v.checker, "settlement", c.Settlement, Daily, AtExpiry)
	if g := v.groups.find(v.checker, "group", c.Group); len(v.problems) == before {
		v.terms(c, g)
	}
	v.positive("multiplier", c.Multiplier)
	v.notNegative("delivery_units", c.DeliveryUnits < 0)
	v.notNegative("tick", c.Tick < 0)
	v.notNegative("max_quantity", c.MaxQuantity < 0)
	v.notNegative("price_band_pct", c.PriceBandPct.IsNegative())
	v.notNegative("max_term_days", c.MaxTermDays < 0)
	v.hours(c.Hours)
}

// terms checks what a contract's kind asks for and what it rules out.
func (v *validation) terms(c *Contract, g *Group) {
	v.require((c.Kind == Repo) == (g.Segment != Derivatives), "group",
		"repos belong in fixed_income and equity groups, and all other kinds in derivatives groups")
	switch {
	case c.Kind == Forward || c.Kind == Repo:
		v.require(c.Expiry == 0, "expiry", "must be blank: each trade in a forward or a repo brings its own")
	case c.IsNonStandardOption() && c.OTC:
		v.require(c.Strike == 0, "strike", "must be blank: each trade in an option with no expiry brings its own")
	default:
		v.require(c.Expiry != 0, "expiry", "is blank, but a future or an option needs one, unless it is an option over the counter")
		v.require(c.LastTradingDay <= c.Expiry, "last_trading_day", "is after the expiry")
		v.require(!c.Kind.IsOption() || c.Strike > 0, "strike", "must be above zero for an option")
	}
	if c.Kind.IsOption() {
		v.require(g.Underlying != "", "group", "has no underlying, which an option needs")
	} else {
		v.require(c.Strike == 0, "strike", "must be blank: only an option has one")
	}
	if c.Index != "" || c.Start != 0 {
		checkID(v.checker, "index", c.Index)
		v.require(c.Kind == Future && c.Settlement == AtExpiry && c.DeliveryUnits == 0, "index", "is only for a future that settles in cash at expiry")
		v.require(c.Start != 0 && c.Start < c.Expiry, "start", "must be a day before the expiry")
		v.indexes[c.Index], v.quotable[c.Index] = true, true
	}
	switch g.Measure {
	case ByDuration:
		v.bond("symbol", c.Symbol)
	case ByRank, ByTenor:
		v.require(c.Kind == Future, "group", "is a bucket by rank or by tenor, which holds only futures")
	}
	if c.Kind.IsOption() || c.Kind == Repo {
		v.require(c.Settlement != Daily, "settlement", "must be expiry for an option or a repo")
	}
	v.require(c.Kind != Repo || c.DeliveryUnits == 0, "delivery_units", "must be blank: repos do not count towards the LOLE")
}

func (v *validation) hours(h Hours) {
	if _, err := loadZone(h.Zone); err != nil {
		v.refuse("time_zone", "%v", err)
	}
	if _, err := loadZone(h.ClosesZone); err != nil {
		v.refuse("closes_time_zone", "%v", err)
	}
	v.require(h.Closes == 0 || h.ClosesZone != "" || h.Opens < h.Closes, "closes", "must be later than opens")
}

func (v *validation) quote(q *Quote) {
	c := v.contracts.rows[q.Symbol]
	if c == nil && !v.quotable[q.Symbol] {
		v.refuse("symbol", "%.80q is neither in %s nor an underlying in %s, a security or an index", q.Symbol, contractsFile, groupsFile)
		return
	}
	key := pair{string(q.Symbol)}
	if c != nil && c.HasCurve() {
		v.require(q.Expiry != 0, "expiry", "is blank, but each point of a "+string(c.Kind)+"'s curve needs one")
		key[1] = q.Expiry.String()
	} else {
		v.require(q.Expiry == 0 || c != nil && q.Expiry == c.Expiry, "expiry", "must be blank: only a forward's curve has one")
	}
	v.quotes.add(v.checker, "symbol", key, q)

	option := c != nil && c.Kind.IsOption()
	check := func(column string, p *Price) {
		if c != nil && c.Index != "" && p != nil { // a rate may be zero or negative
			v.require(c.PriceOf(p.Decimal()).IsPositive(), column, "is a rate so low that the price is not above zero")
		} else {
			v.price(column, p, option)
		}
		v.require(p == nil || !v.indexes[q.Symbol] || *p <= 100*PriceUnit, column, "must be at most 100: an index is a rate in percent")
	}
	check("close", q.Close)
	check("last", q.Last)
	v.price("dividends", q.Dividends, true)
	v.require(q.Close != nil || q.Last == nil, "close", "is blank although there is a last price; for a new listing, repeat the last price")
	if q.VolatilityPct != nil {
		v.notNegative("volatility_pct", q.VolatilityPct.IsNegative())
		v.require(!option || !q.VolatilityPct.IsZero(), "volatility_pct", "must be above zero for an option")
	}
	if (q.Close != nil || option && !c.IsListed()) && (!option || q.VolatilityPct != nil) {
		v.priced[q.Symbol] = true
	}
}

func (v *validation) price(column string, p *Price, mayBeZero bool) {
	switch {
	case p == nil:
	case mayBeZero:
		v.notNegative(column, *p < 0)
	default:
		v.positive(column, p.Decimal())
	}
}

func (v *validation) member(m *Member) {
	checkID(v.checker, "member", m.ID)
	v.members.add(v.checker, "member", m.ID, m)
	oneOf(v.checker, "kind", m.Kind, General, Individual, NonClearing)
	oneOf(v.checker, "status", m.Status, Active, ReduceOnly, Suspended, Excluded)
	v.notNegative("capital", m.Capital < 0)
	v.notNegative("individual_margin", m.IndividualMargin < 0)
	v.notNegative("extra_lri", m.ExtraLRI < 0)
	v.notNegative("extra_lmc", m.ExtraLMC < 0)
	v.notNegative("standby_ordered", m.StandbyOrdered < 0)
	v.notNegative("standby_issued", m.StandbyIssued < 0)
	v.mode("lri_mode", m.Modes.LRI)
	v.mode("lmc_mode", m.Modes.LMC)
	v.mode("lole_mode", m.Modes.LOLE)
	v.agent(m.PaymentAgent)
}

func (v *validation) agent(id AgentID) {
	if id != "" {
		checkID(v.checker, "payment_agent", id)
	}
}

func (v *validation) clearingMember(m *Member) {
	switch {
	case m.Kind != NonClearing:
		v.require(m.ClearingMember == "" || m.ClearingMember == m.ID, "clearing_member", "must be blank: only a non-clearing member has one")
	case m.ClearingMember == "":
		v.refuse("clearing_member", "is blank, but a non-clearing member needs one")
	default:
		v.clears("clearing_member", m.ClearingMember)
	}
}

func (v *validation) clears(column string, id MemberID) {
	if m := v.members.find(v.checker, column, id); m != nil && m.Kind == NonClearing {
		v.refuse(column, "%s is not a clearing member", id)
	}
}

func (v *validation) account(a *Account) {
	checkID(v.checker, "account", a.ID)
	v.accounts.add(v.checker, "account", a.ID, a)
	v.members.find(v.checker, "member", a.Member)
	oneOf(v.checker, "kind", a.Kind, OwnAccount, ClientAccount, DailyAccount, ResidualAccount)
	v.notNegative("collateral", a.Collateral < 0)
	v.agent(a.PaymentAgent)
}

func (v *validation) position(p *Position) {
	v.accounts.find(v.checker, "account", p.Account)
	c := v.contracts.find(v.checker, "symbol", p.Symbol)
	if c == nil {
		return
	}
	switch {
	case !c.IsListed():
		v.require(p.Expiry >= v.today, "expiry", "must be the forward's maturity or the repo's end date, and not before the business date")
	case p.Expiry != 0 && p.Expiry != c.Expiry:
		v.refuse("expiry", "differs from the contract's, %s", c.Expiry)
	case c.Expiry != 0 && c.Expiry < v.today:
		v.refuse("symbol", "%s expired on %s, before the business date", c.Symbol, c.Expiry)
	}
	v.require(c.IsNonStandardOption() == (p.Strike > 0) && p.Strike >= 0, "strike", "must be given for an option with no expiry of its own, and for nothing else")
	v.require(max(p.Quantity, -p.Quantity) <= MaxQuantity, "quantity", "is too large")
	if c.Settlement == AtExpiry && !c.Kind.IsOption() {
		v.require(p.Price > 0, "price", "must be the traded price, since the contract settles only at expiry")
	}
	v.require(p.TradeDate <= v.today, "trade_date", "is after the business date")
	v.valued(c)
}

// valued checks that a contract which is held has the prices that its margin needs.
func (v *validation) valued(c *Contract) {
	g := v.groups.rows[c.Group]
	needsUnderlying := g != nil && c.Kind != Repo && (c.Kind.IsOption() || g.Reference == ByUnderlying && v.offsetting[g.ID])
	if !v.priced[c.Symbol] {
		v.refuse("symbol", "%s cannot be valued: %s lacks its close, or an option's volatility_pct", c.Symbol, pricesFile)
	} else if needsUnderlying && !v.priced[g.Underlying] {
		v.refuse("symbol", "%s cannot be valued: %s lacks its underlying, %s", c.Symbol, pricesFile, g.Underlying)
	}
}

func (v *validation) underlying(symbol Symbol) {
	if !v.underlyings[symbol] {
		v.refuse("underlying", "%.80q is not an underlying in %s", symbol, groupsFile)
	}
}

func (v *validation) deliveryLimit(d *Delivery) {
	v.underlying(d.Underlying)
	v.delivery.add(v.checker, "underlying", d.Underlying, d)
	v.notNegative("average_daily_volume", d.AverageDailyVolume.IsNegative())
	v.require(d.AverageDailyVolume.LessThanOrEqual(decimal.NewFromInt(int64(MaxQuantity))), "average_daily_volume", "is too large")
	v.share("lole_pct", d.LOLEPct)
	v.notNegative("window_days", d.WindowDays < 0)
}

func (v *validation) posted(g *GOLE) {
	v.clears("member", g.Member)
	v.underlying(g.Underlying)
	v.gole.add(v.checker, "underlying", pair{string(g.Member), string(g.Underlying)}, g)
	v.notNegative("units", g.Units < 0)
}

func (v *validation) venue(venue *Venue) {
	checkID(v.checker, "venue", venue.ID)
	v.venues.add(v.checker, "venue", venue.ID, venue)
	for _, kind := range venue.Kinds {
		oneOf(v.checker, "kinds", kind, Future, Call, Put, Forward, Repo)
	}
}
