package riskcore_test

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

// This file is the part of the reference implementation (see reference_prices_test.go) that checks and books reports.

// reference decides reports as the core should. It fills in a decision's Detail only for a
// limit or for collateral. It leaves acceptance hours and OUT_OF_RANGE to the table tests.
type reference struct {
	priceSet
	calendar   market.Calendar
	answered   []riskcore.Record
	standing   []riskcore.Record // one for each leg
	registered riskcore.Registration
	// figures caches each account's figures, so that a report values only the accounts that it names.
	figures map[market.AccountID]accountFigures
	alerts  []riskcore.Usage // of the last report accepted
}

func newReference(m *market.Market) *reference {
	own := *m
	own.Quotes = slices.Clone(m.Quotes)
	r := &reference{priceSet: priceSet{Market: &own}, figures: map[market.AccountID]accountFigures{}}
	r.reprice(nil)
	return r
}

// reprice merges updates into the quotes, and values every account again.
func (r *reference) reprice(updates []market.Quote) {
	for _, u := range updates {
		q := find(r.Quotes, func(q market.Quote) bool { return q.Symbol == u.Symbol && q.Expiry == u.Expiry })
		if q == nil {
			r.Quotes = append(r.Quotes, u)
			continue
		}
		q.Close = cmp.Or(u.Close, q.Close)
		q.Last = cmp.Or(u.Last, q.Last)
		q.VolatilityPct = cmp.Or(u.VolatilityPct, q.VolatilityPct)
		q.Dividends = cmp.Or(u.Dividends, q.Dividends)
	}
	for _, a := range r.Accounts {
		r.figures[a.ID] = figuresOf(r.Market, &a, r.lots(a.ID, r.standing))
	}
}

// lots returns what an account carried into the day, and its sides of the trades.
func (r *reference) lots(account market.AccountID, trades []riskcore.Record) (lots []lot) {
	for _, p := range r.Positions {
		if c := r.contract(p.Symbol); p.Account == account {
			lots = append(lots, lot{
				Contract: c, expiry: r.bookedExpiry(c, p.Expiry), quantity: whole(p.Quantity),
				price: p.Price.Decimal(), tradedOn: p.TradeDate, carried: true,
			})
		}
	}
	for _, t := range trades {
		if !slices.Contains(bookedIn(t.Report), account) {
			continue
		}
		c := r.contract(t.Report.Symbol)
		quantity := valueOf(t.Report.Quantity)
		// A repo's position is its return leg, in which the buyer sells.
		if (account == t.Report.Seller.Account) != (c.Kind == market.Repo) {
			quantity = quantity.Neg()
		}
		lots = append(lots, lot{
			Contract: c, expiry: t.Decision.Expiry, quantity: quantity,
			price: valueOf(t.Report.Price), tradedOn: r.today(),
		})
	}
	return lots
}

// bookedExpiry returns a listed contract's own expiry. For any other contract it returns the first business day on or
// after the date asked.
func (r *reference) bookedExpiry(c *market.Contract, asked market.Date) market.Date {
	if isListed(c.Kind) {
		return c.Expiry
	}
	return r.calendar.Following(asked)
}

// valueOf parses a numeral. It returns zero if the text is not a number.
func valueOf(n market.Numeral) dec {
	value, _ := decimal.NewFromString(string(n))
	return value
}

// decide answers a report. One whose id was already used gets the first answer again, or DUPLICATE_ID if its terms
// differ.
func (r *reference) decide(report riskcore.Report) riskcore.Outcome {
	if first := find(r.answered, hasID(report.Venue, report.TradeDate, report.ID)); first != nil {
		if !reflect.DeepEqual(termsOf(first.Report), termsOf(report)) {
			return rejectedFor(riskcore.DuplicateID, "")
		}
		return riskcore.Outcome{Decision: first.Decision, Repeat: true}
	}
	outcome := r.decideAfresh(report)
	r.answered = append(r.answered, riskcore.Record{Report: report, Decision: outcome.Decision})
	return outcome
}

// hasID returns a test for the record of the report with this venue, date and id.
func hasID(venue market.VenueID, date market.Date, id riskcore.ReportID) func(riskcore.Record) bool {
	return func(rec riskcore.Record) bool {
		return rec.Report.Venue == venue && rec.Report.TradeDate == date && rec.Report.ID == id
	}
}

// legsOf writes a report as the outright trades that it stands for.
func legsOf(r riskcore.Report) (legs []riskcore.Report) {
	if len(r.Legs) == 0 {
		return []riskcore.Report{r}
	}
	for _, l := range r.Legs {
		leg := riskcore.Report{
			Venue: r.Venue, ID: r.ID, Action: r.Action, Ref: r.Ref, TradeDate: r.TradeDate,
			Buyer: r.Buyer, Seller: r.Seller,
			Symbol: l.Symbol, Maturity: l.Maturity, EndDate: l.EndDate, Quantity: l.Quantity, Price: l.Price,
		}
		if l.Sold {
			leg.Buyer, leg.Seller = r.Seller, r.Buyer
		}
		legs = append(legs, leg)
	}
	return legs
}

