package fixwire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// MaxBodyBytes bounds BodyLength(9). A report with every optional field is a tenth of it.
const MaxBodyBytes = 64 << 10

// Errors that Reader.Next returns, beside those of the connection.
var (
	// ErrGarbled says that some bytes were no message and were skipped. Reading can go on.
	ErrGarbled = errors.New("garbled message")
	// ErrTooLarge says that a message declared a body above MaxBodyBytes.
	ErrTooLarge = fmt.Errorf("BodyLength(9) is above the limit of %d bytes", MaxBodyBytes)
)

// beginning is how a message of any version of FIX starts.
const beginning = "8=FIX"

const (
	// maxLeadBytes bounds BeginString(8) and BodyLength(9) together.
	maxLeadBytes = 32
	// A Reader's buffer starts small, since most connections of a flood never say anything, and doubles when it fills.
	firstBufferBytes = 2 << 10
	maxBufferBytes   = 2 * MaxBodyBytes
)

// nextMessage matches where one message ends and another begins.
var nextMessage = regexp.MustCompile(`\x0110=\d{3}\x01` + regexp.QuoteMeta(beginning))

// Reader cuts a stream into messages whose length and checksum are right, in a buffer of bounded size.
type Reader struct {
	source io.Reader
	buffer []byte
	unread []byte // a part of buffer

	beginString []byte // of the last message; a part of buffer
}

// NewReader returns a Reader of source.
func NewReader(source io.Reader) *Reader {
	buffer := make([]byte, firstBufferBytes)
	return &Reader{source: source, buffer: buffer, unread: buffer[:0]}
}

// Next returns the body of the next message: its fields from MsgType(35) up to CheckSum(10).
// The bytes are valid until the next call.
func (r *Reader) Next() ([]byte, error) {
	for {
		if body, err := r.Buffered(); body != nil || err != nil {
			return body, err
		}
		if filled := len(r.unread) == cap(r.unread); filled && len(r.buffer) < maxBufferBytes {
			r.buffer = make([]byte, 2*len(r.buffer))
		}
		kept := copy(r.buffer, r.unread)
		n, err := r.source.Read(r.buffer[kept:])
		if r.unread = r.buffer[:kept+n]; n == 0 && err != nil {
			return nil, err
		}
	}
}

// BeginString returns BeginString(8) of the last message. The bytes are valid as long as that message's body.
func (r *Reader) BeginString() []byte { return r.beginString }

// Buffered is Next without reading: it returns nil, nil if no whole message has come yet.
func (r *Reader) Buffered() ([]byte, error) {
	if !mayBegin(r.unread) {
		return nil, r.skip("it does not begin with BeginString(8)")
	}
	lead := r.unread[:min(len(r.unread), maxLeadBytes)]
	first, rest, _ := bytes.Cut(lead, []byte{SOH})
	second, rest, ended := bytes.Cut(rest, []byte{SOH})
	if !ended && len(lead) < maxLeadBytes {
		return nil, nil
	}
	beginString := first[len("8="):]
	digits, isLength := bytes.CutPrefix(second, []byte("9="))
	length, ok := Number(digits)
	switch {
	case !ended || !isLength || bytes.IndexByte(beginString, '=') >= 0:
		return nil, r.skip("it does not begin with BeginString(8) and BodyLength(9)")
	case !ok || length == 0:
		return nil, r.skip("BodyLength(9) is not a length")
	case length > MaxBodyBytes:
		return nil, ErrTooLarge
	}

	start := len(lead) - len(rest)
	end := start + length
	if len(r.unread) < end+trailerBytes {
		// Waiting for a length that is too great would hold up every message behind it.
		if nextMessage.Match(r.unread) {
			return nil, r.skip("BodyLength(9) is wrong")
		}
		return nil, nil
	}
	if r.unread[end-1] != SOH || string(r.unread[end:end+3]) != "10=" {
		return nil, r.skip("BodyLength(9) is wrong")
	}
	if [trailerBytes]byte(r.unread[end:]) != trailer(r.unread[:end]) {
		return nil, r.skip("CheckSum(10) is wrong")
	}
	body := r.unread[start:end]
	r.beginString = beginString
	r.unread = r.unread[end+trailerBytes:]
	return body, nil
}

// skip drops bytes up to the next place where a message could begin.
func (r *Reader) skip(cause string) error {
	r.unread = r.unread[1:]
	for !mayBegin(r.unread) {
		r.unread = r.unread[1:]
	}
	return fmt.Errorf("%w: %s", ErrGarbled, cause)
}

// mayBegin reports whether text, as far as it goes, is the start of a message.
func mayBegin(text []byte) bool {
	n := min(len(text), len(beginning))
	return string(text[:n]) == beginning[:n]
}
