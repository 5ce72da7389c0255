package market

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// This file validates the tables of listing, collateral and the close.

const (
	maxListedMonths = 60
	maxStrikes      = 100
	maxOffsetDays   = 20
	maxStrikeStep   = 1_000_000 * PriceUnit
)

func (v *validation) bucket(g *Group) {
	if g.Family == "" {
		v.require(g.Measure == "" && g.UpTo.IsZero(), "family",
			"is blank, but bucket_by and up_to are for a bucket of a family")
	} else {
		oneOf(v.checker, "bucket_by", g.Measure, measures.words...)
		v.positive("up_to", g.UpTo)
		v.require(g.Measure == ByDuration || g.UpTo.IsInteger() && g.UpTo.LessThanOrEqual(decimal.NewFromInt(1200)),
			"up_to", "must be a whole number up to 1200")
		v.require(g.Bucket == "", "bucket", "must be blank: the group is a bucket itself")
		v.buckets.add(v.checker, "up_to", rowKey{g.Family, g.UpTo.String()}, g)
		if v.families[g.Family] == nil {
			v.families[g.Family] = g
		}
		first := v.families[g.Family]
		v.require(first.Measure == g.Measure && first.Segment == g.Segment, "family",
			"has buckets of another measure or segment")
	}
	if g.Bucket == "" {
		return
	}
	if b := v.groups.find(v.checker, "bucket", g.Bucket); b != nil {
		v.require(b.Measure == ByDuration && b.Segment == g.Segment, "bucket",
			"must be a bucket by duration, in the same segment")
		v.bond("underlying", g.Underlying)
	}
}

func (v *validation) bond(column string, symbol Symbol) {
	if s := v.securities.get(symbol); s == nil && v.hasAll(TableSecurities) || s != nil && s.Kind != Bond {
		v.refuse(column, "%.80q must be a bond in %s, since its bucket goes by duration", symbol,
			v.name(TableSecurities))
	}
}

func (v *validation) product(p *Product) {
	checkID(v.checker, "product", p.Symbol)
	v.require(len(p.Symbol) <= 24, "product", "must be at most 24 bytes, to leave room for the rest of a symbol")
	v.products.add(v.checker, "product", p.Symbol, p)
	oneOf(v.checker, "kind", p.Kind, productKinds.words...)

	// It is held to the rules of what it would list.
	listing := p.Contract
	if listing.Kind, listing.Expiry = Future, v.today+1; p.Kind == Option {
		listing.Kind, listing.Strike = Call, 1
		v.require(p.StrikeStep > 0 && p.StrikeStep <= maxStrikeStep && p.StrikeStep%(PriceUnit/100) == 0,
			"strike_step", "must be above zero and at most 1000000, with at most two decimals")
		v.require(p.Strikes >= 0 && p.Strikes <= maxStrikes, "strikes", "must be from 0 to 100")
	}
	if p.Index != "" {
		listing.Start = v.today
		v.require(!slices.ContainsFunc(p.Tenors, func(months int) bool {
			return months < 1 || months > maxListedMonths
		}), "tenors", "must be months from 1 to 60")
		v.require(p.StartOffset >= 0 && p.StartOffset <= 5, "start_offset", "must be from 0 to 5")
	} else {
		if _, err := p.Anchor.In(2000, time.January); err != nil {
			v.refuse("anchor", "%v", err)
		}
		v.require(min(p.Quarterly, p.Serial) >= 0 && p.Quarterly+p.Serial <= maxListedMonths, "quarterly",
			"and serial must add up to at most 60")
		v.require(-maxOffsetDays <= p.LastTradingOffset && p.LastTradingOffset <= p.ExpiryOffset &&
			p.ExpiryOffset <= maxOffsetDays,
			"last_trading_offset", "must not be after expiry_offset, and both must be from -20 to 20")
	}
	if g := v.groups.get(p.Group); g != nil && g.Measure == ByDuration {
		v.refuse("group", "is a bucket by duration; name the bond's own group, which has that as its bucket")
		return
	}
	v.specification(&listing)
}

func (v *validation) security(s *Security) {
	checkID(v.checker, "security", s.Symbol)
	v.securities.add(v.checker, "security", s.Symbol, s)
	oneOf(v.checker, "kind", s.Kind, securityKinds.words...)
	v.share("haircut_pct", s.HaircutPct)
	v.share("coupon_pct", s.CouponPct)
	v.notNegative("daily_traded_value", s.DailyTradedValue < 0)
	v.require(s.Kind != Bond || s.Maturity != 0, "maturity", "is blank, but a bond needs one")
	v.quotable[s.Symbol] = true
}

func (v *validation) pledge(p *Pledge) {
	v.accounts.find(v.checker, "account", p.Account)
	if v.securities.find(v.checker, "security", p.Security) != nil && !v.priced[p.Security] && v.hasAll(TablePrices) {
		v.refuse("security", "%s cannot be valued: %s lacks its close", p.Security, v.name(TablePrices))
	}
	v.pledges.add(v.checker, "security", rowKey{string(p.Account), string(p.Security)}, p)
	v.notNegative("units", p.Units < 0)
	v.require(p.Units <= MaxQuantity, "units", "is too large")
}

func (v *validation) closure(c *Closure) {
	v.closures.add(v.checker, "date", c.Date, c)
	v.require(c.Date != v.today, "date", "is the business date")
	v.require(len(c.Reason) <= 200, "reason", "must be at most 200 bytes")
}

func (v *validation) fixing(f *Fixing) {
	if !v.indexes[f.Index] && v.hasAll(TableContracts, TableProducts) {
		v.refuse("index", "%.80q is not the index of a contract or a product", f.Index)
	}
	v.fixings.add(v.checker, "date", rowKey{string(f.Index), f.Date.String()}, f)
	v.require(!v.isAhead(f.Date), "date", "is after the business date")
	v.require(f.RatePct.Abs().LessThanOrEqual(hundred), "rate_pct", "must be from -100 to 100")
}

func (v *validation) corporateEvent(e *CorporateEvent) {
	v.underlying(e.Underlying)
	v.events.add(v.checker, "date", rowKey{string(e.Underlying), e.Date.String()}, e)
	v.require(e.Date > v.today, "date", "must be after the business date: an event takes effect at an open")
	v.require(e.Factor.GreaterThanOrEqual(decimal.New(1, -3)) && e.Factor.LessThanOrEqual(decimal.New(1, 3)),
		"factor", "must be from 0.001 to 1000")
	v.require(e.PositionFactor >= 0 && e.PositionFactor <= 1000, "position_factor",
		"must be a whole number from 1 to 1000")
}

func (v *validation) payment(p *Payment) {
	checkID(v.checker, "payment", p.ID)
	v.payments.add(v.checker, "payment", p.ID, p)
	v.clears("member", p.Member)
	v.agent(p.Agent)
	v.notNegative("amount", p.Amount < 0)
	v.require(p.Paid >= 0 && p.Paid <= p.Amount, "paid", "must be from zero to the amount, "+p.Amount.String())
	v.require(p.PaidLate >= 0 && p.PaidLate <= p.Amount, "paid_late", "must be from zero to the amount")
}
