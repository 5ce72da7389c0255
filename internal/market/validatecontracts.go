package market

import (
	"slices"

	"github.com/shopspring/decimal"
)

// This file validates what is traded: groups, offsets, contracts and their prices.

func (v *validation) group(g *Group) {
	checkID(v.checker, "group", g.ID)
	v.groups.add(v.checker, "group", g.ID, g)
	v.segment("segment", g.Segment)
	if g.Underlying != "" {
		checkID(v.checker, "underlying", g.Underlying)
		v.underlyings[g.Underlying], v.quotable[g.Underlying] = true, true
	}
	if g.Segment == Derivatives {
		oneOf(v.checker, "reference", g.Reference, references.words...)
		v.require(g.Reference != ByUnderlying || g.Underlying != "", "underlying",
			"is blank, but the group's reference is its underlying")
	}
	if g.Bucket != "" {
		own := g.Scenarios != 0 || g.Decimals != 0 || slices.ContainsFunc([]decimal.Decimal{
			g.FluctuationPct, g.CallFluctuationPct, g.VolatilityShiftPct, g.SpreadFactor, g.SpreadMinimum,
			g.SpreadCreditPct,
			g.StressPct, g.StressVolatilityDownPct, g.StressVolatilityUpPct,
		}, func(d decimal.Decimal) bool { return !d.IsZero() })
		v.require(!own, "bucket", "gives the group its parameters, so its own must be blank")
		return
	}
	v.require(g.Segment != Derivatives || g.Scenarios == 3 || g.Scenarios == 11, "scenarios", "must be 3 or 11")
	v.require(!g.FluctuationPct.IsZero(), "fluctuation_pct", "must be above zero")
	v.shift("fluctuation_pct", g.FluctuationPct)
	v.shift("call_fluctuation_pct", g.CallFluctuationPct)
	v.shift("volatility_shift_pct", g.VolatilityShiftPct)
	v.shift("stress_pct", g.StressPct)
	v.shift("stress_volatility_down_pct", g.StressVolatilityDownPct)
	v.notNegative("stress_volatility_up_pct", g.StressVolatilityUpPct.IsNegative())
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
	v.offsets.add(v.checker, "group_b", rowKey{string(min(o.GroupA, o.GroupB)), string(max(o.GroupA, o.GroupB))}, o)
	v.positive("delta_a", o.DeltaA)
	v.positive("delta_b", o.DeltaB)
	v.share("credit_pct", o.CreditPct)
}

func (v *validation) contract(c *Contract) {
	checkID(v.checker, "symbol", c.Symbol)
	v.contracts.add(v.checker, "symbol", c.Symbol, c)
	if c.SecurityID != "" {
		checkID(v.checker, "security_id", c.SecurityID)
		v.securityIDs.add(v.checker, "security_id", c.SecurityID, c)
	}
	v.require(!c.HasCurve() || v.securities.get(c.Symbol) == nil, "symbol",
		"is quoted by expiry, so it cannot be in "+v.name(TableSecurities)+" too")
	v.specification(c)
}

// specification checks all of a contract but its symbol.
func (v *validation) specification(c *Contract) {
	if c.Index != "" {
		v.indexes[c.Index], v.quotable[c.Index] = true, true
	}
	before := len(v.problems)
	oneOf(v.checker, "kind", c.Kind, contractKinds.words...)
	oneOf(v.checker, "settlement", c.Settlement, settlements.words...)
	if g := v.groups.find(v.checker, "group", c.Group); g != nil && len(v.problems) == before {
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
	v.require(c.Kind.IsRepo() == (g.Segment != Derivatives), "group",
		"repos belong in fixed_income and equity groups, and all other kinds in derivatives groups")
	switch c.Kind {
	case Future:
		v.listedDates(c)
	case Call, Put:
		if c.OTC && !c.IsListed() {
			v.require(c.Strike == 0, "strike", "must be blank: each trade in an option with no expiry brings its own")
		} else {
			v.listedDates(c)
			v.require(c.Strike > 0, "strike", "must be above zero for an option")
		}
	case Forward, Repo:
		v.require(c.Expiry == 0, "expiry", "must be blank: each trade in a forward or a repo brings its own")
	}
	if c.Kind.IsOption() {
		v.require(g.Underlying != "", "group", "has no underlying, which an option needs")
	} else {
		v.require(c.Strike == 0, "strike", "must be blank: only an option has one")
	}
	if c.Index != "" || c.Start != 0 {
		checkID(v.checker, "index", c.Index)
		v.require(c.Kind == Future && c.Settlement == AtExpiry && c.DeliveryUnits == 0, "index",
			"is only for a future that settles in cash at expiry")
		v.require(c.Start != 0 && c.Start < c.Expiry || v.today == 0, "start", "must be a day before the expiry")
	}
	switch g.Measure {
	case ByDuration:
		v.bond("symbol", c.Symbol)
	case ByRank, ByTenor:
		v.require(c.Kind == Future, "group", "is a bucket by rank or by tenor, which holds only futures")
	}
	if c.Kind.IsOption() || c.Kind.IsRepo() {
		v.require(c.Settlement != Daily, "settlement", "must be expiry for an option or a repo")
	}
	v.require(!c.Kind.IsRepo() || c.DeliveryUnits == 0, "delivery_units",
		"must be blank: repos do not count towards the LOLE")
}

func (v *validation) listedDates(c *Contract) {
	v.require(c.Expiry != 0, "expiry",
		"is blank, but a future or an option needs one, unless it is an option over the counter")
	v.require(c.LastTradingDay <= c.Expiry, "last_trading_day", "is after the expiry")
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
	c := v.contracts.get(q.Symbol)
	if c == nil && !v.quotable[q.Symbol] {
		if v.hasAll(TableContracts, TableGroups, TableSecurities, TableProducts) {
			v.refuseID("symbol", "correct it, or take the row out",
				"%.80q is neither in %s nor an underlying in %s, a security or an index", q.Symbol,
				v.name(TableContracts), v.name(TableGroups))
		}
		v.priced[q.Symbol] = true
		return
	} else if c != nil && v.contracts.find(v.checker, "symbol", q.Symbol) == nil { // its row could not be read
		return
	}
	key := rowKey{string(q.Symbol)}
	if c != nil && c.HasCurve() {
		v.require(q.Expiry != 0, "expiry", "is blank, but each point of a "+string(c.Kind)+"'s curve needs one")
		key[1] = q.Expiry.String()
	} else {
		v.require(q.Expiry == 0 || c != nil && q.Expiry == c.Expiry, "expiry",
			"must be blank: only a forward's curve has one")
	}
	v.quotes.add(v.checker, "symbol", key, q)

	option := c != nil && c.Kind.IsOption()
	check := func(column string, p *Price) {
		if c != nil && c.Index != "" && p != nil { // a rate may be zero or negative
			v.require(c.PriceOf(p.Decimal()).IsPositive(), column, "is a rate so low that the price is not above zero")
		} else {
			v.price(column, p, option)
		}
		v.require(p == nil || !v.indexes[q.Symbol] || *p <= 100*PriceUnit, column,
			"must be at most 100: an index is a rate in percent")
	}
	check("close", q.Close)
	check("last", q.Last)
	v.price("dividends", q.Dividends, true)
	v.require(q.Close != nil || q.Last == nil, "close",
		"is blank although there is a last price; for a new listing, repeat the last price")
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
