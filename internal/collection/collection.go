// Package collection keeps values of one type as JSON, in the journal's notes.
package collection

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/riskgate/riskgate/persistence"
)

// Collection is the notes whose keys begin with a name. Names are part of the journal's format.
type Collection[T any] struct {
	journal *persistence.Journal
	prefix  string
}

// Cursor is the key below which a page begins. It is empty for the first page, and after the last.
type Cursor string

// New returns the collection of a name, which must not begin with another's and a slash.
func New[T any](journal *persistence.Journal, name string) Collection[T] {
	return Collection[T]{journal, name + "/"}
}

// Number returns a key that sorts as n does.
func Number[N ~uint64 | ~int64](n N) string { return fmt.Sprintf("%020d", n) }

// Note returns the note that stores a value. It has yet to be appended.
func (s Collection[T]) Note(key string, value T) persistence.Note {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // only a type that JSON cannot hold fails
	}
	return persistence.Note{Key: s.prefix + key, Value: text}
}

// Removal returns the note that takes a key off the collection.
func (s Collection[T]) Removal(key string) persistence.Note {
	return persistence.Note{Key: s.prefix + key}
}

// Get returns nil if there is no such key.
func (s Collection[T]) Get(key string) (found *T, err error) {
	err = s.between(key, key+"\x00", func(_ string, value T) bool {
		found = &value
		return false
	})
	return found, err
}

// Each visits the keys that begin with a prefix, from the last to the first, until visit returns false.
func (s Collection[T]) Each(prefix string, visit func(key string, value T) bool) error {
	return s.between(prefix, prefix+"\xff", visit)
}

// Page returns up to limit of the values below a cursor that keep lets through, and may change, from the last.
func (s Collection[T]) Page(cursor Cursor, limit int, keep func(*T) bool) (page []T, next Cursor, err error) {
	page, last := []T{}, ""
	err = s.between("", cmp.Or(string(cursor), "\xff"), func(key string, value T) bool {
		switch {
		case keep != nil && !keep(&value):
		case len(page) == limit:
			next = Cursor(last)
		default:
			page, last = append(page, value), key
		}
		return next == ""
	})
	return page, next, err
}

func (s Collection[T]) between(from, until string, visit func(string, T) bool) error {
	var malformed error
	err := s.journal.Metadata().Each(s.prefix+from, s.prefix+until, func(n persistence.Note) bool {
		var value T
		if err := json.Unmarshal(n.Value, &value); err != nil {
			malformed = fmt.Errorf("note %q of the journal: %w", n.Key, err)
			return false
		}
		return visit(n.Key[len(s.prefix):], value)
	})
	return cmp.Or(err, malformed)
}
