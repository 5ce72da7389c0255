// Package book holds every account's positions in memory, exactly.
// It knows how a trade changes positions, and nothing about what they are worth.
package book

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/prefetch"
	"github.com/riskgate/riskgate/internal/slab"
	"github.com/riskgate/riskgate/internal/wide"
	"github.com/riskgate/riskgate/market"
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

// Book is the positions of all accounts. It is not safe for concurrent use.
type Book struct {
	market    *market.Market
	accounts  map[market.AccountID]AccountNo
	contracts map[market.Symbol]ContractNo
	groups    map[market.GroupID]GroupNo
	groupOf   []GroupNo   // by contract
	positions []Positions // by account
	space     slab.Slab[Position]
	copies    []*Copy // those that are open
}

// New returns the book at the open of m's business day. m must be valid, and must not change afterwards.
func New(m *market.Market) (*Book, error) {
	b := &Book{
		market:    m,
		accounts:  make(map[market.AccountID]AccountNo, len(m.Accounts)),
		contracts: make(map[market.Symbol]ContractNo, len(m.Contracts)),
		groups:    make(map[market.GroupID]GroupNo, len(m.Groups)),
		positions: make([]Positions, len(m.Accounts)),
	}
	for i := range m.Groups {
		b.groups[m.Groups[i].ID] = GroupNo(i)
	}
	for i := range m.Contracts {
		b.contracts[m.Contracts[i].Symbol] = ContractNo(i)
		b.groupOf = append(b.groupOf, b.groups[m.Contracts[i].Group])
	}
	for i := range m.Accounts {
		b.accounts[m.Accounts[i].ID] = AccountNo(i)
	}
	calendar := m.Calendar()
	for _, p := range m.Positions {
		e := b.carry(p, calendar)
		b.positions[e.Account] = b.positions[e.Account].Add(e.Change)
		if !b.positions[e.Account].Get(e.Change.Key).InRange() {
			return nil, fmt.Errorf("positions.csv: the rows of account %s in %s add up to more than %d", p.Account, p.Symbol, market.MaxQuantity)
		}
	}
	for no, positions := range b.positions {
		b.positions[no] = b.space.Clone(positions)
	}
	return b, nil
}

// Extended hands b's positions over to a book on m, which has the rows of b's market and more after them, and no Positions.
func (b *Book) Extended(m *market.Market) (*Book, error) {
	next, err := New(m)
	if err == nil {
		copy(next.positions, b.positions)
	}
	return next, err
}

func (b *Book) carry(p market.Position, calendar *market.Calendar) Entry {
	no := b.contracts[p.Symbol]
	contract := &b.market.Contracts[no]
	expiry := contract.Expiry
	if !contract.IsListed() {
		expiry = calendar.Following(p.Expiry)
	}
	held := Position{Key: b.key(no, expiry, p.Quantity, p.TradeDate == b.market.Settings.BusinessDate), Quantity: p.Quantity}
	held.Strike, held.Opening = p.Strike, p.Quantity
	switch {
	case contract.Kind.IsOption(): // its premium has been paid
	case contract.Settlement == market.Daily:
		held.Carried = p.Quantity
	default:
		held.Cost = wide.Product(p.Price, p.Quantity)
	}
	return Entry{b.accounts[p.Account], held}
}

// Account resolves an account's id.
func (b *Book) Account(id market.AccountID) (AccountNo, bool) {
	no, ok := b.accounts[id]
	return no, ok
}

// Contract resolves a contract's symbol.
func (b *Book) Contract(symbol market.Symbol) (ContractNo, bool) {
	no, ok := b.contracts[symbol]
	return no, ok
}

// Group resolves the id of a group that exists.
func (b *Book) Group(id market.GroupID) GroupNo { return b.groups[id] }

// Positions returns what an account holds. The list is the book's own: it is valid until the next Apply.
func (b *Book) Positions(a AccountNo) Positions { return b.positions[a] }

// Prefetch says that Positions is about to be called.
func (b *Book) Prefetch(a AccountNo) { prefetch.Value(&b.positions[a]) }

// Apply books an entry.
func (b *Book) Apply(e Entry) {
	for _, c := range b.copies {
		c.preserve(e.Account)
	}
	b.positions[e.Account] = Positions(b.space.Roomy(b.positions[e.Account])).Add(e.Change)
}
