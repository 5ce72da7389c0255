package book

import (
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// Numbers stand in for ids once those are resolved. Each is an index into its table in the market.
type (
	// AccountNo indexes Market.Accounts.
	AccountNo int32
	// ContractNo indexes Market.Contracts.
	ContractNo int32
	// GroupNo indexes Market.Groups.
	GroupNo int32
)

// numbering resolves a market's ids. It never changes once made.
type numbering struct {
	accounts  directory[market.AccountID, AccountNo]
	contracts directory[market.Symbol, ContractNo]
	groups    map[market.GroupID]GroupNo
	groupOf   []GroupNo // by contract
	isRepo    []bool    // by contract
}

func newNumbering(m *market.Market) numbering {
	n := numbering{
		accounts: newDirectory[AccountNo](len(m.Accounts), func(row int) market.AccountID {
			return m.Accounts[row].ID
		}),
		contracts: newDirectory[ContractNo](len(m.Contracts), func(row int) market.Symbol {
			return m.Contracts[row].Symbol
		}),
		groups: make(map[market.GroupID]GroupNo, len(m.Groups)),
	}
	for i := range m.Groups {
		n.groups[m.Groups[i].ID] = GroupNo(i)
	}
	for i := range m.Contracts {
		n.groupOf = append(n.groupOf, n.groups[m.Contracts[i].Group])
		n.isRepo = append(n.isRepo, m.Contracts[i].Kind.IsRepo())
	}
	return n
}

type directory[ID ~string, No ~int32] struct {
	index *rowindex.Index[No]
	ids   []ID
}

func newDirectory[No ~int32, ID ~string](rows int, idOf func(row int) ID) directory[ID, No] {
	d := directory[ID, No]{rowindex.New[No](rows), make([]ID, rows)}
	for row := range rows {
		d.ids[row] = idOf(row)
		d.index.Add(rowindex.HashOf(d.ids[row]), No(row))
	}
	return d
}

func (d *directory[ID, No]) find(id ID) (No, bool) {
	for no := range d.index.Find(rowindex.HashOf(id)) {
		if d.ids[no] == id {
			return no, true
		}
	}
	return 0, false
}

// Account resolves an account's id.
func (b *Book) Account(id market.AccountID) (AccountNo, bool) { return b.accounts.find(id) }

// Contract resolves a contract's symbol.
func (b *Book) Contract(symbol market.Symbol) (ContractNo, bool) { return b.contracts.find(symbol) }

// Group resolves the id of a group that exists.
func (b *Book) Group(id market.GroupID) GroupNo { return b.groups[id] }
