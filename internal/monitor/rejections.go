package monitor

import (
	"slices"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// ExplainInterval is how often ExplainSome should be called.
const ExplainInterval = 10 * time.Millisecond

const (
	// explainBudget is how long one call of ExplainSome keeps starting explanations, each of which costs up to a few
	// hundred checks. It is a small share of the interval, so that a flood of rejections takes little from the trades.
	// It is also short in itself, because with few processors the system may queue a trade's thread behind this one.
	explainBudget = 200 * time.Microsecond
	// maxUnexplained bounds the queue. A rejection that does not fit gets no stored explanation. An operator can still
	// ask what would happen to the same trade now.
	maxUnexplained = 256
)

// rejections explains the trades that were rejected for their size, on the book as it stood at the time.
type rejections struct {
	stored collection.Collection[explanationRecord] // by date and serial

	// explaining is held from taking a rejection off the queue until its explanation is appended, so that a reader
	// finds it in one place or the other.
	explaining sync.Mutex

	mu    sync.Mutex // guards queue; a trade may wait for it
	queue []unexplained
}

// unexplained is a rejected report, with a copy of the part of the book that it concerns.
type unexplained struct {
	date   market.Date
	serial riskcore.Serial
	whatIf riskcore.WhatIf
}

func explanationKey(date market.Date, n riskcore.Serial) string {
	return date.String() + "/" + collection.Number(n)
}

// add queues the report that the core has just rejected.
func (r *rejections) add(view riskcore.View, report riskcore.Report) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.queue) < maxUnexplained {
		report.ID = "" // Under its own id, the report would only get its first answer again.
		date := view.Market().Settings.BusinessDate
		r.queue = append(r.queue, unexplained{date, view.Tape().Len(), view.WhatIf(report)})
	}
}

// ExplainSome stores the explanations of the oldest queued rejections, until explainBudget is spent or none is left.
func (m *Monitor) ExplainSome() {
	started := time.Now()
	for time.Since(started) < explainBudget {
		if !m.rejections.explainOldest() {
			return
		}
	}
}

func (r *rejections) explainOldest() bool { return r.explain(func(unexplained) bool { return true }) }

// explain stores the explanation of the first queued rejection that matches, and reports whether there was one.
func (r *rejections) explain(match func(unexplained) bool) bool {
	r.explaining.Lock()
	defer r.explaining.Unlock()
	r.mu.Lock()
	at := slices.IndexFunc(r.queue, match)
	if at < 0 {
		r.mu.Unlock()
		return false
	}
	// The head of the queue fills the gap, which holds the lock for less time than shifting the rest would.
	next := r.queue[at]
	r.queue[at] = r.queue[0]
	r.queue[0] = unexplained{}
	r.queue = r.queue[1:]
	r.mu.Unlock()

	r.stored.Put(explanationKey(next.date, next.serial), recordOf(next.whatIf.Explain()))
	return true
}

// Explanation returns the explanation of a rejection, on the book as it stood at the time, or nil if there is none. If
// the rejection is still in the queue, it is explained at once.
func (m *Monitor) Explanation(date market.Date, n riskcore.Serial) (*riskcore.Explanation, error) {
	m.rejections.explain(func(r unexplained) bool { return r.date == date && r.serial == n })
	record, err := m.rejections.stored.Get(explanationKey(date, n))
	if record == nil {
		return nil, err
	}
	return record.explanation(), nil
}
