package claim

import (
	"cmp"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
)

// This file checks when a trade starts, ends and is paid for.

const (
	// settlementLag is the most business days by which a payment may follow the trade or the expiry that it is for.
	settlementLag = 2
	// maxBusinessDays bounds a count of business days, which costs a step for each.
	maxBusinessDays = 400
)

// endDate returns the day on which the trade expires or, for a repo, is returned. It returns 0 if the report should
// give that day and does not.
func (t *Trade) endDate() market.Date {
	switch {
	case t.Contract.IsListed():
		return t.Contract.Expiry
	case t.isRepo():
		return t.EndDate
	}
	return t.Maturity
}

func (t *Trade) checkDate(c *Claim) string {
	if t.endDate() == 0 {
		return "" // The core rejects the report for its missing date.
	}
	switch c.Topic {
	case OwnMaturity:
		return t.checkExpiry(t.Maturity, t.Maturity)
	case Expires:
		return t.checkExpiry(c.Date, c.Until)
	case OwnEndDate:
		return t.checkEnd(t.EndDate)
	case Ends:
		return t.checkEnd(c.Date)
	case Starts:
		return t.checkStart(c.Date)
	case Settles:
		return t.checkSettlement(c.Date)
	case SettlesIn:
		return t.checkSettlementIn(c.Text)
	case TermInDays:
		return t.checkTerm(c.Text)
	}
	return "is about nothing that a contract has"
}

// checkExpiry checks that the trade expires between two dates. It also accepts a listed contract's last trading day,
// and the maturity of the bond that a repo is on. If the market does not know that maturity, any later date than the
// repo's end passes.
func (t *Trade) checkExpiry(from, until market.Date) string {
	within := func(day market.Date) bool { return from <= day && day <= until }
	end := t.endDate()
	switch {
	case from == 0, within(end), within(t.Contract.LastTradingDay):
		return ""
	case t.Contract.IsListed():
		return "is not the contract's expiry, " + end.String()
	case within(t.Calendar.Following(end)):
		return ""
	case !t.isRepo():
		return "differs from the trade's maturity, " + end.String()
	}
	bond := t.findSecurity(t.Contract.Symbol)
	knowsMaturity := bond != nil && bond.Maturity != 0
	couldBeMaturity := t.Group.Segment == market.FixedIncome && from > t.EndDate
	if knowsMaturity && within(bond.Maturity) || !knowsMaturity && couldBeMaturity {
		return ""
	}
	return "is neither the repo's end date nor the maturity of its security"
}

func (t *Trade) checkEnd(day market.Date) string {
	if day == 0 || t.endsOn(day) {
		return ""
	}
	return "is not the day on which the trade ends, " + t.endDate().String()
}

// endsOn reports whether the trade ends on a day. Either date may roll to the next business day (art. 2.7.2.20).
func (t *Trade) endsOn(day market.Date) bool {
	return day == t.endDate() || t.Calendar.Following(day) == t.Calendar.Following(t.endDate())
}

func (t *Trade) checkStart(day market.Date) string {
	if start := cmp.Or(t.Contract.Start, t.TradeDate); day != start {
		return "is not the day on which the trade starts, " + start.String()
	}
	return ""
}

func (t *Trade) checkSettlement(day market.Date) string {
	settlesAfter := func(event market.Date) bool {
		return event <= day && day <= t.Calendar.Add(t.Calendar.Following(event), settlementLag)
	}
	switch t.Contract.Kind {
	case market.Repo:
		if day != t.TradeDate && !t.endsOn(day) {
			return "is neither the trade date, on which a repo opens, nor its end date"
		}
	case market.Forward:
		if !settlesAfter(t.Maturity) {
			return "is not within two business days after the maturity, " + t.Maturity.String()
		}
	case market.Future, market.Call, market.Put:
		if !settlesAfter(t.TradeDate) && !settlesAfter(t.endDate()) {
			return "is not within two business days after the trade date or the expiry"
		}
	}
	return ""
}

// checkSettlementIn checks a number of business days to settlement, or Dated.
func (t *Trade) checkSettlementIn(text string) string {
	days, _ := strconv.Atoi(text)
	switch {
	case t.isRepo() && (text == Dated || days != 0):
		return "says that the repo opens later, but it must open on the trade date"
	case text == Dated:
		return ""
	}
	if objection := t.checkSettlement(t.Calendar.Add(t.TradeDate, days)); objection != "" {
		return "gives a day that " + objection
	}
	return ""
}

// checkTerm checks a repo's length, which may be counted in calendar days or in business days.
func (t *Trade) checkTerm(text string) string {
	if !t.isRepo() {
		return "is given, but the contract is not a repo"
	}
	days, err := strconv.Atoi(text)
	if err == nil && days > 0 {
		inCalendarDays := days == int(t.EndDate-t.TradeDate) || days == int(t.Calendar.Following(t.EndDate)-t.TradeDate)
		if inCalendarDays || days <= maxBusinessDays && t.endsOn(t.Calendar.Add(t.TradeDate, days)) {
			return ""
		}
	}
	return "does not agree with the repo's end date, " + t.EndDate.String()
}
