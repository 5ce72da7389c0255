package book

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/fast/slab"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// Book is the positions of all accounts. It is not safe for concurrent use.
type Book struct {
	numbering
	positions []Positions // by account
	space     slab.Slab[Position]
	copies    []*Copy // those that are open
}

// New returns the book at the open of m's business day. m must be valid, and must not change afterwards.
func New(m *market.Market) (*Book, error) {
	b := &Book{numbering: newNumbering(m), positions: make([]Positions, len(m.Accounts))}
	calendar := m.Calendar()
	for _, p := range m.Positions {
		e := b.carry(p, m, calendar)
		b.positions[e.Account] = b.positions[e.Account].Add(e.Change)
		if !b.positions[e.Account].Get(e.Change.Key).InRange() {
			return nil, fmt.Errorf("positions.csv: the rows of account %s in %s add up to more than %d", p.Account,
				p.Symbol, market.MaxQuantity)
		}
	}
	for no, positions := range b.positions {
		b.positions[no] = b.space.Clone(positions)
	}
	return b, nil
}

// Extended hands b's positions over to a book on m, which has the rows of b's market and more after them, and no
// Positions.
func (b *Book) Extended(m *market.Market) (*Book, error) {
	next, err := New(m)
	if err == nil {
		copy(next.positions, b.positions)
	}
	return next, err
}

func (b *Book) carry(p market.Position, m *market.Market, calendar *market.Calendar) Entry {
	no, _ := b.Contract(p.Symbol)
	contract := &m.Contracts[no]
	expiry := contract.Expiry
	if !contract.IsListed() {
		expiry = calendar.Following(p.Expiry)
	}
	held := Position{Key: b.key(no, expiry, p.Quantity, p.TradeDate == m.Settings.BusinessDate), Quantity: p.Quantity}
	held.Strike, held.Opening = p.Strike, p.Quantity
	switch contract.Kind {
	case market.Call, market.Put: // The premium has been paid.
	case market.Future, market.Forward, market.Repo:
		if contract.Settlement == market.Daily {
			held.Carried = p.Quantity
		} else {
			held.Cost = wide.Product(p.Price, p.Quantity)
		}
	}
	account, _ := b.Account(p.Account)
	return Entry{account, held}
}

// Positions returns what an account holds. The list is the book's own: it is valid until the next Apply.
func (b *Book) Positions(a AccountNo) Positions { return b.positions[a] }

// Apply books an entry.
func (b *Book) Apply(e Entry) {
	for _, c := range b.copies {
		c.preserve(e.Account)
	}
	b.positions[e.Account] = Positions(b.space.Roomy(b.positions[e.Account])).Add(e.Change)
}
