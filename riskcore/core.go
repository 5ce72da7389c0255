package riskcore

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/fast/rowindex"
	"github.com/riskgate/riskgate/internal/rejection"
)

// Core holds one business day's state, and decides reports on it. It is not safe for concurrent use.
//
// A Core also has all the methods of its [View], which answer queries.
type Core struct{ view }

// view lets Core embed a View under a private name, so that nobody can make a Core from a View.
type view = View

// state is one business day: the ledger, and the decisions so far. Each role is a type that wraps a state: preparer
// and checker decide, View answers queries, Revision amends, and replayer applies recorded decisions.
type state struct {
	ledger
	tape       Tape
	packer     packer
	index      *rowindex.Index[Serial] // finds the first entry on the tape with a reportKey
	registered Registration            // the last registration number given
}

// New returns the core at the open of m's business day. m must not change afterwards.
func New(m *Market) (*Core, error) {
	c, err := Resume(Snapshot{Market: m}, nil)
	if err != nil {
		return nil, err
	}
	for no := range c.accounts {
		if c.accounts[no].figures.OutOfRange {
			return nil, fmt.Errorf("positions.csv: account %s needs a margin of COP 10^14 or more; check its "+
				"quantities, multipliers and prices", m.Accounts[no].ID)
		}
	}
	return c, nil
}

// Decide accepts or rejects a report. If it accepts, it books both sides of all the report's legs. A rejected report
// changes no position, but its decision is kept in case the report is repeated.
func (c *Core) Decide(r Report) (outcome Outcome) {
	c.prefetch(&r)
	if first := c.findEntry(r.key()); first != nil {
		return c.DecideDuplicate(r, new(first.record()))
	}
	original := c.originalOf(&r)
	outcome.Decision = checker{c.state}.decide(&r, original)
	if outcome.Accepted() {
		outcome.Alerts = c.draft.alerts()
		c.commitDraft()
	}
	rec := &Record{Report: r, Decision: outcome.Decision}
	c.appendToTape(rec, c.packer.pack(rec), original)
	return outcome
}

// DecideDuplicate answers a report whose id was already used by the record first. A report with the same terms gets the
// first decision again, and any other is rejected. Decide does this by itself for today's ids, so call this method
// only for an id from a day that has closed.
func (c *Core) DecideDuplicate(r Report, first *Record) Outcome {
	outcome := duplicateOutcome(&r, first)
	if !outcome.Repeat {
		rec := &Record{Report: r, Decision: outcome.Decision}
		c.appendToTape(rec, c.packer.pack(rec), nil)
	}
	return outcome
}

// duplicateOutcome returns the answer to a report whose id was already used by the record first.
func duplicateOutcome(r *Report, first *Record) Outcome {
	if first.Report.sameTerms(r) {
		return Outcome{Decision: first.Decision, Repeat: true}
	}
	return Outcome{Decision: Decision{Reason: DuplicateID, Detail: Detail{Cause: rejection.IDUsed}}}
}

// View returns a read-only view that follows the core as it changes.
func (c *Core) View() View { return c.view }

// Replace gives c the state of next, as when a day has closed. next is left empty, and must not be used.
func (c *Core) Replace(next *Core) {
	*c.state = *next.state
	next.state = nil
}
