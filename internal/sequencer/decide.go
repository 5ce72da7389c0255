package sequencer

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/support/latin1"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// DecisionMetadata returns the metadata to journal with a new decision. It is called with the lock held.
type DecisionMetadata func(riskcore.Serial, riskcore.Record) []persistence.MetadataRecord

// decide decides a report and journals the decision, unless it is a repeat. The caller holds the lock. first is the
// record that used the report's id on a closed day. Both first and metadata may be nil.
func (s *Sequencer) decide(
	report riskcore.Report, arrived time.Time, first *riskcore.Record, metadata DecisionMetadata,
) riskcore.Decision {
	report.Received = s.clock()
	started := time.Now()
	var outcome riskcore.Outcome
	if first != nil {
		outcome = s.core.DecideDuplicate(report, first)
	} else {
		outcome = s.core.Decide(report)
	}
	check := time.Since(started)

	if !outcome.Repeat {
		rec := riskcore.Record{Report: report, Decision: outcome.Decision}
		var records []persistence.MetadataRecord
		if metadata != nil {
			records = metadata(s.core.Tape().Len(), rec)
		}
		s.journal.AppendDecision(&rec, records...)
	}
	if s.observe != nil {
		s.observe(s.core.View(), report, outcome, started.Sub(arrived), check)
	}
	return outcome.Decision
}

// firstOnClosedDay returns the record of a closed day that used a report's id, or nil. The caller holds the lock.
//
// Only the journal remembers a closed day, and reading it must not hold up other venues, so the lock is released for
// the search. If another day closes meanwhile, the answer may have left the core with it, so the search is repeated.
func (s *Sequencer) firstOnClosedDay(report *riskcore.Report) (first *riskcore.Record) {
	var searched market.Date // the last closed day that the search has covered
	for first == nil {
		lastClosed := s.core.Market().LastClosed
		if report.TradeDate > lastClosed || searched == lastClosed {
			break
		}
		searched = lastClosed
		s.mu.Unlock()
		first = s.searchJournal(*report)
		s.mu.Lock()
	}
	return first
}

// searchJournal returns the record of a closed day that first used a report's id, or nil. It also tries the id in
// Latin-1, as data format 1 may have stored it. Errors can be ignored, because a failure to read stops the journal, and
// the report's answer is then never sent.
func (s *Sequencer) searchJournal(report riskcore.Report) *riskcore.Record {
	first, _ := s.journal.Index().FirstWithID(&report)
	if other := latin1.Encode(report.ID); first == nil && other != report.ID {
		report.ID = other
		first, _ = s.journal.Index().FirstWithID(&report)
	}
	return first
}