// termsOf reduces a report to the fields that a repeat must match, leg by leg, with its numbers in one spelling.
func termsOf(report riskcore.Report) (terms []riskcore.Report) {
	for _, r := range legsOf(report) {
		terms = append(terms, riskcore.Report{
			Action: r.Action, Ref: r.Ref, Symbol: r.Symbol, Maturity: r.Maturity, EndDate: r.EndDate,
			Quantity: market.Numeral(valueOf(r.Quantity).String()), Price: market.Numeral(valueOf(r.Price).String()),
			Buyer: riskcore.Side{Account: r.Buyer.Account}, Seller: riskcore.Side{Account: r.Seller.Account},
		})
	}
	return terms
}

func rejectedFor(reason riskcore.Reason, detail string) riskcore.Outcome {
	return riskcore.Outcome{Decision: riskcore.Decision{Reason: reason, Detail: rejection.Parse(detail)}}
}

// decideAfresh decides a report whose id is new, and books it if it is accepted.
func (r *reference) decideAfresh(report riskcore.Report) riskcore.Outcome {
	var outcome riskcore.Outcome
	var touched []market.AccountID
	trades := slices.Clone(r.standing)
	if report.Action != riskcore.Register {
		isOriginal := hasID(report.Venue, r.today(), report.Ref)
		if !slices.ContainsFunc(trades, isOriginal) {
			return rejectedFor(riskcore.UnknownTrade, "")
		}
		original := find(r.answered, isOriginal)
		trades = slices.DeleteFunc(trades, isOriginal)
		touched = bookedIn(original.Report)
		outcome.Decision = original.Decision
	}
	var hasOTC bool
	if report.Action != riskcore.Annul {
		if reason := r.checkLegs(report); reason != "" {
			return rejectedFor(reason, "")
		}
		var expiries []market.Date
		for _, leg := range legsOf(report) {
			c := r.contract(leg.Symbol)
			expiry := r.bookedExpiry(c, askedExpiry(c, leg))
			expiries = append(expiries, expiry)
			trades = append(trades, riskcore.Record{Report: leg, Decision: riskcore.Decision{Expiry: expiry}})
			hasOTC = hasOTC || isOTC(c)
		}
		outcome.Decision = riskcore.Acceptance(r.registered+1, expiries...)
		touched = append(bookedIn(report), touched...)
	}

	figures := maps.Clone(r.figures)
	for _, id := range slices.Compact(slices.Sorted(slices.Values(touched))) {
		figures[id] = figuresOf(r.Market, r.account(id), r.lots(id, trades))
	}
	alerts, overruns := r.compareLimits(figures, touched)
	if report.Action != riskcore.Annul {
		for _, id := range []market.AccountID{report.Buyer.Account, report.Seller.Account} {
			if hasOTC && figures[id].risk.IsPositive() {
				return rejectedFor(riskcore.Collateral, "account "+string(id))
			}
		}
		if u := find(overruns, r.rejects); u != nil {
			return rejectedFor(riskcore.Reason(u.Limit), "clearing member "+string(u.Member))
		}
		r.registered++
	}
	r.standing = trades
	r.figures = figures
	r.alerts = alerts
	return outcome
}

// bookedIn returns the accounts whose positions a trade changes.
func bookedIn(r riskcore.Report) []market.AccountID {
	if r.Buyer.Account == r.Seller.Account {
		return nil
	}
	return []market.AccountID{r.Buyer.Account, r.Seller.Account}
}

func isOTC(c *market.Contract) bool { return c.OTC || c.Kind == market.Forward }

func askedExpiry(c *market.Contract, report riskcore.Report) market.Date {
	if c.Kind == market.Repo {
		return report.EndDate
	}
	return report.Maturity
}

// compareLimits compares the limits of the accounts' clearing members under the present figures and under the given
// ones. It returns the limits that raise an alert and those that are overrun, each in the order of the checks.
func (r *reference) compareLimits(
	figures map[market.AccountID]accountFigures, accounts []market.AccountID,
) (alerts, overruns []riskcore.Usage) {
	var members []market.MemberID
	for _, account := range accounts {
		if id := r.clearingMember(account).ID; !slices.Contains(members, id) {
			members = append(members, id)
		}
	}
	before := r.limits(r.figures)
	after := r.limits(figures)
	for _, limit := range []riskcore.Limit{riskcore.LRI, riskcore.LMC, riskcore.LOLE} {
		for _, member := range members {
			for i, u := range after {
				if u.Limit != limit || u.Member != member {
					continue
				}
				warning := u.Size.Mul(fraction(whole(90)))
				was := before[i].Used
				passesWarning := u.Used.GreaterThan(warning) && !was.GreaterThan(warning)
				reachesLimit := u.Used.Equal(u.Size) && was.LessThan(u.Size)
				if u.Used.GreaterThan(u.Size) && u.Used.GreaterThan(was) {
					alerts = append(alerts, u)
					overruns = append(overruns, u)
				} else if passesWarning || reachesLimit {
					alerts = append(alerts, u)
				}
			}
		}
	}
	return alerts, overruns
}

