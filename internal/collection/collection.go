// Package collection stores values of one type as JSON, in the journal's metadata.
package collection

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/riskgate/riskgate/persistence"
)

// Collection maps keys to values of one type. Each value is a metadata record whose key begins with the
// collection's name, so names are part of the journal's format.
type Collection[T any] struct {
	journal *persistence.Journal
	prefix  string
}

// Cursor marks where a page begins: the page has only keys that sort before it. An empty Cursor asks for the first
// page, and is returned with the last.
type Cursor string

// New returns the named collection of a journal. No name may begin with another name followed by a slash.
func New[T any](journal *persistence.Journal, name string) Collection[T] {
	return Collection[T]{journal, name + "/"}
}

// Number returns n as a key, padded with zeros so that keys sort in numerical order.
func Number[N ~uint64 | ~int64](n N) string { return fmt.Sprintf("%020d", n) }

// Record returns the metadata record that stores a value. Nothing is stored until the caller appends it to the journal.
func (c Collection[T]) Record(key string, value T) persistence.MetadataRecord {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // Only a type that JSON cannot encode fails, and that is a bug.
	}
	return persistence.MetadataRecord{Key: c.prefix + key, Value: text}
}

// Put appends a value to the journal by itself. The value is durable after the journal's next Sync.
func (c Collection[T]) Put(key string, value T) { c.journal.Metadata().Append(c.Record(key, value)) }

// Tombstone returns the metadata record that removes a key, once the caller appends it to the journal.
func (c Collection[T]) Tombstone(key string) persistence.MetadataRecord {
	return persistence.MetadataRecord{Key: c.prefix + key}
}

// Get returns the value under a key, or nil if there is none. Like every read of a collection, it first waits for the
// journal to be synced, so it never returns a value that a crash could undo.
func (c Collection[T]) Get(key string) (found *T, err error) {
	err = c.between(key, key+"\x00", func(_ string, value T) bool {
		found = &value
		return false
	})
	return found, err
}

// Each visits the keys that begin with a prefix, from the last to the first, until visit returns false.
func (c Collection[T]) Each(prefix string, visit func(key string, value T) bool) error {
	return c.between(prefix, prefix+"\xff", visit)
}

// Page returns up to limit values below a cursor, from the last key to the first, and the cursor of the next page.
// If keep is not nil, the page has only the values for which it returns true; keep may also change them.
func (c Collection[T]) Page(cursor Cursor, limit int, keep func(*T) bool) (page []T, next Cursor, err error) {
	page = []T{} // so that an empty page is [] in JSON
	var lastKey string
	err = c.between("", cmp.Or(string(cursor), "\xff"), func(key string, value T) bool {
		switch {
		case keep != nil && !keep(&value):
		case len(page) == limit:
			next = Cursor(lastKey)
		default:
			page = append(page, value)
			lastKey = key
		}
		return next == ""
	})
	return page, next, err
}

// between visits the keys in [from, until), from the last to the first, until visit returns false.
func (c Collection[T]) between(from, until string, visit func(string, T) bool) error {
	var malformed error
	err := c.journal.Metadata().Each(c.prefix+from, c.prefix+until, func(r persistence.MetadataRecord) bool {
		var value T
		if err := json.Unmarshal(r.Value, &value); err != nil {
			malformed = fmt.Errorf("metadata %q of the journal: %w", r.Key, err)
			return false
		}
		return visit(r.Key[len(c.prefix):], value)
	})
	return cmp.Or(err, malformed)
}
