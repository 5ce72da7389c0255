package persistence

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// A market or a close can be 100 MB. Pebble would copy such a value whole in each compaction, and
// the collector stop every trade until it had. So entries and notes are stored in pieces:
//
//	key                    → the first
//	'c' key piece number   → each further one, up to the first that is not full
const (
	piecePrefix = 'c'
	pieceBytes  = 256 << 10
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
	value := bytes.Clone(piece)
	for number := uint32(1); err == nil && len(piece) == pieceBytes; number++ {
		if key := pieceKey(it.Key(), number); !further.SeekGE(key) || !bytes.Equal(further.Key(), key) {
			err = errors.New("a piece of it is missing")
		} else if piece, err = further.ValueAndErr(); err == nil {
			value = append(value, piece...)
		}
	}
	return value, cmp.Or(further.Close(), err)
}
