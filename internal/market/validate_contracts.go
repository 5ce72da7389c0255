package market

import (
	"slices"
	"time"
)

// This file validates the contracts, the products that list more of them, and their prices.

func (v *validator) checkContract(c *Contract) {
	v.contracts.add(v, "symbol", c.Symbol)
	if c.SecurityID != "" {
		v.securityIDs.add(v, "security_id", c.SecurityID)
	}
	if c.HasCurve() && v.securities.get(c.Symbol) != nil {
		v.refuse("symbol", "is quoted by expiry, so it cannot be in %s too", v.nameOf(TableSecurities))
	}
	v.checkSpecification(c)
}

// checkSpecification applies the rules that hold both for a contract and for what a product would list.
func (v *validator) checkSpecification(c *Contract) {
	if c.Index != "" {
		v.rateIndexes[c.Index] = true
	}
	group := v.groups.resolve(v, "group", c.Group)
	if group != nil && contractKinds.check(c.Kind) == nil && settlements.check(c.Settlement) == nil {
		v.checkRulesOfKind(c, group)
	}
	_, err := loadZone(c.Hours.Zone)
	v.check("time_zone", err)
	_, err = loadZone(c.Hours.ClosesZone)
	v.check("closes_time_zone", err)
	if c.Hours.Closes != 0 && c.Hours.ClosesZone == "" {
		v.require(c.Hours.Opens < c.Hours.Closes, "closes", "must be later than opens")
	}
}

