package persistence

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
)

// A FIX session's messages and sequence numbers are records in the log like any other. To find
// them without reading the log, each commit also keeps two kinds of key up to date:
//
//	'x' venue                 → the next sequence number expected from the venue
//	's' venue 0x00 sequence   → the entry whose last message to the venue has that number
const (
	expectPrefix = 'x'
	sentPrefix   = 's'
)

func expectKey(venue market.VenueID) []byte { return append([]byte{expectPrefix}, venue...) }

// sentRange returns the bounds of a venue's index of sent messages. No id has a control character.
func sentRange(venue market.VenueID) (lower, upper []byte) {
	return append(append([]byte{sentPrefix}, venue...), 0), append(append([]byte{sentPrefix}, venue...), 1)
}

func sentKey(venue market.VenueID, sequence int) []byte {
	lower, _ := sentRange(venue)
	return binary.BigEndian.AppendUint64(lower, uint64(sequence))
}

// sessionChange is what one entry does to one venue's session. A zero number is one that does not change.
type sessionChange struct {
	venue              market.VenueID
	reset              bool
	lastSent, expected int
}

func (e *entry) session(venue market.VenueID) *sessionChange {
	for i := range e.sessions {
		if e.sessions[i].venue == venue {
			return &e.sessions[i]
		}
	}
	e.sessions = append(e.sessions, sessionChange{venue: venue})
	return &e.sessions[len(e.sessions)-1]
}

func (e *entry) indexSession(kind recordKind, body *decoder) {
	s := e.session(market.VenueID(body.Text()))
	switch kind {
	case sentRecord:
		s.lastSent = int(body.Int())
	case expectRecord:
		s.expected = int(body.Int())
	default:
		*s = sessionChange{venue: s.venue, reset: true, expected: 1}
	}
}

func (e *entry) indexSessions(batch *pebble.Batch) (err error) {
	for _, s := range e.sessions {
		if s.reset {
			lower, upper := sentRange(s.venue)
			err = errors.Join(err, batch.DeleteRange(lower, upper, nil))
		}
		if s.lastSent != 0 {
			err = errors.Join(err, batch.Set(sentKey(s.venue, s.lastSent), e.number.key(), nil))
		}
		if s.expected != 0 {
			err = errors.Join(err, batch.Set(expectKey(s.venue), varint.AppendInt(nil, s.expected), nil))
		}
	}
	return err
}

// AppendSent adds a FIX message to a venue. Sequence numbers must rise by one from each reset.
func (j *Journal) AppendSent(venue market.VenueID, sequence int, message []byte) {
	j.addAndAwaitRoom(func(e *entry) {
		e.session(venue).lastSent = sequence
		e.addRecord(sentRecord, func(body []byte) []byte {
			body = varint.AppendText(body, venue)
			body = varint.AppendInt(body, sequence)
			return varint.AppendText(body, message)
		})
	})
}

// AppendExpected adds the sequence number that a venue's next message must have.
func (j *Journal) AppendExpected(venue market.VenueID, sequence int) {
	j.addAndAwaitRoom(func(e *entry) {
		e.session(venue).expected = sequence
		e.addRecord(expectRecord, func(body []byte) []byte {
			body = varint.AppendText(body, venue)
			return varint.AppendInt(body, sequence)
		})
	})
}

// AppendReset starts both of a venue's sequences again at 1. Earlier messages stay in the log, but are never resent.
func (j *Journal) AppendReset(venue market.VenueID) {
	j.addAndAwaitRoom(func(e *entry) {
		*e.session(venue) = sessionChange{venue: venue, reset: true, expected: 1}
		e.addRecord(resetRecord, func(body []byte) []byte { return varint.AppendText(body, venue) })
	})
}

// Venues returns those that have had a session.
func (j *Journal) Venues() (venues []market.VenueID, err error) {
	it, err := j.db.Range([]byte{expectPrefix}, []byte{expectPrefix + 1})
	if err != nil {
		return nil, err
	}
	for valid := it.First(); valid; valid = it.Next() {
		venues = append(venues, market.VenueID(it.Key()[1:]))
	}
	return venues, it.Close()
}

// Sequences returns the number of the next message to a venue, and of the next one expected from it.
func (j *Journal) Sequences(venue market.VenueID) (nextSent, expected int, err error) {
	if err := j.Sync(); err != nil {
		return 0, 0, err
	}
	return j.sequences(venue)
}

func (s *store) sequences(venue market.VenueID) (nextSent, expected int, err error) {
	nextSent, expected = 1, 1
	err = s.withSentIndex(venue, func(it *pebble.Iterator) error {
		if it.Last() {
			nextSent += int(numberOf(it.Key()))
		}
		stored, found, err := s.db.Lookup(expectKey(venue))
		if err != nil || !found {
			return err
		}
		d := decoder{Rest: stored}
		expected = int(d.Int())
		return d.End()
	})
	return nextSent, expected, err
}

// Sent calls visit, in order, for each message to a venue with a sequence number from first to last.
func (j *Journal) Sent(venue market.VenueID, first, last int, visit func(message []byte) error) error {
	if err := j.Sync(); err != nil {
		return err
	}
	next := max(first, 1)
	return j.withSentIndex(venue, func(it *pebble.Iterator) error {
		for valid := it.SeekGE(sentKey(venue, next)); valid && next <= last; valid = it.Next() {
			messages, err := j.sentIn(it.Value(), venue)
			if err == nil && (len(messages) == 0 || messages[0].sequence > next) {
				// To go on would have the engine fill the gap, and the venue would never hear those answers.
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
		}
		return nil
	})
}

func (s *store) withSentIndex(venue market.VenueID, use func(*pebble.Iterator) error) error {
	lower, upper := sentRange(venue)
	it, err := s.db.Range(lower, upper)
	if err != nil {
		return err
	}
	return errors.Join(use(it), it.Close())
}

type sentMessage struct {
	sequence int
	bytes    []byte
}

// sentIn returns an entry's messages to a venue, from its last reset on.
func (j *Journal) sentIn(entryKey []byte, venue market.VenueID) (messages []sentMessage, err error) {
	if len(entryKey) != len(entryNumber(0).key()) {
		return nil, varint.ErrMalformed
	}
	_, records, err := j.entry(numberOf(entryKey))
	if err != nil {
		return nil, err
	}
	err = eachRecord(records, func(kind recordKind, body *decoder) error {
		if kind != sentRecord && kind != resetRecord || string(body.Text()) != string(venue) {
			return body.Err()
		}
		if kind == resetRecord {
			messages = nil
		} else {
			messages = append(messages, sentMessage{int(body.Int()), body.Text()})
		}
		return body.End()
	})
	return messages, err
}
