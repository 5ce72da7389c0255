package riskcore

import (
	"cmp"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
)

// ledger is a market, the positions held in it, and all that is derived from the two. Every account's figures and
// every member's totals always equal what a full recomputation would give.
type ledger struct {
	marketRules
	book       *book.Book
	calculator margin.Calculator
	calendar   *market.Calendar
	accounts   []account                      // indexed by book.AccountNo
	members    []*clearingMember              // in the order of marketRules.limits
	groupSpace slab.Slab[margin.GroupFigures] // backs the accounts' groups

	draft draft
}

// newLedger returns a ledger in which no account has been valued yet.
func newLedger(m *Market, b *book.Book) (ledger, error) {
	rules, err := newMarketRules(m)
	if err != nil {
		return ledger{}, err
	}
	l := ledger{marketRules: rules, book: b, calendar: m.Calendar(), accounts: make([]account, len(m.Accounts))}
	l.calculator.Prices = margin.NewPrices(m, b)

	clearing := map[MemberID]*clearingMember{}
	for _, limits := range rules.limits {
		clearing[limits.ID] = &clearingMember{
			memberLimits: limits,
			totals:       memberTotals{risk: limits.unpaid},
			delivering:   make([]wide.Int, len(m.Delivery)),
		}
		l.members = append(l.members, clearing[limits.ID])
	}
	emptyAccounts := map[MemberID]account{} // by owner
	for row, owner := range m.Members {
		emptyAccounts[owner.ID] = account{owner: row, clearing: clearing[cmp.Or(owner.ClearingMember, owner.ID)]}
	}
	for no := range l.accounts {
		l.accounts[no] = emptyAccounts[m.Accounts[no].Member]
	}
	l.valuePledges()
	l.retainForDeliveries()
	return l, nil
}

// accountNo returns the number of an account that is known to exist.
func (l *ledger) accountNo(id AccountID) book.AccountNo {
	no, _ := l.book.Account(id)
	return no
}

// member returns the clearing member with an id, or nil.
func (l *ledger) member(id MemberID) *clearingMember {
	for _, m := range l.members {
		if m.ID == id {
			return m
		}
	}
	return nil
}
