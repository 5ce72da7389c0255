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

// A market or a close can be 100 MB. Pebble would copy such a value whole in each compaction, and the garbage
// collector would stop every trade until the copy was done. So entries and metadata are stored in chunks:
//
//	key                    → the first chunk
//	'c' key chunk number   → each further chunk; the value ends with the first chunk that is not full
const (
	chunkPrefix = 'c'
	chunkBytes  = 256 << 10
	// maxPresizedChunks bounds the memory that a damaged chunk number could make a read allocate.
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
	copy(op.Value, head)
	copied := copy(op.Value[len(head):], rest)
	rest = rest[copied:]
	err := op.Finish()
	for number := uint32(1); err == nil && length == chunkBytes; number++ {
		length = min(chunkBytes, len(rest))
		err = batch.Set(chunkKey(key, number), rest[:length], nil)
		rest = rest[length:]
	}
	return err
}

// wholeValue returns the value at an iterator's key, with all its chunks. It is valid until the iterator moves.
func wholeValue(it *pebble.Iterator) ([]byte, error) {
	chunk, err := it.ValueAndErr()
	if err != nil || len(chunk) != chunkBytes {
		return chunk, err
	}
	// A clone sees the same state of the database, so a value that is being replaced is not read half old, half new.
	further, err := it.Clone(pebble.CloneOptions{IterOptions: &pebble.IterOptions{}})
	if err != nil {
		return nil, err
	}
	defer further.Close()
	value := append(make([]byte, 0, sizeAtMost(further, it.Key())), chunk...)
	for number := uint32(1); len(chunk) == chunkBytes; number++ {
		key := chunkKey(it.Key(), number)
		if !further.SeekGE(key) || !bytes.Equal(further.Key(), key) {
			return nil, cmp.Or(further.Error(), errChunkMissing)
		}
		if chunk, err = further.ValueAndErr(); err != nil {
			return nil, err
		}
		value = append(value, chunk...)
	}
	return value, nil
}

var errChunkMissing = errors.New("a chunk of it is missing")

// sizeAtMost estimates a chunked value's size from the number of its last chunk, so that it can be allocated at once.
func sizeAtMost(it *pebble.Iterator, key []byte) int {
	beyond := chunkKey(key, math.MaxUint32)
	prefix := beyond[:len(beyond)-4]
	if !it.SeekLT(beyond) || len(it.Key()) != len(beyond) || !bytes.HasPrefix(it.Key(), prefix) {
		return chunkBytes
	}
	lastChunk := int(binary.BigEndian.Uint32(it.Key()[len(prefix):]))
	return (1 + min(lastChunk, maxPresizedChunks)) * chunkBytes
}

// partOfValue returns length bytes of a value from offset on, and reads only the chunks that they lie in. The value
// must be one that is never replaced, since each chunk is read separately.
func (s *store) partOfValue(key []byte, offset, length int) (part []byte, err error) {
	for len(part) < length {
		storedAt, missing := key, errMissing
		if number := offset / chunkBytes; number > 0 {
			storedAt, missing = chunkKey(key, uint32(number)), errChunkMissing
		}
		chunk, found, err := s.db.Lookup(storedAt)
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
