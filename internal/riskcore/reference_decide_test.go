package riskcore_test

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// reference decides reports as the core should. It fills in a decision's Detail only for a
// limit or for collateral. It leaves acceptance hours and OUT_OF_RANGE to the table tests.
type reference struct {
	priceSet
	calendar   market.Calendar
	answered   []riskcore.Record
	standing   []riskcore.Record
	registered riskcore.Registration
	// figures only saves valuing again, at every report, the accounts that it does not name.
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

func (r *reference) reprice(updates []market.Quote) {
	for _, u := range updates {
		q := find(r.Quotes, func(q market.Quote) bool { return q.Symbol == u.Symbol && q.Expiry == u.Expiry })
		if q == nil {
			r.Quotes = append(r.Quotes, u)
			continue
		}
		q.Close, q.Last = cmp.Or(u.Close, q.Close), cmp.Or(u.Last, q.Last)
		q.VolatilityPct, q.Dividends = cmp.Or(u.VolatilityPct, q.VolatilityPct), cmp.Or(u.Dividends, q.Dividends)
	}
	for _, a := range r.Accounts {
		r.figures[a.ID] = figuresOf(r.Market, &a, r.lots(a.ID, r.standing))
	}
}

// lots returns what an account carried into the day, and its sides of the trades.
func (r *reference) lots(account market.AccountID, trades []riskcore.Record) (lots []lot) {
	for _, p := range r.Positions {
		if c := r.contract(p.Symbol); p.Account == account {
			lots = append(lots, lot{c, r.bookedExpiry(c, p.Expiry), whole(p.Quantity), p.Price.Decimal(), p.TradeDate, true})
		}
	}
	for _, t := range trades {
		if !slices.Contains(bookedIn(t.Report), account) {
			continue
		}
		c, quantity := r.contract(t.Report.Symbol), valueOf(t.Report.Quantity)
		// A repo's position is its return leg, in which the buyer sells.
		if (account == t.Report.Seller.Account) != (c.Kind == market.Repo) {
			quantity = quantity.Neg()
		}
		lots = append(lots, lot{c, t.Decision.Expiry, quantity, valueOf(t.Report.Price), r.today(), false})
	}
	return lots
}

func (r *reference) bookedExpiry(c *market.Contract, asked market.Date) market.Date {
	if isListed(c.Kind) {
		return c.Expiry
	}
	return r.calendar.Following(asked)
}

// valueOf gives zero for text that is no number.
func valueOf(n market.Numeral) dec {
	value, _ := decimal.NewFromString(string(n))
	return value
}

func (r *reference) decide(report riskcore.Report) riskcore.Outcome {
	if first := find(r.answered, named(report.Venue, report.TradeDate, report.ID)); first != nil {
		if !reflect.DeepEqual(termsOf(first.Report), termsOf(report)) {
			return rejection(riskcore.DuplicateID, "")
		}
		return riskcore.Outcome{Decision: first.Decision, Repeat: true}
	}
	outcome := r.decideAfresh(report)
	r.answered = append(r.answered, riskcore.Record{Report: report, Decision: outcome.Decision})
	return outcome
}

func named(venue market.VenueID, date market.Date, id riskcore.ReportID) func(riskcore.Record) bool {
	return func(rec riskcore.Record) bool {
		return rec.Report.Venue == venue && rec.Report.TradeDate == date && rec.Report.ID == id
	}
}

func termsOf(r riskcore.Report) riskcore.Report {
	return riskcore.Report{
		Action: r.Action, Ref: r.Ref, Symbol: r.Symbol, Maturity: r.Maturity, EndDate: r.EndDate,
		Quantity: market.Numeral(valueOf(r.Quantity).String()), Price: market.Numeral(valueOf(r.Price).String()),
		Buyer: riskcore.Side{Account: r.Buyer.Account}, Seller: riskcore.Side{Account: r.Seller.Account},
	}
}

func rejection(reason riskcore.Reason, detail string) riskcore.Outcome {
	return riskcore.Outcome{Decision: riskcore.Decision{Reason: reason, Detail: detail}}
}

func (r *reference) decideAfresh(report riskcore.Report) riskcore.Outcome {
	var outcome riskcore.Outcome
	var touched []market.AccountID
	trades := slices.Clone(r.standing)
	if report.Action != riskcore.Register {
		isOriginal := named(report.Venue, r.today(), report.Ref)
		original := find(r.standing, isOriginal)
		if original == nil {
			return rejection(riskcore.UnknownTrade, "")
		}
		trades = slices.DeleteFunc(trades, isOriginal)
		touched, outcome.Decision = bookedIn(original.Report), original.Decision
	}
	if report.Action != riskcore.Annul {
		if reason := r.checkTerms(report); reason != "" {
			return rejection(reason, "")
		}
		c := r.contract(report.Symbol)
		outcome.Registration, outcome.Expiry = r.registered+1, r.bookedExpiry(c, askedExpiry(c, report))
		trades = append(trades, riskcore.Record{Report: report, Decision: outcome.Decision})
		touched = append(bookedIn(report), touched...)
	}

	figures := maps.Clone(r.figures)
	for _, id := range slices.Compact(slices.Sorted(slices.Values(touched))) {
		figures[id] = figuresOf(r.Market, r.account(id), r.lots(id, trades))
	}
	alerts, overruns := r.compareLimits(figures, touched)
	if report.Action != riskcore.Annul {
		for _, id := range []market.AccountID{report.Buyer.Account, report.Seller.Account} {
			if isOTC(r.contract(report.Symbol)) && figures[id].risk.IsPositive() {
				return rejection(riskcore.Collateral, "account "+string(id))
			}
		}
		if u := find(overruns, r.rejects); u != nil {
			return rejection(riskcore.Reason(u.Limit), "clearing member "+string(u.Member))
		}
		r.registered++
	}
	r.standing, r.figures, r.alerts = trades, figures, alerts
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

// compareLimits goes through the limits of the accounts' clearing members in the order of the checks.
func (r *reference) compareLimits(figures map[market.AccountID]accountFigures, accounts []market.AccountID) (alerts, overruns []riskcore.Usage) {
	var members []market.MemberID
	for _, account := range accounts {
		if id := r.clearingMember(account).ID; !slices.Contains(members, id) {
			members = append(members, id)
		}
	}
	before, after := r.limits(r.figures), r.limits(figures)
	for _, limit := range []riskcore.Limit{riskcore.LRI, riskcore.LMC, riskcore.LOLE} {
		for _, member := range members {
			for i, u := range after {
				if u.Limit != limit || u.Member != member {
					continue
				}
				warning := u.Size.Mul(fraction(whole(90)))
				if u.Used.GreaterThan(u.Size) && u.Used.GreaterThan(before[i].Used) {
					alerts, overruns = append(alerts, u), append(overruns, u)
				} else if u.Used.GreaterThan(warning) && !before[i].Used.GreaterThan(warning) || u.Used.Equal(u.Size) && before[i].Used.LessThan(u.Size) {
					alerts = append(alerts, u)
				}
			}
		}
	}
	return alerts, overruns
}

// checkTerms is the ladder of checks that need no margin (art. 2.2.1.2, 2.2.2.1).
func (r *reference) checkTerms(report riskcore.Report) riskcore.Reason {
	c := r.contract(report.Symbol)
	venue := find(r.Venues, func(v market.Venue) bool { return v.ID == report.Venue })
	either := func(fails func(riskcore.Side, *market.Account) bool) bool {
		return fails(report.Buyer, r.account(report.Buyer.Account)) || fails(report.Seller, r.account(report.Seller.Account))
	}
	quantity, price := valueOf(report.Quantity), valueOf(report.Price)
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
	case either(func(_ riskcore.Side, a *market.Account) bool {
		return r.member(a.Member).Status != market.Active || r.clearingMember(a.ID).Status != market.Active
	}):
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

func isWithinTerm(c *market.Contract, days int) bool {
	longest := c.MaxTermDays
	if c.Kind == market.Forward {
		longest = cmp.Or(longest, 555)
	}
	return days > 0 && (longest == 0 || days <= longest)
}

func (p priceSet) canValue(c *market.Contract) bool {
	return p.isQuoted(c.Symbol) &&
		(!c.Kind.IsOption() || p.quotes(c.Symbol)[0].VolatilityPct != nil && p.isQuoted(p.group(c.Group).Underlying))
}

func (p priceSet) isWithinBand(c *market.Contract, expiry market.Date, price dec) bool {
	last := readOff(p.quotes(c.Symbol), expiry, lastOf)
	return c.PriceBandPct.IsZero() || price.Sub(last).Abs().LessThanOrEqual(last.Mul(fraction(c.PriceBandPct)))
}
