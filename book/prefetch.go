package book

import (
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
)

// The three methods in this file ask the processor to load the memory that booking a trade will read. Each needs what
// the one before has requested, so call them in order, with other work between them. They change nothing.

// PrefetchIDs requests the index slots of a trade's ids.
func (b *Book) PrefetchIDs(symbol Symbol, buyer, seller AccountID) {
	b.contracts.index.Prefetch(rowindex.HashOf(symbol))
	b.accounts.index.Prefetch(rowindex.HashOf(buyer))
	b.accounts.index.Prefetch(rowindex.HashOf(seller))
}

// GuessRows returns a trade with the row numbers that the ids probably have, and requests those rows. It compares only
// hashes, so the result is good for nothing but prefetching. It returns false if it has no guess for an id.
func (b *Book) GuessRows(symbol Symbol, buyer, seller AccountID) (t Trade, ok bool) {
	var hasContract, hasBuyer, hasSeller bool
	t.Contract, hasContract = b.contracts.index.First(rowindex.HashOf(symbol))
	t.Buyer, hasBuyer = b.accounts.index.First(rowindex.HashOf(buyer))
	t.Seller, hasSeller = b.accounts.index.First(rowindex.HashOf(seller))
	if !hasContract || !hasBuyer || !hasSeller {
		return t, false
	}
	prefetch.Value(&b.contracts.ids[t.Contract])
	prefetch.Value(&b.groupOf[t.Contract])
	for _, no := range [...]AccountNo{t.Buyer, t.Seller} {
		prefetch.Value(&b.accounts.ids[no])
		prefetch.Value(&b.positions[no])
	}
	return t, true
}

// PrefetchPositions requests the positions, and the text of the ids, for a trade that GuessRows returned.
func (b *Book) PrefetchPositions(t Trade) {
	prefetch.Text(b.contracts.ids[t.Contract])
	for _, no := range [...]AccountNo{t.Buyer, t.Seller} {
		prefetch.Text(b.accounts.ids[no])
		prefetch.Slice(b.positions[no])
	}
}
