package monitor

import (
	"slices"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// ExplainInterval is how often ExplainSome should be called.
const ExplainInterval = 10 * time.Millisecond

const (
	// An explanation costs up to a few hundred checks. With this much of each interval, a flood of rejections takes
	// little from the trades. The turns are short because, with few processors, the system may queue a trade's thread
	// behind one.
	explainingTurn = 200 * time.Microsecond
	// Rejections beyond maxUnexplained can be tried only on the book as it is later.
	maxUnexplained = 256
)

// rejections explains the trades that were rejected for their size, on the book as it stood.
type rejections struct {
	journal *persistence.Journal
	stored  collection.Collection[api.Explanation]

	explaining sync.Mutex // held from taking a rejection until its explanation is appended

	mu      sync.Mutex
	waiting []rejection
}

type rejection struct {
	date   market.Date
	serial riskcore.Serial
	whatIf riskcore.WhatIf
}

func explanationKey(date market.Date, n riskcore.Serial) string {
	return date.String() + "/" + collection.Number(n)
}

func (r *rejections) open(journal *persistence.Journal) {
	r.journal, r.stored = journal, collection.New[api.Explanation](journal, "explanation")
}

// add sets aside the report that the core has just rejected.
func (r *rejections) add(view riskcore.View, report riskcore.Report) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.waiting) < maxUnexplained {
		report.ID = "" // its own is now taken
		r.waiting = append(r.waiting, rejection{
			view.Market().Settings.BusinessDate, view.Tape().Len(), view.WhatIf(report),
		})
	}
}

// ExplainSome stores the explanations of the oldest rejections that have none.
func (m *Monitor) ExplainSome() {
	for started := time.Now(); time.Since(started) < explainingTurn; {
		if !m.rejections.explainOldest() {
			return
		}
	}
}

func (r *rejections) explainOldest() bool { return r.explain(func(rejection) bool { return true }) }

// explain stores the explanation of the first waiting rejection that matches, and reports whether there was one.
func (r *rejections) explain(match func(rejection) bool) bool {
	r.explaining.Lock()
	defer r.explaining.Unlock()
	r.mu.Lock()
	at := slices.IndexFunc(r.waiting, match)
	if at < 0 {
		r.mu.Unlock()
		return false
	}
	next := r.waiting[at]
	r.waiting[at], r.waiting[0] = r.waiting[0], rejection{}
	r.waiting = r.waiting[1:]
	r.mu.Unlock()

	r.journal.AppendNotes(r.stored.Note(explanationKey(next.date, next.serial),
		present.Explanation(next.whatIf.Explain())))
	return true
}

// Explanation returns why a decision was a rejection, on the book as it then stood, or nil if that is not known.
func (m *Monitor) Explanation(date market.Date, n riskcore.Serial) (*api.Explanation, error) {
	m.rejections.explain(func(r rejection) bool { return r.date == date && r.serial == n })
	return m.rejections.stored.Get(explanationKey(date, n))
}
