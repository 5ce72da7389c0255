package riskcore

import (
	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/market"
)

// state is one business day: the ledger, and the answers given so far. Each role is a type that wraps a state: checker
// and conformer decide, View answers queries, Revision amends, and replayer applies recorded decisions.
type state struct {
	ledger
	tape       Tape
	packer     packer
	index      *rowindex.Index[Serial] // of the tape, by the id that each answer was the first to use
	registered Registration            // the last number given

	// fewAnswers stands in for the tape and its index in an account view.
	fewAnswers []*answer
}

// newState returns the state at the open of m's business day, with no account valued yet.
func newState(m *market.Market) (*state, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	own := new(*m)
	b, err := book.New(own)
	own.Positions = nil // They are the book's now.
	return &state{ledger: ledger{terms: terms{market: own}, book: b}, index: rowindex.New[Serial](0)}, err
}
