package riskcore

import "github.com/riskgate/riskgate/internal/rejection"

// Decide answers a report and, if it is accepted, books both sides of all its legs. A rejected report
// changes nothing, except that its answer is kept for when it is repeated.
func (c *Core) Decide(r Report) Outcome {
	c.prefetch(&r)
	if outcome, known := c.recall(&r); known {
		if !outcome.Repeat {
			c.remember(&Record{Report: r, Decision: outcome.Decision})
		}
		return outcome
	}
	outcome := Outcome{Decision: checker{c.state}.judge(&r)}
	if outcome.Accepted() {
		outcome.Alerts = c.draft.alerts()
		c.commitDraft()
	}
	c.remember(&Record{Report: r, Decision: outcome.Decision})
	return outcome
}

var usedID = reject(DuplicateID, rejection.IDUsed)

// DecideAgain answers a report whose id was used on a day that has closed, given that day's record of it.
func (c *Core) DecideAgain(r Report, first *Record) Outcome {
	if first.Report.sameTerms(&r) {
		return Outcome{Decision: first.Decision, Repeat: true}
	}
	c.remember(&Record{Report: r, Decision: usedID})
	return Outcome{Decision: usedID}
}
