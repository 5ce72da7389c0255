package book

import "github.com/riskgate/riskgate/internal/fast/wide"

// Trade is a trade made today, with its ids resolved.
type Trade struct {
	Contract      ContractNo
	Expiry        Date
	Strike        Price    // set only for a non-standard option
	Quantity      Quantity // negative for a leg of a spread that Buyer sells
	Price         Price
	Buyer, Seller AccountNo
	Transfer      Transfer // zero for an ordinary trade
}

// Transfer marks a Trade that passes one side of an earlier trade from one account to another, at that trade's price.
// A repo's lot then changes hands as it is, where an ordinary trade would open a long lot and a short lot.
type Transfer struct {
	Bought, Sold bool // which side is passed
	Carried      bool // the side was traded on an earlier day
}

// Entry is a change to one account's positions.
type Entry struct {
	Account AccountNo
	Change  Position
}

// Reversed returns the entry that undoes e exactly.
func (e Entry) Reversed() Entry {
	c := &e.Change
	c.Quantity = -c.Quantity
	c.Opening = -c.Opening
	c.Carried = -c.Carried
	c.Cost = wide.Int{}.Sub(c.Cost)
	return e
}

// AppendEntries appends the buyer's and the seller's entry for t. A trade between an account and itself has none.
func (b *Book) AppendEntries(entries []Entry, t Trade) []Entry {
	if t.Buyer == t.Seller {
		return entries
	}
	bought := t.Quantity
	if b.isRepo[t.Contract] {
		// The open position is the return leg: whoever buys the securities today must sell them back.
		bought = -bought
	}
	entryFor := func(account AccountNo, quantity Quantity) Entry {
		isShort := quantity < 0
		if t.Transfer.Bought {
			isShort = bought < 0
		} else if t.Transfer.Sold {
			isShort = bought > 0
		}
		change := Position{Key: b.Series(t), Quantity: quantity, Cost: wide.Product(t.Price, quantity)}
		change.Lot = b.lot(t.Contract, isShort, !t.Transfer.Carried)
		if t.Transfer.Carried {
			change.Opening = quantity
		}
		return Entry{account, change}
	}
	return append(entries, entryFor(t.Buyer, bought), entryFor(t.Seller, -bought))
}

// lot returns the Lot of a position, which is zero unless the contract is a repo.
func (b *Book) lot(contract ContractNo, isShort, tradedToday bool) (lot Lot) {
	if !b.isRepo[contract] {
		return 0
	}
	if isShort {
		lot |= Short
	}
	if tradedToday {
		lot |= TradedToday
	}
	return lot
}

// Series returns the key of the series that a trade is in, with the zero Lot.
func (b *Book) Series(t Trade) Key {
	return Key{Group: b.groupOf[t.Contract], Expiry: t.Expiry, Contract: t.Contract, Strike: t.Strike}
}
