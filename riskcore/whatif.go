package riskcore

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

// WhatIf is a report with a copy of the accounts that it concerns, so that it can be explained without holding the
// core's lock.
type WhatIf struct {
	checker // works on an account view
	report  Report
	// first is the record that has used the report's id, and original the trade that the report refers to.
	// Either may be nil.
	first    *Record
	original *tapeEntry
}

// WhatIf copies what is needed to explain a report. A report with no ID is tried as a new report.
func (v View) WhatIf(r Report) WhatIf {
	w := WhatIf{report: r}
	if first := v.findEntry(r.key()); first != nil && r.ID != "" {
		w.first = new(first.record())
	}
	if original := v.originalOf(&r); original != nil {
		w.original = new(*original) // The core may change its own entry.
	}
	var accounts []AccountID
	for _, related := range append(tradeHistory{r}, w.original.history()...) {
		accounts = append(accounts, related.Buyer.Account, related.Seller.Account)
	}
	w.state = v.accountView(accounts...)
	return w
}

// Explanation is the decision that a report would get, and why.
type Explanation struct {
	Decision
	// Repeat is true if the same report has been decided before. Decision is then the first decision.
	Repeat bool
	// Impacts are the limits that the report bears on. There are none if it fails before the limits are checked.
	Impacts []LimitImpact
	// Spreads is the report's Size, if it is a spread.
	Spreads Numeral
	// LargestQuantity is the most that would pass, if the reason DependsOnSize. It is counted as Report.Size is.
	LargestQuantity Quantity
	// Deposits together let the whole trade pass, and none could be smaller. There are none if no deposit would do.
	Deposits []Deposit
}

// Deposit is collateral for an account or, if Account is empty, for one of a clearing member's limits.
type Deposit struct {
	Member     MemberID // the clearing member
	Account    AccountID
	Limit      market.Limit
	Underlying Symbol
	Amount     decimal.Decimal // pesos, or units of the underlying
}

// Explain decides the report without booking it. Call it only once, because it changes the copied accounts.
func (w WhatIf) Explain() Explanation {
	if w.first != nil {
		outcome := duplicateOutcome(&w.report, w.first)
		return Explanation{Decision: outcome.Decision, Repeat: outcome.Repeat}
	}
	for no := range w.accounts {
		w.valueAccount(book.AccountNo(no))
	}
	e := Explanation{Decision: w.decide(&w.report, w.original)}
	if w.report.IsSpread() {
		e.Spreads = w.report.Size()
	}
	for _, impact := range w.draft.impacts {
		e.Impacts = append(e.Impacts, LimitImpact{impact.Usage(), impact.limit.toAmount(impact.before)})
	}
	if e.Reason.DependsOnSize() {
		e.LargestQuantity = w.largestQuantity()
		if e.Reason != VolumeFilter && e.Reason != ReduceOnly {
			e.Deposits = w.deposits()
		}
	}
	return e
}

// searchSteps is how many evenly spaced quantities largestQuantity tries before it takes smaller steps.
const searchSteps = 64

// largestQuantity returns the largest size at which the report would pass, or 0.
//
// A plain binary search would not do. A trade that closes a position and then opens the opposite one may fail when
// small, pass when larger, and then fail again. So the search steps down to a size that passes, and bisects the step
// above it. Up to searchSteps, that tries every size. Beyond, it can miss a range that passes between two steps that
// fail, but its answer still passes and the next size does not.
func (w WhatIf) largestQuantity() Quantity {
	passes := func(size Quantity) bool {
		r := w.report.resized(Numeral(fmt.Sprint(size)))
		return w.check(&r, w.original) == nil
	}
	failing, err := w.report.Size().Quantity()
	if err != nil {
		failing = market.MaxQuantity + 1
	}
	for i := range w.report.legCount() {
		contract, _ := w.book.Contract(w.report.leg(i).Symbol)
		failing = min(failing, w.contracts[contract].maxQuantity+1)
	}

	step := failing
	for ; failing > 1; failing -= step {
		if step >= failing {
			step = (failing + searchSteps - 1) / searchSteps
		}
		if passes(failing - step) {
			break
		}
	}
	passing := max(0, failing-step)
	for failing-passing > 1 {
		if middle := (passing + failing) / 2; passes(middle) {
			passing = middle
		} else {
			failing = middle
		}
	}
	return passing
}

// deposits returns the collateral that would let the report pass. It funds the accounts for as long as that helps.
// Each limit that is still overrun then needs a deposit by the clearing member.
func (w WhatIf) deposits() (deposits []Deposit) {
	funded := make([]Money, len(w.accounts))
	// Each round covers an account's risk or ends a member's overrun, so two for each account are enough.
	for range 2*len(w.accounts) + 1 {
		no, amount := w.nextAccountDeposit()
		if amount <= 0 {
			break
		}
		funded[no] += amount
		w.market.Accounts[no].Collateral += amount
		w.updateCollateral(no)
	}
	if w.draft.positionOverflow || w.draft.amountOverflow {
		return nil
	}
	for no, amount := range funded {
		if amount > 0 {
			deposits = append(deposits, Deposit{
				Member:  w.accounts[no].clearing.ID,
				Account: w.market.Accounts[no].ID,
				Limit:   LRI,
				Amount:  amount.Decimal(),
			})
		}
	}
	for _, impact := range w.draft.impacts {
		if limit := impact.limit; impact.rejects() {
			deposits = append(deposits, Deposit{
				Member: limit.member, Limit: limit.name, Underlying: limit.underlying, Amount: impact.excess(),
			})
		}
	}
	return deposits
}

// nextAccountDeposit decides the report again, and returns the next account to fund and by how much. The amount is
// zero if that would not help: an account's collateral counts towards no limit but the LRI.
func (w WhatIf) nextAccountDeposit() (book.AccountNo, Money) {
	decision := w.decide(&w.report, w.original)
	if decision.Reason == Collateral {
		no := w.accountNo(decision.Detail.Account)
		return no, w.riskAfter(no)
	}
	if decision.Reason == OverLRI {
		return w.depositForLRI(w.draft.firstOverrun())
	}
	return 0, 0
}
