package persistence

import (
	"encoding/binary"
	"errors"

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
func (s *store) sentIn(entryKey []byte, venue market.VenueID) (messages []sentMessage, err error) {
	if len(entryKey) != len(entryNumber(0).key()) {
		return nil, varint.ErrMalformed
	}
	_, records, err := s.entry(numberOf(entryKey))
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
