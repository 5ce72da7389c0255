// Package latin1 converts text between ISO 8859-1, which many FIX engines write, and UTF-8.
package latin1

import (
	"unicode"
	"unicode/utf8"
)

// Decode returns text in UTF-8. Text that is not valid UTF-8 already is taken to be in Latin-1.
func Decode[T ~string](text T) T {
	if utf8.ValidString(string(text)) {
		return text
	}
	decoded := make([]byte, 0, 2*len(text))
	for i := range len(text) {
		decoded = utf8.AppendRune(decoded, rune(text[i]))
	}
	return T(decoded)
}

// Encode is the reverse of Decode: it returns text in Latin-1. It returns text unchanged if no Latin-1 bytes would
// decode to it.
func Encode[T ~string](text T) T {
	if IsASCII(text) {
		return text
	}
	encoded := make([]byte, 0, len(text))
	for _, r := range string(text) {
		if r > unicode.MaxLatin1 {
			return text
		}
		encoded = append(encoded, byte(r))
	}
	if utf8.Valid(encoded) { // These bytes would be read as other text.
		return text
	}
	return T(encoded)
}

// IsASCII reports whether text has only the characters that both encodings write alike.
func IsASCII[T ~string](text T) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
