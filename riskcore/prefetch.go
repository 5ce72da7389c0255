package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/margin"
)

// prefetch asks the processor to load the memory that deciding a report will read. It changes nothing.
//
// A check spends most of its time waiting for memory, and each pointer that it follows is one more wait. So the
// function works in stages: each stage requests, all at once, the memory whose addresses the stage before has loaded.
func (s *state) prefetch(r *Report) {
	symbol := s.prefetchIDs(r)
	trade, ok := s.book.GuessRows(symbol, r.Buyer.Account, r.Seller.Account)
	if !ok {
		return
	}
	sides := [...]book.AccountNo{trade.Buyer, trade.Seller}
	contract := &s.market.Contracts[trade.Contract]

	prefetch.Value(contract)
	prefetch.Value(&s.contracts[trade.Contract])
	s.calculator.PrefetchContract(trade.Contract)
	for _, no := range sides {
		prefetch.Value(&s.accounts[no])
		prefetch.Value(&s.market.Accounts[no])
	}

	s.book.PrefetchPositions(trade)
	prefetch.Text(contract.Kind)
	for _, no := range sides {
		prefetch.Slice(s.accounts[no].groups)
		prefetch.Value(s.accounts[no].clearing)
		prefetch.Value(s.ownerOf(no))
	}

	var inGroup [len(sides)]book.Positions // each side's positions in the trade's group
	for i, no := range sides {
		inGroup[i] = s.book.Positions(no).InGroup(s.book.Series(trade).Group)
		for j := range inGroup[i] {
			s.calculator.PrefetchContract(inGroup[i][j].Contract)
		}
		prefetch.Value(s.accounts[no].clearing.memberLimits)
	}

	for _, no := range sides {
		prefetch.Slice(s.accounts[no].clearing.all[:2]) // Every trade reads the LRI and the LMC, and few the LOLE.
		margin.Prefetch(s.accounts[no].groups)
	}
	for _, positions := range inGroup {
		s.calculator.PrefetchGroup(positions)
	}
}

// prefetchIDs is the first stage, which requests the index slots of a report's ids. It returns the symbol that it used:
// that of the first leg, because a spread's other legs are most often in the same group.
func (s *state) prefetchIDs(r *Report) Symbol {
	symbol := r.leg(0).Symbol
	s.index.Prefetch(r.key().hash())
	s.book.PrefetchIDs(symbol, r.Buyer.Account, r.Seller.Account)
	return symbol
}

// recordsPerPrefetch is how many records a restore prefetches for at a time.
const recordsPerPrefetch = 16

// prefetchBookings is prefetch for up to recordsPerPrefetch records that will be booked but not valued.
func (s *state) prefetchBookings(records Records) {
	for i := range records {
		s.prefetchIDs(&records[i].Report)
	}
	trades := make([]book.Trade, 0, recordsPerPrefetch)
	for i := range records {
		r := &records[i].Report
		if trade, ok := s.book.GuessRows(r.leg(0).Symbol, r.Buyer.Account, r.Seller.Account); ok {
			trades = append(trades, trade)
		}
	}
	for _, trade := range trades {
		s.book.PrefetchPositions(trade)
	}
}
