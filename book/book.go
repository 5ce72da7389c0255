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
	positions []Positions         // indexed by AccountNo
	space     slab.Slab[Position] // backs the positions
	copies    []*Copy             // the copies that are open
}

// New returns the book at the open of m's business day. m must be valid, and must not change afterwards.
func New(m *Market) (*Book, error) {
	b := &Book{numbering: newNumbering(m), positions: make([]Positions, len(m.Accounts))}
	calendar := m.Calendar()
	for _, p := range m.Positions {
		no, _ := b.Account(p.Account)
		opening := b.openingPosition(p, m, calendar)
		b.positions[no] = b.positions[no].Add(opening)
		if !b.positions[no].Get(opening.Key).InRange() {
			return nil, fmt.Errorf("positions.csv: the rows of account %s in %s add up to more than %d",
				p.Account, p.Symbol, market.MaxQuantity)
		}
	}
	for no, positions := range b.positions {
		b.positions[no] = b.space.Clone(positions)
	}
	return b, nil
}

// Extend returns a book on a larger market, which takes over b's positions. m must begin with the rows of b's market,
// and must have no Positions of its own. b must not be used afterwards.
func (b *Book) Extend(m *Market) (*Book, error) {
	next, err := New(m)
	if err == nil {
		copy(next.positions, b.positions)
	}
	return next, err
}

// openingPosition converts a row of the market's opening positions.
func (b *Book) openingPosition(p market.Position, m *Market, calendar *market.Calendar) Position {
	no, _ := b.Contract(p.Symbol)
	contract := &m.Contracts[no]
	expiry := contract.Expiry
	if !contract.IsListed() {
		expiry = calendar.Following(p.Expiry)
	}
	key := b.Series(Trade{Contract: no, Expiry: expiry, Strike: p.Strike})
	key.Lot = b.lot(no, p.Quantity < 0, p.TradeDate == m.Settings.BusinessDate)
	held := Position{Key: key, Quantity: p.Quantity, Opening: p.Quantity}
	switch contract.Kind {
	case market.Call, market.Put: // The premium has been paid.
	case market.Future, market.Forward, market.Repo:
		if contract.Settlement == market.Daily {
			held.Carried = p.Quantity
		} else {
			held.Cost = wide.Product(p.Price, p.Quantity)
		}
	}
	return held
}

// Positions returns what an account holds. The slice belongs to the book, and is valid until the next Apply.
func (b *Book) Positions(a AccountNo) Positions { return b.positions[a] }

// Apply adds an entry to its account's positions.
func (b *Book) Apply(e Entry) {
	for _, c := range b.copies {
		c.preserve(e.Account)
	}
	b.positions[e.Account] = Positions(b.space.GrowByOne(b.positions[e.Account])).Add(e.Change)
}
