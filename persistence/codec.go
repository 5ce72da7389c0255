package persistence

import (
	"encoding/binary"
	"errors"
)

// A record's body is a row of fields with no names: numbers as varints, and text as its length and its bytes.

type encoder []byte

func (e *encoder) int(n int64) { *e = binary.AppendVarint(*e, n) }

func putText[T ~string | ~[]byte](e *encoder, text T) {
	*e = append(binary.AppendUvarint(*e, uint64(len(text))), text...)
}

var errMalformed = errors.New("a record is malformed")

// decoder reads fields until one is malformed. From then on it gives zeros, and err is set.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) take(n uint64) []byte {
	if n > uint64(len(d.rest)) {
		d.rest, d.err = nil, errMalformed
		return nil
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) skipVarint(width int) {
	if width <= 0 {
		d.rest, d.err = nil, errMalformed
		return
	}
	d.rest = d.rest[width:]
}

func (d *decoder) byte() byte {
	if b := d.take(1); b != nil {
		return b[0]
	}
	return 0
}

func (d *decoder) int() int64 {
	n, width := binary.Varint(d.rest)
	d.skipVarint(width)
	return n
}

// bytes returns a part of the input, not a copy.
func (d *decoder) bytes() []byte {
	length, width := binary.Uvarint(d.rest)
	d.skipVarint(width)
	return d.take(length)
}

// end returns an error unless the fields read were all there was.
func (d *decoder) end() error {
	if d.err != nil || len(d.rest) > 0 {
		return errMalformed
	}
	return nil
}
