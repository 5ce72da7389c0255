package persistence

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"math"

	"github.com/cockroachdb/pebble/v2"

	"github.com/riskgate/riskgate/internal/varint"
)

// A market or a close can be 100 MB. Pebble would copy such a value whole in each compaction, and
// the collector stop every trade until it had. So entries and notes are stored in chunks:
//
//	key                    → the first
//	'c' key chunk number   → each further one, up to the first that is not full
const (
	chunkPrefix = 'c'
	chunkBytes  = 256 << 10
	// maxPresizedChunks bounds the room that is made on the word of one key.
	maxPresizedChunks = 2048
)

func chunkKey(key []byte, number uint32) []byte {
	return binary.BigEndian.AppendUint32(append([]byte{chunkPrefix}, key...), number)
}

// setInChunks stores head, which is shorter than a chunk, followed by rest.
func setInChunks(batch *pebble.Batch, key, head, rest []byte) error {
	length := min(chunkBytes, len(head)+len(rest))
	op := batch.SetDeferred(len(key), length)
	copy(op.Key, key)
	rest = rest[copy(op.Value[copy(op.Value, head):], rest):]
	err := op.Finish()
	for number := uint32(1); err == nil && length == chunkBytes; number++ {
		length = min(chunkBytes, len(rest))
		err, rest = batch.Set(chunkKey(key, number), rest[:length], nil), rest[length:]
	}
	return err
}

// wholeValue returns the value that an iterator is at, which is valid until it moves.
func wholeValue(it *pebble.Iterator) ([]byte, error) {
	chunk, err := it.ValueAndErr()
	if err != nil || len(chunk) != chunkBytes {
		return chunk, err
	}
	// A clone sees the same instant, so a note that is being replaced is not read half and half.
	further, err := it.Clone(pebble.CloneOptions{IterOptions: &pebble.IterOptions{}})
	if err != nil {
		return nil, err
	}
	value := append(make([]byte, 0, sizeAtMost(further, it.Key())), chunk...)
	for number := uint32(1); err == nil && len(chunk) == chunkBytes; number++ {
		if key := chunkKey(it.Key(), number); !further.SeekGE(key) || !bytes.Equal(further.Key(), key) {
			err = errChunkMissing
		} else if chunk, err = further.ValueAndErr(); err == nil {
			value = append(value, chunk...)
		}
	}
	return value, cmp.Or(further.Close(), err)
}

var errChunkMissing = errors.New("a chunk of it is missing")

// sizeAtMost returns room enough for a value in chunks, so that it is not copied again and again as it grows.
func sizeAtMost(it *pebble.Iterator, key []byte) int {
	beyond := chunkKey(key, math.MaxUint32)
	at := len(beyond) - 4
	if !it.SeekLT(beyond) || len(it.Key()) != len(beyond) || !bytes.HasPrefix(it.Key(), beyond[:at]) {
		return chunkBytes
	}
	return (1 + min(int(binary.BigEndian.Uint32(it.Key()[at:])), maxPresizedChunks)) * chunkBytes
}

// partOfValue returns some bytes of a value that is never replaced, and reads only the chunks that they lie in.
func (s *store) partOfValue(key []byte, offset, length int) (part []byte, err error) {
	for len(part) < length {
		at, missing := key, errMissing
		if number := offset / chunkBytes; number > 0 {
			at, missing = chunkKey(key, uint32(number)), errChunkMissing
		}
		chunk, found, err := s.db.Lookup(at)
		switch {
		case err != nil:
			return nil, err
		case !found:
			return nil, missing
		case offset < 0 || offset%chunkBytes >= len(chunk):
			return nil, varint.ErrMalformed
		}
		chunk = chunk[offset%chunkBytes:]
		chunk = chunk[:min(len(chunk), length-len(part))]
		part = append(part, chunk...)
		offset += len(chunk)
	}
	return part, nil
}
