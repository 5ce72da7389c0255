package persistence

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
)

// Sessions is the part of a Journal that stores FIX sessions: the messages sent to each venue, and its sequence
// numbers. It is what a fix.Acceptor needs. Its appends may wait for the disk, so the core must not be locked.
type Sessions struct{ journal *Journal }

// Sessions returns the journal's store of FIX sessions.
func (j *Journal) Sessions() Sessions { return Sessions{j} }

// Sync returns once everything appended to the journal is on disk, including the decisions that the messages report.
func (s Sessions) Sync() error { return s.journal.Sync() }

// AppendSent stores a FIX message that is to be sent to a venue. Sequence numbers must rise by one from each reset.
func (s Sessions) AppendSent(venue market.VenueID, sequence int, message []byte) {
	s.journal.addAndAwaitRoom(func(e *entry) {
		e.session(venue).lastSent = sequence
		e.addRecord(sentRecord, func(body []byte) []byte {
			body = varint.AppendText(body, venue)
			body = varint.AppendInt(body, sequence)
			return varint.AppendText(body, message)
		})
	})
}

// AppendExpected stores the sequence number that a venue's next message must have.
func (s Sessions) AppendExpected(venue market.VenueID, sequence int) {
	s.journal.addAndAwaitRoom(func(e *entry) {
		e.session(venue).expected = sequence
		e.addRecord(expectRecord, func(body []byte) []byte {
			body = varint.AppendText(body, venue)
			return varint.AppendInt(body, sequence)
		})
	})
}

// AppendReset starts both of a venue's sequences again at 1. Earlier messages stay in the log, but are never resent.
func (s Sessions) AppendReset(venue market.VenueID) {
	s.journal.addAndAwaitRoom(func(e *entry) {
		e.session(venue).restart()
		e.addRecord(resetRecord, func(body []byte) []byte { return varint.AppendText(body, venue) })
	})
}

// Venues returns the venues that have had a session, as of the last Sync.
func (s Sessions) Venues() (venues []market.VenueID, err error) {
	err = s.journal.db.Each(logdb.KeysBetween(expectPrefix, afterExpectPrefix), func(it *pebble.Iterator) error {
		venues = append(venues, market.VenueID(it.Key()[len(expectPrefix):]))
		return nil
	})
	return venues, err
}

// Sequences returns the number of the next message to a venue, and of the next message expected from it.
func (s Sessions) Sequences(venue market.VenueID) (nextSent, expected int, err error) {
	if err := s.journal.Sync(); err != nil {
		return 0, 0, err
	}
	return s.journal.sequences(venue)
}

// Sent calls visit, in order, for each message to a venue with a sequence number from first to last. If one is
// missing, it stops the journal. Otherwise the FIX engine would fill the gap, and the venue would never get that
// answer.
func (s Sessions) Sent(venue market.VenueID, first, last int, visit func(message []byte) error) error {
	j := s.journal
	if err := j.Sync(); err != nil {
		return err
	}
	next := max(first, 1)
	return unlessStopped(j.db.Each(logdb.KeysFrom(sentPrefix(venue), next), func(it *pebble.Iterator) error {
		if next > last {
			return errStopped
		}
		messages, err := j.sentIn(it.Value(), venue)
		if err == nil && (len(messages) == 0 || messages[0].sequence > next) {
			err = fmt.Errorf("message %d to %s is missing", next, venue)
		}
		if err != nil {
			j.stopped.Set(j.damaged(err))
			return err
		}
		for _, m := range messages {
			if m.sequence != next || next > last {
				continue
			}
			if err := visit(m.bytes); err != nil {
				return err
			}
			next++
		}
		return nil
	}))
}
