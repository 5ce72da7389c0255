package riskcore

import (
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// WhatIf is a report and as much of the state as it concerns, set aside so that it can be explained without holding the
// core.
type WhatIf struct {
	checker checker
	report  Report
}

// WhatIf sets a report aside. One with no ID is tried as a new one.
func (v View) WhatIf(r Report) WhatIf {
	accounts := []market.AccountID{r.Buyer.Account, r.Seller.Account}
	var answers []*answer
	if first := v.answerTo(r.key()); first != nil && r.ID != "" {
		answers = append(answers, new(*first))
	}
	if original := v.original(&r); original != nil {
		trade := original.lineage()
		answers = append(answers, new(*original))
		for i := range trade {
			accounts = append(accounts, trade[i].Buyer.Account, trade[i].Seller.Account)
		}
	}
	e := v.accountView(accounts...)
	e.fewAnswers = answers
	return WhatIf{checker{e}, r}
}

// Explanation is the decision that a report would get, and why.
type Explanation struct {
	Decision
	// Repeat is set if the id has its answer already. That is then the Decision, and nothing is tried.
	Repeat bool
	// Impacts are the limits that the report bears on. There are none if it fails before those are looked at.
	Impacts []LimitImpact
	// Spreads is the report's Size, if it is a spread.
	Spreads market.Numeral
	// LargestQuantity is the most that would pass, if the reason IsForSize. It is counted as Report.Size is.
	LargestQuantity market.Quantity
	// Deposits together let the whole trade pass, and none could be smaller. There are none if no deposit would do.
	Deposits []Deposit
}

// Deposit is collateral for an account or, if there is no Account, for one of a clearing member's limits.
type Deposit struct {
	Member     market.MemberID // the clearing member
	Account    market.AccountID
	Limit      Limit
	Underlying market.Symbol
	Amount     decimal.Decimal // pesos, or units of the underlying
}

// Explain decides the report, and books nothing. It uses the what-if up.
func (w WhatIf) Explain() Explanation {
	c := w.checker
	if outcome, known := c.recall(&w.report); known {
		return Explanation{Decision: outcome.Decision, Repeat: outcome.Repeat}
	}
	c.valueAllGroups()
	e := Explanation{Decision: c.judge(&w.report)}
	if w.report.IsSpread() {
		e.Spreads = w.report.Size()
	}
	for _, m := range c.draft.impacts {
		e.Impacts = append(e.Impacts, LimitImpact{Gauge{m.bound, m.after}.Usage(), m.bound.amount(m.before)})
	}
	if e.Reason.IsForSize() {
		e.LargestQuantity = w.largestQuantity()
	}
	if e.Reason.IsForSize() && e.Reason != VolumeFilter && e.Reason != ReduceOnly {
		e.Deposits = w.deposits()
	}
	return e
}

// searchSteps is how many quantities are tried, from the top down, before the search narrows.
const searchSteps = 64

// largestQuantity cannot simply halve: a trade that first closes a position and then opens the opposite
// one may fail when small, pass further up, and fail again. So it walks down in steps to a quantity that
// passes, and halves the step above that. Up to searchSteps that is every quantity. Beyond, it can miss a range that
// passes between two steps that fail; its answer still passes, and one more does not.
func (w WhatIf) largestQuantity() market.Quantity {
	c := w.checker
	passes := func(q market.Quantity) bool {
		r := w.report.resized(market.Numeral(strconv.FormatInt(int64(q), 10)))
		return c.judge(&r).Accepted()
	}
	most := market.MaxQuantity
	for i := range w.report.legCount() {
		contract, _ := c.book.Contract(w.report.leg(i).Symbol)
		most = min(most, c.rules[contract].maxQuantity)
	}
	failing, err := w.report.Size().Quantity()
	if err != nil || failing > most {
		failing = most + 1
	}
	passing := market.Quantity(0)
	for passing == 0 && failing > 1 {
		for step := (failing + searchSteps - 1) / searchSteps; passing == 0 && failing > step; {
			if passes(failing - step) {
				passing = failing - step
			} else {
				failing -= step
			}
		}
	}
	for passing > 0 && failing-passing > 1 {
		if middle := passing + (failing-passing)/2; passes(middle) {
			passing = middle
		} else {
			failing = middle
		}
	}
	return passing
}

// deposits funds the accounts for as long as that helps. Each limit that is still overrun then takes a deposit by the
// clearing member.
func (w WhatIf) deposits() (all []Deposit) {
	c := w.checker
	opening := slices.Clone(c.market.Accounts)
	// Each round covers an account's risk, or ends a member's overrun.
	for range 2*len(c.accounts) + 1 {
		no, amount := w.shortfall(c.judge(&w.report))
		if amount <= 0 {
			break
		}
		c.market.Accounts[no].Collateral += amount
		c.combineGroups(no)
	}
	for no, a := range c.market.Accounts {
		if amount := a.Collateral - opening[no].Collateral; amount > 0 {
			all = append(all, Deposit{
				Member: c.accounts[no].clearing.ID, Account: a.ID, Limit: LRI, Amount: amount.Decimal(),
			})
		}
	}
	for _, m := range c.draft.impacts {
		if b := m.bound; m.rejects() {
			all = append(all, Deposit{
				Member: b.member, Limit: b.limit, Underlying: b.underlying, Amount: m.excess(),
			})
		}
	}
	if c.draft.positionOverflow || c.draft.amountOverflow {
		return nil
	}
	return all
}

// shortfall returns the next account to fund for a decision whose draft is open, and by how much; nothing if that would
// not help.
func (w WhatIf) shortfall(d Decision) (book.AccountNo, market.Money) {
	c := w.checker
	if d.Reason == Collateral {
		legs, _ := c.admit(&w.report, c.original(&w.report))
		no, _ := c.book.Account(c.unfunded(legs))
		return no, c.figuresAfter(no).Risk
	}
	overrun, found := c.draft.firstOverrun()
	if !found {
		return 0, 0
	}
	return ruleOf(overrun.bound.limit).accountDeposit(&c.ledger, overrun)
}
