package grid

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a text file as UTF-8, with no byte-order mark and with \n at the end of each line.
func decode(raw []byte) (text []byte, err error) {
	text = raw
	if wide := wideEncoding(raw); wide != nil {
		// The decoders put U+FFFD in place of what is broken, and report nothing.
		text, err = wide.NewDecoder().Bytes(raw)
		if err != nil || bytes.ContainsRune(text, utf8.RuneError) {
			return nil, errors.New("is UTF-16 text that is damaged or cut short; save it again")
		}
	}
	text, hasBOM := bytes.CutPrefix(text, []byte("\ufeff"))
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("is neither text nor a workbook; save it as CSV or .xlsx")
	}
	if bytes.IndexByte(text, '\r') >= 0 {
		for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
			text = bytes.ReplaceAll(text, []byte(end), []byte("\n"))
		}
	}
	text = bytes.TrimSuffix(text, []byte("\x1a")) // DOS ends a file with this byte.
	if utf8.Valid(text) {
		return text, nil
	}
	if hasBOM || hasUTF8Accent(text) {
		return nil, fmt.Errorf("is UTF-8 in part, but not in row %d; type that row's accents again, and save it "+
			"as CSV UTF-8", firstInvalidLine(text))
	}
	return charmap.Windows1252.NewDecoder().Bytes(text)
}

// wideEncoding returns a file's UTF-16 or UTF-32 encoding, or nil if it has neither. It goes by the byte-order mark or,
// without one, by the zero byte beside an ASCII character.
func wideEncoding(raw []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case len(raw) < 2:
		return nil
	case raw[0] == 0xff && raw[1] == 0xfe, raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case raw[0] == 0xfe && raw[1] == 0xff, raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// hasUTF8Accent reports whether the text has an accented letter in UTF-8, which Windows-1252 would garble.
func hasUTF8Accent(text []byte) bool {
	return bytes.ContainsFunc(text, func(r rune) bool { return r >= 'À' && r <= 'ÿ' })
}

func firstInvalidLine(text []byte) (number int) {
	for line := range bytes.Lines(text) {
		number++
		if !utf8.Valid(line) {
			break
		}
	}
	return number
}
