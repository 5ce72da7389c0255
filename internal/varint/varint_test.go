package varint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"testing"
)

func TestFieldsAreReadAsWritten(t *testing.T) {
	for _, n := range []int64{0, 1, -1, 63, -64, 64, 1 << 40, math.MaxInt64, math.MinInt64} {
		text := strings.Repeat("ñ", int(uint8(n)))
		row := AppendText(AppendInt(nil, n), text)
		if want := len(binary.AppendVarint(nil, n)) + LengthBytes(len(text)) + len(text); len(row) != want {
			t.Errorf("%d and its text take %d bytes, want %d", n, len(row), want)
		}
		asBytes := Decoder[[]byte]{Rest: row}
		asString := Decoder[string]{Rest: string(row)}
		if asBytes.Int() != n || string(asBytes.Text()) != text || asBytes.End() != nil {
			t.Errorf("%d and its text are misread from bytes", n)
		}
		if asString.Int() != n || asString.Text() != text || asString.End() != nil {
			t.Errorf("%d and its text are misread from a string", n)
		}
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	for name, row := range map[string][]byte{
		"nothing":              nil,
		"a number cut short":   {0x80},
		"a number of 65 bits":  append(bytes.Repeat([]byte{0xff}, 9), 2, 0),
		"a text cut short":     {0, 2, 'a'},
		"a byte after the row": {0, 1, 'a', 0},
	} {
		d := Decoder[[]byte]{Rest: row}
		d.Int()
		d.Text()
		if !errors.Is(d.End(), ErrMalformed) {
			t.Errorf("%s is accepted", name)
		}
	}
}