// checkRulesOfKind checks what a contract's kind requires, and what it rules out.
func (v *validator) checkRulesOfKind(c *Contract, g *Group) {
	v.require(c.Kind.IsRepo() == (g.Segment != Derivatives), "group",
		"repos belong in fixed_income and equity groups, and all other kinds in derivatives groups")
	switch c.Kind {
	case Future:
		v.checkListedDates(c)
	case Call, Put:
		if c.OTC && !c.IsListed() {
			v.require(c.Strike == 0, "strike", "must be blank: each trade in an option with no expiry brings its own")
		} else {
			v.checkListedDates(c)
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
		v.check("index", validID(c.Index))
		v.require(c.Kind == Future && c.Settlement == AtExpiry && c.DeliveryUnits == 0, "index",
			"is only for a future that settles in cash at expiry")
		v.require(c.Start != 0 && c.Start < c.Expiry || v.today == 0, "start", "must be a day before the expiry")
	}
	switch g.Measure {
	case ByDuration:
		v.requireBond("symbol", c.Symbol)
	case ByRank, ByTenor:
		v.require(c.Kind == Future, "group", "is a bucket by rank or by tenor, which holds only futures")
	}
	if c.Kind.IsOption() || c.Kind.IsRepo() {
		v.require(c.Settlement != Daily, "settlement", "must be expiry for an option or a repo")
	}
	v.require(!c.Kind.IsRepo() || c.DeliveryUnits == 0, "delivery_units",
		"must be blank: repos do not count towards the LOLE")
}

func (v *validator) checkListedDates(c *Contract) {
	v.require(c.Expiry != 0, "expiry",
		"is blank, but a future or an option needs one, unless it is an option over the counter")
	v.require(c.LastTradingDay <= c.Expiry, "last_trading_day", "is after the expiry")
}

// The bounds on what a product may list.
const (
	maxListedMonths = 60
	maxStrikes      = 100
	maxOffsetDays   = 20
	maxStrikeStep   = 1_000_000 * PriceUnit
)

func (v *validator) checkProduct(p *Product) {
	v.require(len(p.Symbol) <= 24, "product", "must be at most 24 bytes, to leave room for the rest of a symbol")

	// listing is an example of what the product would list. It must pass the rules for a contract.
	listing := p.Contract
	listing.Kind = Future
	listing.Expiry = v.today + 1
	if p.Kind == Option {
		listing.Kind = Call
		listing.Strike = 1
		v.require(p.StrikeStep > 0 && p.StrikeStep <= maxStrikeStep && p.StrikeStep%(PriceUnit/100) == 0,
			"strike_step", "must be above zero and at most 1000000, with at most two decimals")
		v.require(p.Strikes >= 0 && p.Strikes <= maxStrikes, "strikes", "must be from 0 to 100")
	}
	if p.Index != "" {
		listing.Start = v.today
		isOutOfRange := func(months int) bool { return months < 1 || months > maxListedMonths }
		v.require(!slices.ContainsFunc(p.Tenors, isOutOfRange), "tenors", "must be months from 1 to 60")
		v.require(p.StartOffset >= 0 && p.StartOffset <= 5, "start_offset", "must be from 0 to 5")
	} else {
		_, err := p.Anchor.In(2000, time.January) // Any month will do.
		v.check("anchor", err)
		v.require(min(p.Quarterly, p.Serial) >= 0 && p.Quarterly+p.Serial <= maxListedMonths, "quarterly",
			"and serial must add up to at most 60")
		v.require(slices.IsSorted([]int{-maxOffsetDays, p.LastTradingOffset, p.ExpiryOffset, maxOffsetDays}),
			"last_trading_offset", "must not be after expiry_offset, and both must be from -20 to 20")
	}
	if g := v.groups.get(p.Group); g != nil && g.Measure == ByDuration {
		v.refuse("group", "is a bucket by duration; name the bond's own group, which has that as its bucket")
		return
	}
	v.checkSpecification(&listing)
}

func (v *validator) checkQuote(q *Quote) {
	c := v.contracts.get(q.Symbol)
	isKnown := c != nil || v.underlyings[q.Symbol] || v.rateIndexes[q.Symbol] || v.securities.get(q.Symbol) != nil
	if !isKnown {
		if v.isComplete(TableContracts, TableGroups, TableSecurities, TableProducts) {
			v.report(v.problem("symbol", takeRowOut,
				"%.80q is neither in %s nor an underlying in %s, a security or an index",
				q.Symbol, v.nameOf(TableContracts), v.nameOf(TableGroups)))
		}
		v.priced[q.Symbol] = true
		return
	}
	if c != nil && v.contracts.resolve(v, "symbol", q.Symbol) == nil {
		return // The contract's row was unreadable.
	}
	key := rowKey{string(q.Symbol)}
	if c != nil && c.HasCurve() {
		v.require(q.Expiry != 0, "expiry", "is blank, but each point of a "+string(c.Kind)+"'s curve needs one")
		key[1] = q.Expiry.String()
	} else {
		v.require(q.Expiry == 0 || c != nil && q.Expiry == c.Expiry, "expiry",
			"must be blank: only a forward's curve has one")
	}
	v.quotes.add(v, "symbol", key)

	v.checkPrice("close", q.Close, q.Symbol, c)
	v.checkPrice("last", q.Last, q.Symbol, c)
	if q.Dividends != nil {
		v.check("dividends", notNegative(*q.Dividends))
	}
	v.require(q.Close != nil || q.Last == nil, "close",
		"is blank although there is a last price; for a new listing, repeat the last price")

	isOption := c != nil && c.Kind.IsOption()
	if q.VolatilityPct != nil {
		v.check("volatility_pct", decimalNotNegative(*q.VolatilityPct))
		v.require(!isOption || !q.VolatilityPct.IsZero(), "volatility_pct", "must be above zero for an option")
	}
	lacksClose := q.Close == nil && (c == nil || !c.IsNonStandardOption())
	lacksVolatility := isOption && q.VolatilityPct == nil
	if !lacksClose && !lacksVolatility {
		v.priced[q.Symbol] = true
	}
}

// checkPrice checks a close or a last price, if it is given. c is nil if the symbol is not a contract's.
func (v *validator) checkPrice(column string, price *Price, symbol Symbol, c *Contract) {
	switch {
	case price == nil:
		return
	case c != nil && c.Index != "": // A swap is quoted as a rate, which may be zero or negative.
		v.require(c.PriceOf(price.Decimal()).IsPositive(), column, "is a rate so low that the price is not above zero")
	case c != nil && c.Kind.IsOption():
		v.check(column, notNegative(*price))
	default:
		v.check(column, positive(price.Decimal()))
	}
	v.require(!v.rateIndexes[symbol] || *price <= 100*PriceUnit, column,
		"must be at most 100: an index is a rate in percent")
}
