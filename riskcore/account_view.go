package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// accountView returns a private state that has only the given accounts, numbered from 0, and their clearing members.
// The members keep their totals over all their accounts. Unknown and repeated ids are skipped.
//
// The view costs a copy of those accounts' positions, and shares nothing mutable with s. Call valueAccount on each of
// its accounts before using it to check a report.
func (s *state) accountView(ids ...AccountID) *state {
	partial := &state{registered: s.registered}
	partial.marketRules = s.marketRules
	partial.calendar = s.market.Calendar()
	partial.calculator.Prices = s.calculator.Prices
	partial.market = new(*s.market)
	partial.market.Accounts = nil

	var numbers []book.AccountNo
	for _, id := range ids {
		no, known := s.book.Account(id)
		if !known || slices.Contains(numbers, no) {
			continue
		}
		a := s.accounts[no]
		clearing := partial.member(a.clearing.ID)
		if clearing == nil {
			clearing = new(*a.clearing)
			clearing.delivering = slices.Clone(clearing.delivering)
			partial.members = append(partial.members, clearing)
		}
		a.clearing = clearing
		a.groups = nil
		numbers = append(numbers, no)
		partial.accounts = append(partial.accounts, a)
		partial.market.Accounts = append(partial.market.Accounts, s.market.Accounts[no])
	}
	partial.book = s.book.Subset(numbers)
	return partial
}

// Statement is a copy of one account, from which its margin can be explained without holding the core's lock.
// It is not safe for concurrent use.
type Statement struct {
	market.Account
	ClearingMember MemberID
	// Binding is the scenario that sets the clearing member's use of its LMC, or 0 if it uses none.
	Binding margin.Scenario
	// Retained is the collateral that is held back for deliveries, and so does not cover the margin.
	Retained Money

	state *state // an account view whose only account has the number 0
}

// Statement copies an account. It returns nil if there is no such account.
func (v View) Statement(id AccountID) *Statement {
	partial := v.accountView(id)
	if len(partial.accounts) == 0 {
		return nil
	}
	member := partial.members[0]
	statement := &Statement{
		Account:        partial.market.Accounts[0],
		ClearingMember: member.ID,
		Retained:       partial.accounts[0].retained,
		state:          partial,
	}
	if !member.totals.worstCall.IsZero() {
		statement.Binding = margin.ScenarioAt(member.totals.worstScenario())
	}
	return statement
}

// Steps computes the account's margin step by step, at the prices of a scenario.
func (s *Statement) Steps(scenario margin.Scenario) *margin.Steps {
	return s.state.calculator.Explain(s.state.market, s.state.book.Positions(0), s.state.cover(0), scenario)
}
