// Package scope says which members and accounts belong to a member's structure.
package scope

import (
	"sync"

	"github.com/riskgate/riskgate/internal/market"
)

// Directory finds accounts and their owners, in the successive markets of one core. The zero value is ready to use, and
// it is safe for concurrent use.
type Directory struct {
	mu     sync.Mutex
	latest *index
}

// index never changes once it is built. Accounts are only ever added and keep their owner, so an index serves every
// market that has no more accounts than it.
type index struct {
	owners map[market.AccountID]market.MemberID
	rows   map[market.MemberID][]int
}

func (d *Directory) index(m *market.Market) *index {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.latest == nil || len(d.latest.owners) < len(m.Accounts) {
		d.latest = &index{make(map[market.AccountID]market.MemberID, len(m.Accounts)), map[market.MemberID][]int{}}
		for row, a := range m.Accounts {
			d.latest.owners[a.ID] = a.Member
			d.latest.rows[a.Member] = append(d.latest.rows[a.Member], row)
		}
	}
	return d.latest
}

// Accounts returns the accounts that a member itself owns, without those of the members that it clears for.
func (d *Directory) Accounts(m *market.Market, owner market.MemberID) (accounts []*market.Account) {
	for _, row := range d.index(m).rows[owner] {
		if row < len(m.Accounts) {
			accounts = append(accounts, &m.Accounts[row])
		}
	}
	return accounts
}

// Scope is a member, the members that it clears for, and their accounts. The nil Scope is the whole market.
type Scope struct {
	members map[market.MemberID]bool
	owners  map[market.AccountID]market.MemberID
}

// Of returns a member's scope, which is empty if there is no such member.
func (d *Directory) Of(m *market.Market, member market.MemberID) *Scope {
	s := &Scope{map[market.MemberID]bool{}, d.index(m).owners}
	for i := range m.Members {
		if other := &m.Members[i]; member != "" && (other.ID == member || other.ClearingMember == member) {
			s.members[other.ID] = true
		}
	}
	return s
}

// HasMember reports whether a member is within the scope.
func (s *Scope) HasMember(id market.MemberID) bool { return s == nil || s.members[id] }

// HasAccount reports whether an account is within the scope.
func (s *Scope) HasAccount(id market.AccountID) bool { return s == nil || s.members[s.owners[id]] }
