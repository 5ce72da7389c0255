package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/prefetch"
	"github.com/riskgate/riskgate/internal/margin"
)

// prefetch asks for the memory that deciding a report will read. It changes nothing.
//
// A check spends most of its time waiting for memory, and each pointer that it follows is one more wait.
// So each stage here asks for all that the stage before has found the address of.
func (s *state) prefetch(r *Report) {
	s.index.Prefetch(r.key().hash())
	symbol := r.leg(0).Symbol // a spread's other legs have the same accounts, and most often the same group
	s.book.Expect(symbol, r.Buyer.Account, r.Seller.Account)
	t, ok := s.book.Guess(symbol, r.Buyer.Account, r.Seller.Account)
	if !ok {
		return
	}
	sides, contract := [...]book.AccountNo{t.Buyer, t.Seller}, &s.market.Contracts[t.Contract]

	prefetch.Value(contract)
	prefetch.Value(&s.rules[t.Contract])
	s.calculator.PrefetchContract(t.Contract)
	for _, no := range sides {
		prefetch.Value(&s.accounts[no])
		prefetch.Value(&s.market.Accounts[no])
	}

	s.book.Prefetch(t)
	prefetch.Text(contract.Kind)
	for _, no := range sides {
		prefetch.Slice(s.accounts[no].groups)
		prefetch.Value(s.accounts[no].clearing)
		prefetch.Value(s.ownerOf(no))
	}

	var held [len(sides)]book.Positions // in the trade's group
	for i, no := range sides {
		held[i] = s.book.Positions(no).InGroup(s.book.Series(t).Group)
		for j := range held[i] {
			s.calculator.PrefetchContract(held[i][j].Contract)
		}
		prefetch.Value(s.accounts[no].clearing.memberLimits)
	}
	for _, no := range sides {
		for _, bounds := range &s.accounts[no].clearing.bounds {
			prefetch.Slice(bounds[:min(1, len(bounds))]) // Few trades reach a limit that has many sizes.
		}
		margin.Prefetch(s.accounts[no].groups)
	}
	for _, positions := range held {
		s.calculator.PrefetchGroup(positions)
	}
}

const prefetchedBookings = 16

// prefetchBookings is prefetch for a few recorded reports, which are booked and not valued.
func (s *state) prefetchBookings(records Records) {
	for i := range records {
		r := &records[i].Report
		s.index.Prefetch(r.key().hash())
		s.book.Expect(r.leg(0).Symbol, r.Buyer.Account, r.Seller.Account)
	}
	var trades [prefetchedBookings]book.Trade
	var guessed int
	for i := range records {
		r := &records[i].Report
		if t, ok := s.book.Guess(r.leg(0).Symbol, r.Buyer.Account, r.Seller.Account); ok {
			trades[guessed], guessed = t, guessed+1
		}
	}
	for _, t := range trades[:guessed] {
		s.book.Prefetch(t)
	}
}
