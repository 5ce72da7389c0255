// Package fixwire reads and writes FIX messages as bytes. It knows their syntax, and nothing of sessions.
package fixwire

import (
	"bytes"
	"iter"
	"math"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

// soh is the ASCII control character SOH, which ends every field.
const soh = 0x01

// BadTag stands for a field that does not begin with a tag number and "=".
const BadTag quickfix.Tag = 0

// dataTag returns the tag of the data field whose length the given field announces, or BadTag if it announces none. A
// data field is the only kind whose value may contain SOH.
func dataTag(length quickfix.Tag) quickfix.Tag {
	switch length {
	case tag.SignatureLength:
		return tag.Signature
	case tag.SecureDataLen, tag.RawDataLength, tag.XmlDataLen, tag.EncodedIssuerLen, tag.EncodedSecurityDescLen,
		tag.EncodedListExecInstLen, tag.EncodedTextLen, tag.EncodedSubjectLen, tag.EncodedHeadlineLen,
		tag.EncodedAllocTextLen, tag.EncodedUnderlyingIssuerLen, tag.EncodedUnderlyingSecurityDescLen,
		tag.EncodedListStatusTextLen, tag.EncodedLegIssuerLen, tag.EncodedLegSecurityDescLen,
		// FIX 5.0 SP2 and FIXT.1.1 add these.
		tag.SecurityXMLLen, tag.DerivativeEncodedIssuerLen, tag.DerivativeEncodedSecurityDescLen,
		tag.DerivativeSecurityXMLLen, tag.EncodedSymbolLen, tag.EncodedMktSegmDescLen, tag.EncryptedPasswordLen,
		tag.EncryptedNewPasswordLen, tag.EncodedSecurityListDescLen, tag.RelationshipRiskEncodedSecurityDescLen,
		tag.RiskEncodedSecurityDescLen:
		return length + 1
	}
	return BadTag
}

// Fields iterates over a message's tags and values in order, repeats included. The values are slices of message.
func Fields(message []byte) iter.Seq2[quickfix.Tag, []byte] {
	return func(yield func(quickfix.Tag, []byte) bool) {
		// A length field announces the tag and the length of a data field that comes next.
		data, dataLength := BadTag, 0
		for rest := message; len(rest) > 0; {
			t, start := readTag(rest)
			end := start + dataLength
			isAnnounced := t != BadTag && t == data
			if !isAnnounced || end >= len(rest) || rest[end] != soh {
				if end = bytes.IndexByte(rest, soh); end < 0 {
					return
				}
			}
			value := rest[start:end]
			if !yield(t, value) {
				return
			}
			data = dataTag(t)
			if data != BadTag {
				dataLength, _ = Number(value)
				dataLength = min(dataLength, len(rest))
			}
			rest = rest[end+1:]
		}
	}
}

// readTag returns the tag that a field begins with, and where its value starts.
func readTag(field []byte) (t quickfix.Tag, start int) {
	const maxDigits = 9
	for i, c := range field {
		switch {
		case c == '=':
			return t, i + 1
		case c < '0' || c > '9' || i == maxDigits:
			return BadTag, 0
		}
		t = t*10 + quickfix.Tag(c-'0')
	}
	return BadTag, 0
}

// Find returns the first value of a tag, or nil.
func Find(message []byte, wanted quickfix.Tag) []byte {
	for t, value := range Fields(message) {
		if t == wanted {
			return value
		}
	}
	return nil
}

// Number parses a value that is all digits and fits 31 bits, as sequence numbers and lengths must. It reports whether
// the value is such a number.
func Number[T ~string | ~[]byte](value T) (int, bool) {
	var n int64
	for i := range len(value) {
		c := value[i]
		n = n*10 + int64(c-'0')
		if c < '0' || c > '9' || n > math.MaxInt32 {
			return 0, false
		}
	}
	return int(n), len(value) > 0
}
