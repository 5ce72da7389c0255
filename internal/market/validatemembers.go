package market

import "github.com/shopspring/decimal"

// This file validates who trades: members, their accounts, positions and delivery limits, and venues.

func (v *validation) member(m *Member) {
	checkID(v.checker, "member", m.ID)
	v.members.add(v.checker, "member", m.ID, m)
	oneOf(v.checker, "kind", m.Kind, memberKinds.words...)
	oneOf(v.checker, "status", m.Status, statuses.words...)
	v.notNegative("capital", m.Capital < 0)
	v.notNegative("individual_margin", m.IndividualMargin < 0)
	v.notNegative("extra_lri", m.ExtraLRI < 0)
	v.notNegative("extra_lmc", m.ExtraLMC < 0)
	v.notNegative("standby_ordered", m.StandbyOrdered < 0)
	v.notNegative("standby_issued", m.StandbyIssued < 0)
	for i, limit := range Limits {
		v.mode(limit.modeColumn(), m.Modes[i])
	}
	v.agent(m.PaymentAgent)
	for _, s := range m.Segments {
		v.segment("segments", s)
	}
	v.require(!v.isAhead(m.ShortSince), "short_since", "is after the business date")
}

func (v *validation) agent(id AgentID) {
	if id != "" {
		checkID(v.checker, "payment_agent", id)
	}
}

func (v *validation) clearingMember(m *Member) {
	switch {
	case m.Kind != NonClearing:
		v.require(m.ClearingMember == "" || m.ClearingMember == m.ID, "clearing_member",
			"must be blank: only a non-clearing member has one")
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
	oneOf(v.checker, "kind", a.Kind, accountKinds.words...)
	v.notNegative("collateral", a.Collateral < 0)
	v.agent(a.PaymentAgent)
	// A Party is any of the three, so a shared name would mix up their cash and who may see it.
	if id := MemberID(a.ID); id != a.Member && v.members.get(id) != nil || v.agents[AgentID(a.ID)] {
		v.refuse("account", "%.80q is also the name of another member or of a payment agent", a.ID)
	}
}

func (m *Market) agents() map[AgentID]bool {
	agents := map[AgentID]bool{}
	for i := range m.Members {
		agents[m.Members[i].PaymentAgent] = true
	}
	for i := range m.Accounts {
		if id := m.Accounts[i].PaymentAgent; id != "" {
			agents[id] = true
		}
	}
	delete(agents, "")
	return agents
}

func (v *validation) position(p *Position) {
	v.accounts.find(v.checker, "account", p.Account)
	c := v.contracts.find(v.checker, "symbol", p.Symbol)
	if c == nil {
		return
	}
	switch {
	case !c.IsListed():
		v.require(p.Expiry >= v.today, "expiry",
			"must be the forward's maturity or the repo's end date, and not before the business date")
	case p.Expiry != 0 && p.Expiry != c.Expiry:
		v.refuse("expiry", "differs from the contract's, %s", c.Expiry)
	case c.Expiry != 0 && c.Expiry < v.today:
		v.refuse("symbol", "%s expired on %s, before the business date", c.Symbol, c.Expiry)
	}
	v.require(c.IsNonStandardOption() == (p.Strike > 0) && p.Strike >= 0, "strike",
		"must be given for an option with no expiry of its own, and for nothing else")
	v.require(max(p.Quantity, -p.Quantity) <= MaxQuantity, "quantity", "is too large")
	if c.Settlement == AtExpiry && !c.Kind.IsOption() {
		v.require(p.Price > 0, "price", "must be the traded price, since the contract settles only at expiry")
	}
	v.require(!v.isAhead(p.TradeDate), "trade_date", "is after the business date")
	v.valued(c)
}

// valued checks that a contract which is held has the prices that its margin needs.
func (v *validation) valued(c *Contract) {
	g := v.groups.get(c.Group)
	needsUnderlying := g != nil && !c.Kind.IsRepo() &&
		(c.Kind.IsOption() || g.Reference == ByUnderlying && v.offsetting[g.ID])
	if v.priced[c.Symbol] && (!needsUnderlying || v.priced[g.Underlying]) || !v.hasAll(TablePrices) {
		return
	}
	if !v.priced[c.Symbol] {
		v.refuse("symbol", "%s cannot be valued: %s lacks its close, or an option's volatility_pct", c.Symbol,
			v.name(TablePrices))
	} else {
		v.refuse("symbol", "%s cannot be valued: %s lacks its underlying, %s", c.Symbol, v.name(TablePrices),
			g.Underlying)
	}
}

func (v *validation) underlying(symbol Symbol) {
	if !v.underlyings[symbol] && v.hasAll(TableGroups) {
		v.refuseID("underlying", "correct it, or take the row out", "%.80q is not an underlying in %s", symbol,
			v.name(TableGroups))
	}
}

func (v *validation) deliveryLimit(d *Delivery) {
	v.underlying(d.Underlying)
	v.delivery.add(v.checker, "underlying", d.Underlying, d)
	v.notNegative("average_daily_volume", d.AverageDailyVolume.IsNegative())
	v.require(d.AverageDailyVolume.LessThanOrEqual(decimal.NewFromInt(int64(MaxQuantity))), "average_daily_volume",
		"is too large")
	v.share("lole_pct", d.LOLEPct)
	v.notNegative("window_days", d.WindowDays < 0)
}

func (v *validation) posted(g *GOLE) {
	v.clears("member", g.Member)
	v.underlying(g.Underlying)
	v.gole.add(v.checker, "underlying", rowKey{string(g.Member), string(g.Underlying)}, g)
	v.notNegative("units", g.Units < 0)
}

func (v *validation) venue(venue *Venue) {
	checkID(v.checker, "venue", venue.ID)
	v.venues.add(v.checker, "venue", venue.ID, venue)
	for _, kind := range venue.Kinds {
		oneOf(v.checker, "kinds", kind, contractKinds.words...)
	}
	oneOf(v.checker, "fix_version", venue.FIXVersion, FIX44, FIX50SP2)
}
