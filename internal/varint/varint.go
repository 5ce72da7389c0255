// Package varint is the binary encoding of everything that the journal stores compactly: a row of fields with no
// names. A number is a signed varint, as in encoding/binary. Text is its length, as an unsigned varint, and its bytes.
package varint

import (
	"encoding/binary"
	"errors"
)

// Text is any type of string or byte slice.
type Text interface{ ~string | ~[]byte }

// AppendInt appends a number.
func AppendInt[N ~int | ~int32 | ~int64 | ~uint8 | ~uint32 | ~uint64](to []byte, n N) []byte {
	return binary.AppendVarint(to, int64(n))
}

// AppendText appends a text's length and its bytes.
func AppendText[T Text](to []byte, text T) []byte {
	return append(binary.AppendUvarint(to, uint64(len(text))), text...)
}

// LengthBytes returns how many bytes AppendText writes before a text of the given length.
func LengthBytes(length int) int {
	var buffer [binary.MaxVarintLen64]byte
	return binary.PutUvarint(buffer[:], uint64(length))
}

// ErrMalformed is the error for input that is not the fields that its reader expects.
var ErrMalformed = errors.New("a record is malformed")

// Decoder reads fields in order. After a malformed one it returns only zeros, so a caller can read a whole row and
// check for an error once, with End.
type Decoder[T Text] struct {
	// Rest is the input that has not been read.
	Rest   T
	failed bool
}

// Fail marks the input as malformed, for a caller that has read a value that it cannot accept.
func (d *Decoder[T]) Fail() { *d = Decoder[T]{failed: true} }

// Err returns ErrMalformed if any field so far was malformed.
func (d *Decoder[T]) Err() error {
	if d.failed {
		return ErrMalformed
	}
	return nil
}

// End is like Err, but also fails if some input has not been read.
func (d *Decoder[T]) End() error {
	if len(d.Rest) > 0 {
		return ErrMalformed
	}
	return d.Err()
}

// Int reads a number.
func (d *Decoder[T]) Int() int64 {
	zigzag := d.unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

// Text reads a text. The result is a part of the input, not a copy.
func (d *Decoder[T]) Text() (text T) {
	length := d.unsigned()
	if length > uint64(len(d.Rest)) {
		d.Fail()
		return text
	}
	text = d.Rest[:length]
	d.Rest = d.Rest[length:]
	return text
}

// unsigned is binary.Uvarint for input that may be a string.
func (d *Decoder[T]) unsigned() (n uint64) {
	const last = binary.MaxVarintLen64 - 1
	for i := range min(len(d.Rest), last+1) {
		b := d.Rest[i]
		if i == last && b > 1 { // the number would not fit in 64 bits
			break
		}
		n |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			d.Rest = d.Rest[i+1:]
			return n
		}
	}
	d.Fail()
	return 0
}
