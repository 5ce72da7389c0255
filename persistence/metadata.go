package persistence

import (
	"cmp"
	"errors"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// metadataPrefix begins the keys of the metadata's index: 'n' key → the latest value.
const metadataPrefix = "n"

// MetadataRecord sets a key to a value, or deletes the key if the value is empty.
//
// Metadata is journalled in order with the decisions but is no part of the core's state. Examples are an alert and a
// command that awaits approval. The log has every value that a key has had, and an index on disk has the latest, so
// metadata takes no memory and is not in snapshots.
type MetadataRecord struct {
	Key   string // UTF-8
	Value []byte
}

// MetadataStore is the part of a Journal that stores metadata by key.
type MetadataStore struct{ journal *Journal }

// Metadata returns the journal's store of metadata.
func (j *Journal) Metadata() MetadataStore { return MetadataStore{j} }

// Append adds records, which survive a crash together or not at all. It may wait for the disk, so the core must not be
// locked.
func (m MetadataStore) Append(records ...MetadataRecord) {
	m.journal.addAndAwaitRoom(func(e *entry) { e.addMetadata(records) })
}

func (e *entry) addMetadata(records []MetadataRecord) {
	e.metadata = append(e.metadata, records...)
	for _, r := range records {
		e.addRecord(metadataRecord, func(body []byte) []byte {
			body = varint.AppendText(body, r.Key)
			return varint.AppendText(body, r.Value)
		})
	}
}

func decodeMetadata(body *decoder) MetadataRecord {
	return MetadataRecord{Key: string(body.Text()), Value: body.Text()}
}

// indexMetadata adds to a batch the entry's changes to the metadata's index.
func (e *entry) indexMetadata(batch *pebble.Batch) (err error) {
	for _, r := range e.metadata {
		key := []byte(metadataPrefix + r.Key)
		if len(r.Value) == 0 {
			err = errors.Join(err, batch.Delete(key, nil))
		} else {
			err = errors.Join(err, setInChunks(batch, key, nil, r.Value))
		}
	}
	return err
}

// Each visits the latest record of each key in [from, until), from the last key to the first, until visit returns
// false. It sees all that was appended before the call, and returns once all that it saw is durable. A value is valid
// only during its visit.
func (m MetadataStore) Each(from, until string, visit func(MetadataRecord) bool) error {
	j := m.journal
	j.inUse.RLock()
	defer j.inUse.RUnlock()
	if err := j.Sync(); err != nil {
		return err
	}
	return cmp.Or(j.eachMetadata(from, until, visit), j.Sync())
}

func (s *store) eachMetadata(from, until string, visit func(MetadataRecord) bool) error {
	if from >= until {
		return nil
	}
	return s.db.WithIter(logdb.KeysBetween(metadataPrefix+from, metadataPrefix+until), func(it *pebble.Iterator) error {
		for it.Last(); it.Valid(); it.Prev() {
			key := string(it.Key()[len(metadataPrefix):])
			value, err := wholeValue(it)
			if err != nil || !visit(MetadataRecord{key, value}) {
				return err
			}
		}
		return nil
	})
}
