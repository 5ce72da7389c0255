package market

import "cmp"

// Place is an account's place in the hierarchy: the member that owns it, the clearing member that is liable for it, and
// the agent that pays for it.
type Place struct {
	Account  AccountID
	Member   MemberID
	Clearing MemberID
	Agent    AgentID // empty if the clearing member pays itself
}

// Payer returns who pays and receives the account's cash.
func (p *Place) Payer() Party { return cmp.Or(Party(p.Agent), Party(p.Clearing)) }

// Places returns the Place of each account, in the order of m.Accounts.
func (m *Market) Places() []Place {
	members := make(map[MemberID]*Member, len(m.Members))
	for i := range m.Members {
		members[m.Members[i].ID] = &m.Members[i]
	}
	places := make([]Place, len(m.Accounts))
	for i, a := range m.Accounts {
		owner := members[a.Member]
		clearing := members[cmp.Or(owner.ClearingMember, owner.ID)]
		places[i] = Place{
			Account:  a.ID,
			Member:   owner.ID,
			Clearing: clearing.ID,
			Agent:    cmp.Or(a.PaymentAgent, owner.PaymentAgent, clearing.PaymentAgent),
		}
	}
	return places
}