// checkOrder lists the reasons that checkTerms gives, in the order in which it checks them.
var checkOrder = []riskcore.Reason{
	"UNKNOWN_CONTRACT", "VENUE_NOT_AUTHORISED", "CONTRACT_CLOSED", "SESSION_CLOSED", "UNKNOWN_ACCOUNT",
	"PARTY_MISMATCH", "MEMBER_SUSPENDED", "ACCOUNT_NOT_ENABLED", "BAD_QUANTITY", "BAD_PRICE", "BAD_MATURITY",
	"VOLUME_FILTER", "NO_PRICE", "PRICE_FILTER",
}

// checkLegs makes each check on every leg before the next check begins.
func (r *reference) checkLegs(report riskcore.Report) riskcore.Reason {
	if len(report.Legs) == 1 || len(report.Legs) > 12 {
		return riskcore.BadSpread
	}
	legs := legsOf(report)
	for _, reason := range checkOrder {
		if slices.ContainsFunc(legs, func(leg riskcore.Report) bool { return r.checkTerms(leg) == reason }) {
			return reason
		}
	}
	distinct := map[series]bool{}
	for _, leg := range legs {
		c := r.contract(leg.Symbol)
		distinct[series{leg.Symbol, r.bookedExpiry(c, askedExpiry(c, leg))}] = true
	}
	if len(distinct) < len(legs) {
		return riskcore.BadSpread
	}
	return ""
}

// checkTerms makes the checks that need no margin (art. 2.2.1.2, 2.2.2.1).
func (r *reference) checkTerms(report riskcore.Report) riskcore.Reason {
	c := r.contract(report.Symbol)
	venue := find(r.Venues, func(v market.Venue) bool { return v.ID == report.Venue })
	either := func(fails func(riskcore.Side, *market.Account) bool) bool {
		return fails(report.Buyer, r.account(report.Buyer.Account)) ||
			fails(report.Seller, r.account(report.Seller.Account))
	}
	isSuspended := func(_ riskcore.Side, a *market.Account) bool {
		return r.member(a.Member).Status != market.Active || r.clearingMember(a.ID).Status != market.Active
	}
	quantity := valueOf(report.Quantity)
	price := valueOf(report.Price)
	switch {
	case c == nil:
		return riskcore.UnknownContract
	case venue == nil || !slices.Contains(venue.Kinds, c.Kind):
		return riskcore.VenueNotAuthorised
	case c.Suspended || r.today() > cmp.Or(c.LastTradingDay, c.Expiry, r.today()):
		return riskcore.ContractClosed
	case report.TradeDate != r.today():
		return riskcore.SessionClosed
	case either(func(_ riskcore.Side, a *market.Account) bool { return a == nil }):
		return riskcore.UnknownAccount
	case either(func(s riskcore.Side, a *market.Account) bool { return s.Member != "" && s.Member != a.Member }):
		return riskcore.PartyMismatch
	case either(isSuspended):
		return riskcore.MemberSuspended
	case either(func(_ riskcore.Side, a *market.Account) bool { return isOTC(c) && !a.OTC }):
		return riskcore.AccountNotEnabled
	case !quantity.IsPositive() || !quantity.IsInteger():
		return riskcore.BadQuantity
	case !price.IsPositive() || c.Tick != 0 && !price.Mod(c.Tick.Decimal()).IsZero():
		return riskcore.BadPrice
	case !isListed(c.Kind) && !isWithinTerm(c, int(askedExpiry(c, report)-r.today())):
		return riskcore.BadMaturity
	case c.MaxQuantity != 0 && quantity.GreaterThan(whole(c.MaxQuantity)):
		return riskcore.VolumeFilter
	case !r.canValue(c):
		return riskcore.NoPrice
	case !r.isWithinBand(c, r.bookedExpiry(c, askedExpiry(c, report)), price):
		return riskcore.PriceFilter
	}
	return ""
}

// isWithinTerm reports whether a forward or a repo may run for so many days. By default a forward may run for 555.
func isWithinTerm(c *market.Contract, days int) bool {
	longest := c.MaxTermDays
	if c.Kind == market.Forward {
		longest = cmp.Or(longest, 555)
	}
	return days > 0 && (longest == 0 || days <= longest)
}

// canValue reports whether a contract has a price and, if it is an option, a volatility and a priced underlying.
func (p priceSet) canValue(c *market.Contract) bool {
	return p.isQuoted(c.Symbol) &&
		(!c.Kind.IsOption() || p.quotes(c.Symbol)[0].VolatilityPct != nil && p.isQuoted(p.group(c.Group).Underlying))
}

func (p priceSet) isWithinBand(c *market.Contract, expiry market.Date, price dec) bool {
	last := interpolate(p.quotes(c.Symbol), expiry, lastOf)
	return c.PriceBandPct.IsZero() || price.Sub(last).Abs().LessThanOrEqual(last.Mul(fraction(c.PriceBandPct)))
}
