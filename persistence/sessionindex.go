package persistence

import (
	"cmp"
	"errors"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
)

// A FIX session's messages and sequence numbers are records in the log like any other. To find
// them without reading the log, each commit also keeps two kinds of key up to date:
//
//	'x' venue                 → the next sequence number expected from the venue
//	's' venue 0x00 sequence   → the entry whose last message to the venue has that number
const (
	expectPrefix      = "x"
	afterExpectPrefix = "y"
)

func expectKey(venue market.VenueID) []byte { return []byte(expectPrefix + venue) }

// sentPrefix begins the keys of a venue's sent messages. The zero byte ends the id, which has no control characters.
func sentPrefix(venue market.VenueID) string { return string("s" + venue + "\x00") }

// sessionChange is what one entry does to one venue's session. A sequence number that does not change is 0.
type sessionChange struct {
	venue              market.VenueID
	reset              bool
	lastSent, expected int
}

// restart replaces the change with a reset of both sequences.
func (c *sessionChange) restart() { *c = sessionChange{venue: c.venue, reset: true, expected: 1} }

// session returns the entry's change to a venue's session, and adds an empty change if it has none.
func (e *entry) session(venue market.VenueID) *sessionChange {
	for i := range e.sessions {
		if e.sessions[i].venue == venue {
			return &e.sessions[i]
		}
	}
	e.sessions = append(e.sessions, sessionChange{venue: venue})
	return &e.sessions[len(e.sessions)-1]
}

// addSessionChange decodes one of a session's records into the entry's sessions.
func (e *entry) addSessionChange(kind recordKind, body *decoder) {
	change := e.session(market.VenueID(body.Text()))
	switch kind {
	case sentRecord:
		change.lastSent = int(body.Int())
	case expectRecord:
		change.expected = int(body.Int())
	default:
		change.restart()
	}
}

// indexSessions adds to a batch the entry's changes to the sessions' keys.
func (e *entry) indexSessions(batch *pebble.Batch) (err error) {
	for _, change := range e.sessions {
		prefix := sentPrefix(change.venue)
		if change.reset {
			sent := logdb.KeysFrom(prefix, 0)
			err = errors.Join(err, batch.DeleteRange(sent.LowerBound, sent.UpperBound, nil))
		}
		if change.lastSent != 0 {
			err = errors.Join(err, batch.Set(logdb.Key(prefix, change.lastSent), e.number.key(), nil))
		}
		if change.expected != 0 {
			err = errors.Join(err, batch.Set(expectKey(change.venue), varint.AppendInt(nil, change.expected), nil))
		}
	}
	return err
}

// sequences reads a venue's two sequence numbers from the index. Both are 1 for a venue that has had no session.
func (s *store) sequences(venue market.VenueID) (nextSent, expected int, err error) {
	lastSent, err := s.db.LastNumber(logdb.KeysFrom(sentPrefix(venue), 0))
	nextSent = int(lastSent) + 1
	stored, found, lookupErr := s.db.Lookup(expectKey(venue))
	if err = cmp.Or(err, lookupErr); err != nil || !found {
		return nextSent, 1, err
	}
	d := decoder{Rest: stored}
	return nextSent, int(d.Int()), d.End()
}

type sentMessage struct {
	sequence int
	bytes    []byte
}

// sentIn returns an entry's messages to a venue, from its last reset on.
func (s *store) sentIn(entryKey []byte, venue market.VenueID) (messages []sentMessage, err error) {
	if len(entryKey) != entryKeyBytes {
		return nil, varint.ErrMalformed
	}
	_, records, err := s.readEntry(numberOf(entryKey))
	if err != nil {
		return nil, err
	}
	err = eachRecord(records, func(kind recordKind, body *decoder) error {
		isRelevant := kind == sentRecord || kind == resetRecord
		if !isRelevant || string(body.Text()) != string(venue) {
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
