// Package scope says which members and accounts belong to a member's structure: the member itself, the members that
// it clears for, and the accounts of them all. An operator with the member role may see and use only that structure.
package scope

import (
	"sync"

	"github.com/riskgate/riskgate/internal/market"
)

// Directory finds accounts and their owners. It caches an index, so every market that it is given must come from the
// same core. The zero value is ready to use, and it is safe for concurrent use.
type Directory struct {
	mu     sync.Mutex
	latest *index
}

// index maps accounts to their owners and back. It never changes once it is built. Accounts are only ever added and
// keep their owner, so an index is also valid for every earlier market.
type index struct {
	owners map[market.AccountID]market.MemberID
	rows   map[market.MemberID][]int // positions in Market.Accounts
}

// index returns the cached index, and first rebuilds it if m has accounts that it lacks.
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

// Scope is one member's structure. The nil Scope is the whole market.
type Scope struct {
	members map[market.MemberID]bool
	owners  map[market.AccountID]market.MemberID
}

// Of returns a member's scope, which is empty if there is no such member.
func (d *Directory) Of(m *market.Market, member market.MemberID) *Scope {
	s := &Scope{map[market.MemberID]bool{}, d.index(m).owners}
	for _, other := range m.Members {
		// A clearing member's own ClearingMember is empty, and must not match an empty id.
		if member != "" && (other.ID == member || other.ClearingMember == member) {
			s.members[other.ID] = true
		}
	}
	return s
}

// HasMember reports whether a member is within the scope.
func (s *Scope) HasMember(id market.MemberID) bool { return s == nil || s.members[id] }

// HasAccount reports whether an account is within the scope.
func (s *Scope) HasAccount(id market.AccountID) bool { return s == nil || s.members[s.owners[id]] }
