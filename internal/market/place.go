package market

import "cmp"

// Place is where an account stands: who owns it, who answers for it, and who pays for it.
type Place struct {
	Account  AccountID
	Member   MemberID
	Clearing MemberID
	Agent    AgentID // empty if the clearing member pays itself
}

// Payer returns who moves the account's cash.
func (p *Place) Payer() Party { return cmp.Or(Party(p.Agent), Party(p.Clearing)) }

// Places returns the place of each account, in order.
func (m *Market) Places() []Place {
	members := make(map[MemberID]*Member, len(m.Members))
	for i := range m.Members {
		members[m.Members[i].ID] = &m.Members[i]
	}
	places := make([]Place, len(m.Accounts))
	for no, a := range m.Accounts {
		owner := members[a.Member]
		clearing := members[cmp.Or(owner.ClearingMember, owner.ID)]
		places[no] = Place{
			a.ID, owner.ID, clearing.ID, cmp.Or(a.PaymentAgent, owner.PaymentAgent, clearing.PaymentAgent),
		}
	}
	return places
}
