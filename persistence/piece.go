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
// the collector stop every trade until it had. So entries and notes are stored in pieces:
//
//	key                    → the first
//	'c' key piece number   → each further one, up to the first that is not full
const (
	piecePrefix = 'c'
	pieceBytes  = 256 << 10
	// maxPresizedPieces bounds the room that is made on the word of one key.
	maxPresizedPieces = 2048
)

func pieceKey(key []byte, number uint32) []byte {
	return binary.BigEndian.AppendUint32(append([]byte{piecePrefix}, key...), number)
}

// setInPieces stores head, which is shorter than a piece, followed by rest.
func setInPieces(batch *pebble.Batch, key, head, rest []byte) error {
	length := min(pieceBytes, len(head)+len(rest))
	op := batch.SetDeferred(len(key), length)
	copy(op.Key, key)
	rest = rest[copy(op.Value[copy(op.Value, head):], rest):]
	err := op.Finish()
	for number := uint32(1); err == nil && length == pieceBytes; number++ {
		length = min(pieceBytes, len(rest))
		err, rest = batch.Set(pieceKey(key, number), rest[:length], nil), rest[length:]
	}
	return err
}

// wholeValue returns the value that an iterator is at, which is valid until it moves.
func wholeValue(it *pebble.Iterator) ([]byte, error) {
	piece, err := it.ValueAndErr()
	if err != nil || len(piece) != pieceBytes {
		return piece, err
	}
	// A clone sees the same instant, so a note that is being replaced is not read half and half.
	further, err := it.Clone(pebble.CloneOptions{IterOptions: &pebble.IterOptions{}})
	if err != nil {
		return nil, err
	}
	value := append(make([]byte, 0, sizeAtMost(further, it.Key())), piece...)
	for number := uint32(1); err == nil && len(piece) == pieceBytes; number++ {
		if key := pieceKey(it.Key(), number); !further.SeekGE(key) || !bytes.Equal(further.Key(), key) {
			err = errPieceMissing
		} else if piece, err = further.ValueAndErr(); err == nil {
			value = append(value, piece...)
		}
	}
	return value, cmp.Or(further.Close(), err)
}

var errPieceMissing = errors.New("a piece of it is missing")

// sizeAtMost returns room enough for a value in pieces, so that it is not copied again and again as it grows.
func sizeAtMost(it *pebble.Iterator, key []byte) int {
	beyond := pieceKey(key, math.MaxUint32)
	at := len(beyond) - 4
	if !it.SeekLT(beyond) || len(it.Key()) != len(beyond) || !bytes.HasPrefix(it.Key(), beyond[:at]) {
		return pieceBytes
	}
	return (1 + min(int(binary.BigEndian.Uint32(it.Key()[at:])), maxPresizedPieces)) * pieceBytes
}

// partOfValue returns some bytes of a value that is never replaced, and reads only the pieces that they lie in.
func (s *store) partOfValue(key []byte, offset, length int) (part []byte, err error) {
	for len(part) < length {
		at, missing := key, errMissing
		if number := offset / pieceBytes; number > 0 {
			at, missing = pieceKey(key, uint32(number)), errPieceMissing
		}
		piece, found, err := s.get(at)
		switch {
		case err != nil:
			return nil, err
		case !found:
			return nil, missing
		case offset < 0 || offset%pieceBytes >= len(piece):
			return nil, varint.ErrMalformed
		}
		piece = piece[offset%pieceBytes:]
		piece = piece[:min(len(piece), length-len(part))]
		part = append(part, piece...)
		offset += len(piece)
	}
	return part, nil
}
