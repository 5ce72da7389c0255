package market

// This file validates who trades: members, their accounts, positions and delivery limits, and the venues.

func (v *validator) checkMember(m *Member) {
	v.members.add(v, "member", m.ID)
	for _, segment := range m.Segments {
		v.check("segments", segments.check(segment))
	}
	v.require(!v.isAfterToday(m.ShortSince), "short_since", "is after the business date")
}

// checkClearingMember checks who clears for a member. It needs all the members to be indexed.
func (v *validator) checkClearingMember(m *Member) {
	switch {
	case m.Kind != NonClearing:
		v.require(m.ClearingMember == "" || m.ClearingMember == m.ID, "clearing_member",
			"must be blank: only a non-clearing member has one")
	case m.ClearingMember == "":
		v.refuse("clearing_member", "is blank, but a non-clearing member needs one")
	default:
		v.requireClearingMember("clearing_member", m.ClearingMember)
	}
}

func (v *validator) requireClearingMember(column string, id MemberID) {
	if m := v.members.resolve(v, column, id); m != nil && m.Kind == NonClearing {
		v.refuse(column, "%s is not a clearing member", id)
	}
}

func (v *validator) checkAccount(a *Account) {
	v.accounts.add(v, "account", a.ID)
	v.members.resolve(v, "member", a.Member)
	// A Party may be an account, a member or a payment agent, so a shared name would mix up their cash, and who may
	// see it.
	namesOtherMember := MemberID(a.ID) != a.Member && v.members.get(MemberID(a.ID)) != nil
	if namesOtherMember || v.agents[AgentID(a.ID)] {
		v.refuse("account", "%.80q is also the name of another member or of a payment agent", a.ID)
	}
}

// paymentAgents returns the set of the payment agents that members and accounts name.
func (m *Market) paymentAgents() map[AgentID]bool {
	agents := map[AgentID]bool{}
	for i := range m.Members {
		agents[m.Members[i].PaymentAgent] = true
	}
	for i := range m.Accounts {
		if id := m.Accounts[i].PaymentAgent; id != "" { // Most accounts have none, and this saves a write to the map.
			agents[id] = true
		}
	}
	delete(agents, "")
	return agents
}

func (v *validator) checkPosition(p *Position) {
	v.accounts.resolve(v, "account", p.Account)
	c := v.contracts.resolve(v, "symbol", p.Symbol)
	if c == nil {
		return
	}
	switch {
	case !c.IsListed():
		v.require(p.Expiry >= v.today, "expiry",
			"must be the forward's maturity or the repo's end date, and not before the business date")
	case p.Expiry != 0 && p.Expiry != c.Expiry:
		v.refuse("expiry", "differs from the contract's, %s", c.Expiry)
	case c.Expiry < v.today:
		v.refuse("symbol", "%s expired on %s, before the business date", c.Symbol, c.Expiry)
	}
	v.require(c.IsNonStandardOption() == (p.Strike > 0) && p.Strike >= 0, "strike",
		"must be given for an option with no expiry of its own, and for nothing else")
	v.require(max(p.Quantity, -p.Quantity) <= MaxQuantity, "quantity", "is too large")
	if c.Settlement == AtExpiry && !c.Kind.IsOption() {
		v.require(p.Price > 0, "price", "must be the traded price, since the contract settles only at expiry")
	}
	v.require(!v.isAfterToday(p.TradeDate), "trade_date", "is after the business date")
	v.requirePrices(c)
}

// requirePrices checks that a contract in which there is a position has the prices that its margin needs.
func (v *validator) requirePrices(c *Contract) {
	g := v.groups.get(c.Group)
	needsUnderlying := g != nil && !c.Kind.IsRepo() &&
		(c.Kind.IsOption() || g.Reference == ByUnderlying && v.offsetting[g.ID])
	lacksOwn := !v.priced[c.Symbol]
	lacksUnderlying := needsUnderlying && !v.priced[g.Underlying]
	switch {
	case lacksOwn && v.isComplete(TablePrices):
		v.refuse("symbol", "%s cannot be valued: %s lacks its close, or an option's volatility_pct",
			c.Symbol, v.nameOf(TablePrices))
	case lacksUnderlying && v.isComplete(TablePrices):
		v.refuse("symbol", "%s cannot be valued: %s lacks its underlying, %s",
			c.Symbol, v.nameOf(TablePrices), g.Underlying)
	}
}

func (v *validator) checkDeliveryLimit(d *Delivery) {
	v.requireUnderlying(d.Underlying)
	v.require(d.AverageDailyVolume.LessThanOrEqual(MaxQuantity.Decimal()), "average_daily_volume", "is too large")
	v.check("window_days", notNegative(d.WindowDays))
}

func (v *validator) checkGOLE(g *GOLE) {
	v.requireClearingMember("member", g.Member)
	v.requireUnderlying(g.Underlying)
	v.check("units", notNegative(g.Units))
}

func (v *validator) checkVenue(venue *Venue) {
	for _, kind := range venue.Kinds {
		v.check("kinds", contractKinds.check(kind))
	}
	v.check("fix_version", oneOf(venue.FIXVersion, FIX44, FIX50SP2))
}
