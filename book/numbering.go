package book

import (
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// Inside the book, an account, a contract or a group goes by its row number in the market.
type (
	// AccountNo indexes Market.Accounts.
	AccountNo int32
	// ContractNo indexes Market.Contracts.
	ContractNo int32
	// GroupNo indexes Market.Groups.
	GroupNo int32
)

// numbering maps a market's ids to row numbers. It is immutable.
type numbering struct {
	accounts  directory[AccountID, AccountNo]
	contracts directory[Symbol, ContractNo]
	groups    map[market.GroupID]GroupNo
	groupOf   []GroupNo // indexed by ContractNo
	isRepo    []bool    // indexed by ContractNo
}

func newNumbering(m *Market) numbering {
	n := numbering{
		accounts:  newDirectory[AccountID, AccountNo](len(m.Accounts)),
		contracts: newDirectory[Symbol, ContractNo](len(m.Contracts)),
		groups:    map[market.GroupID]GroupNo{},
	}
	for i := range m.Accounts {
		n.accounts.add(m.Accounts[i].ID)
	}
	for i, group := range m.Groups {
		n.groups[group.ID] = GroupNo(i)
	}
	for _, contract := range m.Contracts {
		n.contracts.add(contract.Symbol)
		n.groupOf = append(n.groupOf, n.groups[contract.Group])
		n.isRepo = append(n.isRepo, contract.Kind.IsRepo())
	}
	return n
}

// directory maps ids to row numbers. Unlike a Go map, its memory can be prefetched.
type directory[ID ~string, No ~int32] struct {
	index *rowindex.Index[No]
	ids   []ID // indexed by No
}

func newDirectory[ID ~string, No ~int32](capacity int) directory[ID, No] {
	return directory[ID, No]{rowindex.New[No](capacity), make([]ID, 0, capacity)}
}

// add gives an id the next row number.
func (d *directory[ID, No]) add(id ID) {
	d.index.Add(rowindex.HashOf(id), No(len(d.ids)))
	d.ids = append(d.ids, id)
}

func (d *directory[ID, No]) find(id ID) (No, bool) {
	for no := range d.index.Find(rowindex.HashOf(id)) {
		if d.ids[no] == id {
			return no, true
		}
	}
	return 0, false
}

// Account returns the number of the account with an id, or false if there is none.
func (b *Book) Account(id AccountID) (AccountNo, bool) { return b.accounts.find(id) }

// Contract returns the number of the contract with a symbol, or false if there is none.
func (b *Book) Contract(symbol Symbol) (ContractNo, bool) { return b.contracts.find(symbol) }

// Group returns the number of a compensation group, which must exist.
func (b *Book) Group(id market.GroupID) GroupNo { return b.groups[id] }
