package book

import (
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// Trade is a trade made today, with its ids resolved.
type Trade struct {
	Contract      ContractNo
	Expiry        market.Date
	Strike        market.Price    // of a non-standard option
	Quantity      market.Quantity // negative for a leg of a spread that Buyer sells
	Price         market.Price
	Buyer, Seller AccountNo
	Move          Move
}

// Move makes a Trade the passing of one side of an earlier one from an account to another, at its price.
// That differs from a trade only for a repo, whose lot changes hands as it is.
type Move struct {
	Bought, Sold bool // which side it is; neither for a trade
	Carried      bool // it was traded on an earlier day
}

// Entry is a change to one account's positions.
type Entry struct {
	Account AccountNo
	Change  Position
}

// Reversed returns the entry that undoes e exactly.
func (e Entry) Reversed() Entry {
	c := &e.Change
	c.Quantity, c.Opening, c.Carried, c.Cost = -c.Quantity, -c.Opening, -c.Carried, wide.Int{}.Sub(c.Cost)
	return e
}

// AppendEntries appends the buyer's and the seller's entry for t. A trade between an account and itself has none.
func (b *Book) AppendEntries(entries []Entry, t Trade) []Entry {
	if t.Buyer == t.Seller {
		return entries
	}
	bought := t.Quantity
	if b.isRepo[t.Contract] {
		// The open position is the return leg: who buys the securities today must sell them back.
		bought = -bought
	}
	side := func(account AccountNo, q market.Quantity) Entry {
		lot := q
		if t.Move.Bought {
			lot = bought
		} else if t.Move.Sold {
			lot = -bought
		}
		key := b.key(t.Contract, t.Expiry, lot, !t.Move.Carried)
		key.Strike = t.Strike
		change := Position{Key: key, Quantity: q, Cost: wide.Product(t.Price, q)}
		if t.Move.Carried {
			change.Opening = q
		}
		return Entry{account, change}
	}
	return append(entries, side(t.Buyer, bought), side(t.Seller, -bought))
}

func (b *Book) key(contract ContractNo, expiry market.Date, q market.Quantity, tradedToday bool) Key {
	k := Key{Group: b.groupOf[contract], Expiry: expiry, Contract: contract}
	if !b.isRepo[contract] {
		return k
	}
	if q < 0 {
		k.Lot |= Short
	}
	if tradedToday {
		k.Lot |= TradedToday
	}
	return k
}

// Series returns the key of what a trade is in, with no lot.
func (b *Book) Series(t Trade) Key {
	return Key{Group: b.groupOf[t.Contract], Expiry: t.Expiry, Contract: t.Contract, Strike: t.Strike}
}
