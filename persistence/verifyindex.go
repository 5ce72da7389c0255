package persistence

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
)

// This file is the part of Verify that checks the three indexes: of reports, of metadata and of FIX sessions. Each
// check computes from the log what the index should be, and compares the stored keys with that.

// reportIndexCheck builds the index of reports again, and compares each segment with the stored one.
type reportIndexCheck struct {
	indexer
	db      *logdb.DB
	indexed entryNumber // the last entry that the stored index covers
	matched int         // how many stored keys have had the right value
}

func (s *store) newReportIndexCheck() (*reportIndexCheck, error) {
	indexed, err := s.lastIndexed()
	c := &reportIndexCheck{db: s.db, indexed: indexed}
	c.indexer = indexer{segmentAfter(0), c.compare}
	return c, err
}

// visit must be given every record, in order. It does not consume the record's body.
func (c *reportIndexCheck) visit(r record) error {
	if r.entry > c.indexed {
		return nil
	}
	return c.add(r)
}

func (c *reportIndexCheck) compare(full *segment) error {
	for key, want := range full.encode() {
		stored, found, err := c.db.Lookup([]byte(key))
		if err != nil {
			return err
		}
		if !found || !bytes.Equal(stored, want) {
			return fmt.Errorf("the index of reports does not match the log before entry %d", full.last+1)
		}
		c.matched++
	}
	return nil
}

// end checks the last segment, and that the stored index has no other keys.
func (c *reportIndexCheck) end() error {
	if err := c.finishIfFull(); err != nil {
		return err
	}
	stored := 0
	err := c.db.Each(logdb.KeysBetween(indexPrefix, indexPrefix+"\xff"), func(*pebble.Iterator) error {
		stored++
		return nil
	})
	if err == nil && stored != c.matched {
		err = fmt.Errorf("the index of reports has %d keys, and the log gives %d", stored, c.matched)
	}
	return err
}

// expectedMetadata has the hash of the value that each key of the metadata should have.
type expectedMetadata map[string]hash

func (want expectedMetadata) visit(body *decoder) error {
	if r := decodeMetadata(body); len(r.Value) == 0 {
		delete(want, r.Key)
	} else {
		want[r.Key] = sha256.Sum256(r.Value)
	}
	return body.End()
}

// check compares the stored index with want. It deletes from want each key that it finds.
func (want expectedMetadata) check(s *store) error {
	var wrong []string
	err := s.eachMetadata("", "\xff", func(r MetadataRecord) bool {
		if want[r.Key] != sha256.Sum256(r.Value) {
			wrong = append(wrong, r.Key)
		}
		delete(want, r.Key)
		return true
	})
	wrong = slices.AppendSeq(wrong, maps.Keys(want))
	if err == nil && len(wrong) > 0 {
		err = fmt.Errorf("the index does not match the log in %d keys of metadata, the first %q",
			len(wrong), slices.Min(wrong))
	}
	return err
}

// expectedSession is what the index should say of one venue's session.
type expectedSession struct {
	expected int // the next sequence number from the venue
	sent     []sentKey
}

// sentKey is one key of a session's index: an entry, and the sequence number of its last message to the venue.
type sentKey struct {
	lastSequence int
	entry        entryNumber
}

// visitSession applies one of a session's records to what is expected, and checks that no sent message is skipped.
func (v *verification) visitSession(r record) error {
	venue := market.VenueID(r.body.Text())
	if v.sessions[venue] == nil || r.kind == resetRecord {
		v.sessions[venue] = &expectedSession{expected: 1}
	}
	session := v.sessions[venue]
	switch r.kind {
	case expectRecord:
		session.expected = int(r.body.Int())
	case sentRecord:
		sequence := int(r.body.Int())
		r.body.Text() // Skip the message.
		var previous sentKey
		if len(session.sent) > 0 {
			previous = session.sent[len(session.sent)-1]
		}
		if sequence != previous.lastSequence+1 {
			return fmt.Errorf("message %d to %s follows message %d", sequence, venue, previous.lastSequence)
		}
		if previous.entry == r.entry {
			session.sent = session.sent[:len(session.sent)-1]
		}
		session.sent = append(session.sent, sentKey{sequence, r.entry})
	}
	return r.body.End()
}

func (v *verification) checkSessions() error {
	for venue, want := range v.sessions {
		var sent []sentKey
		err := v.db.Each(logdb.KeysFrom(sentPrefix(venue), 0), func(it *pebble.Iterator) error {
			sent = append(sent, sentKey{int(numberOf(it.Key())), numberOf(it.Value())})
			return nil
		})
		_, expected, sequencesErr := v.sequences(venue)
		if err = errors.Join(err, sequencesErr); err != nil {
			return err
		}
		if expected != want.expected || !slices.Equal(sent, want.sent) {
			return fmt.Errorf("the index of %s's FIX session does not match the log", venue)
		}
	}
	return nil
}
