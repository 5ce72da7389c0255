package riskcore

import (
	"fmt"
	"runtime"

	"github.com/riskgate/riskgate/book"
)

const (
	// accountsPerBatch is how many accounts can be valued in about the time of a slow check.
	accountsPerBatch = 32
	// A shadow stops catching up when it is at most maxLag decisions behind, or after maxCatchUpRounds. It books the
	// rest under the core's lock.
	maxLag           = 2
	maxCatchUpRounds = 32
)

// shadow is a second ledger, which holds the core's positions valued on another market. It is built without the core's
// lock, while the core goes on deciding.
type shadow struct {
	ledger
	booked Serial // the last of the core's decisions that the shadow has booked
}

// checkpoint is the core at one moment, from which a shadow starts. Its positions must be closed under the core's lock.
type checkpoint struct {
	ledger    // only its immutable parts may be read
	positions *book.Copy
	serial    Serial
}

func (s *state) openCheckpoint() checkpoint {
	return checkpoint{s.ledger, s.book.OpenCopy(), s.tape.Len()}
}

// revalue values every account, as it stood at the checkpoint, on another market. That market must be valid, and must
// begin with the rows of the checkpoint's market.
func (c checkpoint) revalue(m *Market) (*shadow, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	s := &shadow{booked: c.serial}
	s.ledger, err = newLedger(m, b)
	if err != nil {
		return nil, err
	}
	// Even a contract that nobody holds must keep its price, because an annulment could bring a position back.
	for no := range book.ContractNo(len(c.contracts)) {
		if c.calculator.Valued(no) && !s.calculator.Valued(no) {
			return nil, fmt.Errorf("contract %s could no longer be valued: it would lack its price, its volatility "+
				"or its underlying's price", c.contracts[no].Symbol)
		}
	}
	// An account that m adds has no positions to copy, but may come with collateral.
	for no := range book.AccountNo(len(s.accounts)) {
		if no%accountsPerBatch == 0 {
			runtime.Gosched() // On few cores, a trade should not have to wait for the scheduler to preempt this loop.
			for i, positions := range c.positions.Next(accountsPerBatch) {
				b.SetPositions(no+book.AccountNo(i), positions)
			}
		}
		s.valueAccount(no)
		s.addToMember(no)
	}
	return s, nil
}

// catchUp books what the core has decided since the checkpoint. It gives up if the core is as fast as the shadow.
func (s *shadow) catchUp(core *state, withLock LockFunc) {
	for range maxCatchUpRounds {
		var tape Tape
		withLock(func() { tape = core.tape })
		if tape.Len()-s.booked <= maxLag {
			return
		}
		s.bookThrough(tape)
	}
}

// bookThrough books the decisions on a tape that the shadow has not booked yet.
func (s *shadow) bookThrough(tape Tape) {
	for s.booked < tape.Len() {
		s.booked++
		entry := tape.entry(s.booked)
		if rec := entry.record(); rec.Decision.Accepted() {
			legs, _ := s.bookedLegs(&rec) // They fit the core's market, whose rows the shadow has too.
			s.bookAndValue(legs, entry.undid)
		}
	}
}
