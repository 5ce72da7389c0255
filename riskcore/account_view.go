package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// accountView returns a state that has only a few of the accounts, and their clearing members with the sums over all of
// theirs. It costs a copy of those accounts' positions, and shares nothing that changes. Before it is used to decide,
// valueAllGroups must be called on it.
func (s *state) accountView(ids ...market.AccountID) *state {
	e := &state{ledger: ledger{terms: s.terms, calendar: s.market.Calendar()}, registered: s.registered}
	e.calculator.Prices, e.market = s.calculator.Prices, new(*s.market)
	e.market.Accounts = nil
	var numbers []book.AccountNo
	for _, id := range ids {
		no, known := s.book.Account(id)
		if !known || slices.Contains(numbers, no) {
			continue
		}
		a := &s.accounts[no]
		clearing := e.member(a.clearing.ID)
		if clearing == nil {
			clearing = &clearingMember{a.clearing.memberLimits, a.clearing.used, slices.Clone(a.clearing.delivering)}
			e.members = append(e.members, clearing)
		}
		numbers, e.market.Accounts = append(numbers, no), append(e.market.Accounts, s.market.Accounts[no])
		e.accounts = append(e.accounts, account{
			owner: a.owner, clearing: clearing, pledged: a.pledged, retained: a.retained, figures: a.figures,
		})
	}
	e.book = s.book.Excerpt(numbers)
	return e
}

func (l *ledger) valueAllGroups() {
	for no := range l.accounts {
		l.valueGroups(book.AccountNo(no))
	}
}

// Statement is one account as it stood, set aside so that its margin can be explained without holding the core.
// It is not safe for concurrent use.
type Statement struct {
	market.Account
	ClearingMember market.MemberID
	// Binding is the scenario that sets the clearing member's use of its LMC, or 0 if it uses none.
	Binding margin.Scenario
	// Retained is the collateral that is held back for deliveries, and does not count.
	Retained market.Money
	ledger   *ledger
}

// Statement returns nil if there is no such account.
func (v View) Statement(id market.AccountID) *Statement {
	e := v.accountView(id)
	if len(e.accounts) == 0 {
		return nil
	}
	s := &Statement{
		Account: e.market.Accounts[0], ClearingMember: e.members[0].ID, Retained: e.accounts[0].retained,
		ledger: &e.ledger,
	}
	if used := &e.members[0].used; !used.worstCall.IsZero() {
		s.Binding = margin.ScenarioAt(used.worstScenario())
	}
	return s
}

// Steps works out the account's margin step by step, at the prices of a scenario.
func (s *Statement) Steps(scenario margin.Scenario) *margin.Steps {
	return s.ledger.calculator.Explain(s.ledger.market, s.ledger.book.Positions(0), s.ledger.cover(0), scenario)
}
