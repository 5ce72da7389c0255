package sequencer

import (
	"time"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has every command. What one command journals survives a crash together or not at all.
//
//	Command         Changes in the core           Journals
//	Decide          positions and the tape        the report and its decision
//	Transfer        positions and the tape        the transfer as a report, its decision, and metadata
//	Amend           the market                    the amendment, and metadata
//	CloseDay        everything                    the next day's opening state, and metadata
//	WriteMetadata   nothing                       metadata
//	Snapshot        nothing                       a marker, from which a restart replays
//	CatchUp         whatever the leader changed   nothing, as the leader has journalled it

// Decide answers a venue's report. Nothing is journalled for a repeat, or for a report that is refused for its trade
// type.
//
// Unlike the other commands, Decide returns before it is durable, so that many reports can share one write to the disk.
// The decision must not be sent before the journal's next Sync. Nor does Decide check that the journal leads, so venues
// must be admitted only while it does.
func (s *Sequencer) Decide(report riskcore.Report) riskcore.Decision {
	arrived := time.Now()
	s.journal.AwaitRoom()
	s.mu.Lock()
	defer s.mu.Unlock()
	first := s.firstOnClosedDay(&report)
	if refusal := s.core.Prepare(&report, first); !refusal.Accepted() {
		return refusal
	}
	return s.decide(report, arrived, first, nil)
}

// Transfer decides an allocation, a transfer or a give-up. A rejection is a decision like any other, and no error.
func (s *Sequencer) Transfer(request riskcore.TransferRequest, metadata DecisionMetadata) error {
	return s.execute(func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		report, _, err := s.core.TransferReport(request)
		if err != nil {
			return err
		}
		s.decide(report, time.Now(), nil, metadata)
		return nil
	})
}

// Amend puts a change to the market in force. Trades go on while the accounts are revalued. Calls must not overlap.
func (s *Sequencer) Amend(amendment *riskcore.Amendment, metadata ...persistence.MetadataRecord) error {
	appendAmendment, err := s.journal.PrepareAmendment(amendment, metadata...)
	if err != nil {
		return err
	}
	return s.execute(func() error {
		revision, err := riskcore.Revise(s.core, &amendment.Patch, s.withLockThenYield)
		if err != nil {
			return err
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		if err := revision.Commit(); err != nil {
			return err
		}
		appendAmendment()
		return nil
	})
}

// CloseDay closes the business day and opens the next. It holds the lock throughout, so no trade falls between the two.
// metadata returns what to journal about the close, and an error from it refuses the close. CloseDay must not overlap
// an Amend.
func (s *Sequencer) CloseDay(metadata func(*dayend.Result) ([]persistence.MetadataRecord, error)) error {
	return s.execute(func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		result, err := dayend.Close(s.core.Copy())
		if err != nil {
			return err
		}
		records, err := metadata(result)
		if err != nil {
			return err
		}
		appendOpening, err := s.journal.PrepareOpening(result.Next.View(), records...)
		if err != nil {
			return err
		}
		s.core.Replace(result.Next)
		appendOpening()
		return nil
	})
}

// WriteMetadata journals records that the core knows nothing of, such as a command that waits for approval.
func (s *Sequencer) WriteMetadata(metadata ...persistence.MetadataRecord) error {
	return s.execute(func() error {
		s.journal.Metadata().Append(metadata...)
		return nil
	})
}

// Snapshot writes the core's state to a file while trades go on. A follower refuses it, and writes its own snapshots at
// the leader's markers.
func (s *Sequencer) Snapshot() error {
	defer failstop.OnPanic()
	return s.journal.Snapshots().Write(s.core.View(), s.withLockThenYield)
}

// CatchUp applies to a follower's core what has been committed since the last call, and reports whether that included
// any metadata. Calls must not overlap.
func (s *Sequencer) CatchUp() (hadMetadata bool, err error) {
	defer failstop.OnPanic()
	return s.journal.Replication().CatchUp(s.core, s.withLock)
}
