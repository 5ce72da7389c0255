package riskcore

import (
	"fmt"
	"runtime"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

const (
	// accountsPerBatch is how many accounts can be valued in about the time of a slow check.
	accountsPerBatch = 32
	// A shadow is left to finish with the core held once it is this few decisions behind, or after so many rounds.
	closeEnough = 2
	maxRounds   = 32
)

// shadow is the core's positions valued on another market, beside the core and while that goes on deciding.
type shadow struct {
	ledger
	seen Serial // the last of the core's decisions that it has booked
}

// instant is what a shadow starts from. Its copy must be closed.
type instant struct {
	ledger
	copy *book.Copy
	at   Serial
}

func (s *state) openInstant() instant { return instant{s.ledger, s.book.OpenCopy(), s.tape.Len()} }

// revalue values every account, as it stood at the instant, on a valid market that has the rows of the instant's and
// maybe more.
func (from instant) revalue(m *market.Market) (*shadow, error) {
	b, err := book.New(m)
	if err != nil {
		return nil, err
	}
	s := &shadow{seen: from.at}
	if s.ledger, err = newLedger(m, b); err != nil {
		return nil, err
	}
	// Even a contract that nobody holds could come back, through an annulment.
	for no, contract := range from.rules {
		if no := book.ContractNo(no); from.calculator.Valued(no) && !s.calculator.Valued(no) {
			return nil, fmt.Errorf("contract %s could no longer be valued: it would lack its price, its volatility "+
				"or its underlying's price", contract.Symbol)
		}
	}
	for no := book.AccountNo(0); int(no) < len(from.accounts); {
		runtime.Gosched() // on few cores, a trade should not wait for the scheduler to preempt this
		for _, positions := range from.copy.Next(accountsPerBatch) {
			b.Put(no, positions)
			s.valueAccount(no)
			no++
		}
	}
	for no := len(from.accounts); no < len(s.accounts); no++ {
		s.valueAccount(book.AccountNo(no)) // a new one may come with collateral
	}
	return s, nil
}

// catchUp books what the core has decided meanwhile, until there is little left or the core is as fast as the shadow.
func (s *shadow) catchUp(core *state, withLock LockFunc) {
	for range maxRounds {
		var tape Tape
		withLock(func() { tape = core.tape })
		if tape.Len()-s.seen <= closeEnough {
			return
		}
		s.bookThrough(tape)
	}
}

// bookThrough books the decisions on a tape that the shadow has not seen yet.
func (s *shadow) bookThrough(tape Tape) {
	for s.seen < tape.Len() {
		s.seen++
		a := tape.answer(s.seen)
		switch rec := a.record(); {
		case !rec.Decision.Accepted():
		case rec.Report.Action == Annul:
			s.rebookValued(nil, a.undid)
		default:
			legs, _ := s.resolve(&rec) // the core booked it, on fewer rows
			s.rebookValued(legs, a.undid)
		}
	}
}
