package persistence

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/varint"
)

// notePrefix leads the index of notes: 'n' key → the latest value.
const notePrefix = "n"

// MetadataRecord is something that is kept in order with the decisions but is no part of the core's state, such as
// an alert or a command that awaits approval. The log has every value that a key has had, and an index the
// latest, so notes take no memory and are not in snapshots. An empty value removes the key from the index.
type MetadataRecord struct {
	Key   string // UTF-8
	Value []byte
}

// MetadataStore is the part of a Journal that stores metadata by key.
type MetadataStore struct{ journal *Journal }

// Metadata returns the journal's store of metadata.
func (j *Journal) Metadata() MetadataStore { return MetadataStore{j} }

// Append adds notes, which survive a crash together or not at all. It may wait for the disk, so it must not be
// called with the core held.
func (m MetadataStore) Append(notes ...MetadataRecord) {
	m.journal.addAndAwaitRoom(func(e *entry) { e.addNotes(notes) })
}

func (e *entry) addNotes(notes []MetadataRecord) {
	e.notes = append(e.notes, notes...)
	for _, n := range notes {
		e.addRecord(noteRecord, func(body []byte) []byte {
			body = varint.AppendText(body, n.Key)
			return varint.AppendText(body, n.Value)
		})
	}
}

func (e *entry) indexNotes(batch *pebble.Batch) (err error) {
	for _, n := range e.notes {
		if key := []byte(notePrefix + n.Key); len(n.Value) == 0 {
			err = errors.Join(err, batch.Delete(key, nil))
		} else {
			err = errors.Join(err, setInChunks(batch, key, nil, n.Value))
		}
	}
	return err
}

// Each visits, from the last key to the first and until visit returns false, the notes whose keys are at
// least from and below until. It sees all that was appended before the call, and returns once all that it saw
// is durable. A value is valid only during its visit.
func (m MetadataStore) Each(from, until string, visit func(MetadataRecord) bool) error {
	j := m.journal
	j.reading.RLock()
	defer j.reading.RUnlock()
	if err := j.Sync(); err != nil {
		return err
	}
	return cmp.Or(j.eachNote(from, until, visit), j.Sync())
}

func (s *store) eachNote(from, until string, visit func(MetadataRecord) bool) error {
	if from >= until {
		return nil
	}
	it, err := s.db.Range([]byte(notePrefix+from), []byte(notePrefix+until))
	if err != nil {
		return err
	}
	for valid := it.Last(); valid; valid = it.Prev() {
		var value []byte
		if value, err = wholeValue(it); err != nil || !visit(MetadataRecord{string(it.Key()[len(notePrefix):]), value}) {
			break
		}
	}
	return cmp.Or(err, it.Close())
}

// noteIndex is what the index should say: the hash of each key's value.
type noteIndex map[string]hash

func (x noteIndex) visit(r record) error {
	if key, value := string(r.body.Text()), r.body.Text(); len(value) == 0 {
		delete(x, key)
	} else {
		x[key] = sha256.Sum256(value)
	}
	return r.body.End()
}

// check uses x up.
func (x noteIndex) check(s *store) error {
	var wrong []string
	err := s.eachNote("", "\xff", func(n MetadataRecord) bool {
		if x[n.Key] != sha256.Sum256(n.Value) {
			wrong = append(wrong, n.Key)
		}
		delete(x, n.Key)
		return true
	})
	for key := range x {
		wrong = append(wrong, key)
	}
	if err == nil && len(wrong) > 0 {
		err = fmt.Errorf("the index does not match the log in %d notes, the first %q", len(wrong), slices.Min(wrong))
	}
	return err
}

// Note is the former name of MetadataRecord.
type Note = MetadataRecord
