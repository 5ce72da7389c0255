package logdb

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"

	"github.com/cockroachdb/pebble/v2"
)

// number is a type of number that can end a key.
type number interface{ ~uint64 | ~int }

// Key returns a prefix followed by a number in eight big-endian bytes, so that the keys sort as their numbers do.
func Key[N number](prefix string, n N) []byte {
	return binary.BigEndian.AppendUint64([]byte(prefix), uint64(n))
}

// TrailingNumber returns the big-endian number in the last eight bytes of a key or a value, and 0 for an empty one.
func TrailingNumber(b []byte) uint64 {
	var last [8]byte
	copy(last[:], b[max(0, len(b)-len(last)):])
	return binary.BigEndian.Uint64(last[:])
}

// KeysFrom selects the keys that Key makes of a prefix and the numbers from first on.
func KeysFrom[N number](prefix string, first N) *pebble.IterOptions {
	return &pebble.IterOptions{LowerBound: Key(prefix, first), UpperBound: Key[uint64](prefix, math.MaxUint64)}
}

// KeysBetween selects the keys that are at least lower and below upper.
func KeysBetween(lower, upper string) *pebble.IterOptions {
	return &pebble.IterOptions{LowerBound: []byte(lower), UpperBound: []byte(upper)}
}

// Lookup returns a copy of a key's value.
func (db *DB) Lookup(key []byte) (value []byte, found bool, err error) {
	stored, closer, err := db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, false, nil
	}
	if err != nil {
		return nil, false, err
	}
	return append(value, stored...), true, closer.Close()
}

// WithIter calls use with an iterator over the selected keys, and then closes the iterator.
func (db *DB) WithIter(keys *pebble.IterOptions, use func(*pebble.Iterator) error) error {
	it, err := db.NewIter(keys)
	if err != nil {
		return err
	}
	return cmp.Or(use(it), it.Close())
}

// Each calls visit with an iterator at each of the selected keys, in order, until visit returns an error.
func (db *DB) Each(keys *pebble.IterOptions, visit func(*pebble.Iterator) error) error {
	return db.WithIter(keys, func(it *pebble.Iterator) error {
		for it.First(); it.Valid(); it.Next() {
			if err := visit(it); err != nil {
				return err
			}
		}
		return nil
	})
}

// LastNumber returns the number that the last of the selected keys ends in, or 0 if there is no such key.
func (db *DB) LastNumber(keys *pebble.IterOptions) (last uint64, err error) {
	it, err := db.NewIter(keys)
	if err != nil {
		return 0, err
	}
	if it.Last() {
		last = TrailingNumber(it.Key())
	}
	return last, it.Close()
}
