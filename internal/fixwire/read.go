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

// messagePrefix is how a message of any version of FIX starts.
const messagePrefix = "8=FIX"

const (
	// maxLeadBytes bounds BeginString(8) and BodyLength(9) together.
	maxLeadBytes = 32
	// A Reader's buffer starts small, to keep a flood of silent connections cheap, and doubles when it fills.
	firstBufferBytes = 2 << 10
	maxBufferBytes   = 2 * MaxBodyBytes
)

// messageBoundary matches where one message ends and another begins.
var messageBoundary = regexp.MustCompile(`\x0110=\d{3}\x01` + regexp.QuoteMeta(messagePrefix))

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
		reachedEnd := len(r.unread) == cap(r.unread)
		if reachedEnd && len(r.buffer) < maxBufferBytes {
			r.buffer = make([]byte, 2*len(r.buffer))
		}
		kept := copy(r.buffer, r.unread)
		n, err := r.source.Read(r.buffer[kept:])
		r.unread = r.buffer[:kept+n]
		if n == 0 && err != nil {
			return nil, err
		}
	}
}

// BeginString returns BeginString(8) of the last message. The bytes are valid as long as that message's body.
func (r *Reader) BeginString() []byte { return r.beginString }

// Buffered is like Next, but never reads from the source. It returns nil, nil if no whole message has come yet.
func (r *Reader) Buffered() ([]byte, error) {
	if !mayBeginMessage(r.unread) {
		return nil, r.skip("it does not begin with BeginString(8)")
	}
	lead := r.unread[:min(len(r.unread), maxLeadBytes)]
	first, rest, _ := bytes.Cut(lead, []byte{soh})
	second, rest, ended := bytes.Cut(rest, []byte{soh})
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
	isIncomplete := len(r.unread) < end+trailerBytes
	switch {
	// If another message has begun already, the length is too great, and waiting would hold up all later messages.
	case isIncomplete && !messageBoundary.Match(r.unread):
		return nil, nil
	case isIncomplete || string(r.unread[end-1:end+3]) != "\x0110=":
		return nil, r.skip("BodyLength(9) is wrong")
	case [trailerBytes]byte(r.unread[end:]) != trailer(r.unread[:end]):
		return nil, r.skip("CheckSum(10) is wrong")
	}
	body := r.unread[start:end]
	r.beginString = beginString
	r.unread = r.unread[end+trailerBytes:]
	return body, nil
}

// skip drops bytes up to the next place where a message could begin, and returns ErrGarbled with the cause.
func (r *Reader) skip(cause string) error {
	r.unread = r.unread[1:]
	for !mayBeginMessage(r.unread) {
		r.unread = r.unread[1:]
	}
	return fmt.Errorf("%w: %s", ErrGarbled, cause)
}

// mayBeginMessage reports whether text, as far as it goes, matches the start of a message.
func mayBeginMessage(text []byte) bool {
	n := min(len(text), len(messagePrefix))
	return string(text[:n]) == messagePrefix[:n]
}
