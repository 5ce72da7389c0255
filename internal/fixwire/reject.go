package fixwire

import (
	"fmt"

	"github.com/quickfixgo/quickfix"
)

// MaxValueBytes bounds the value of any field that the gateway reads.
const MaxValueBytes = 128

// RejectReason is what is wrong with one field of a message. It is answered with a session Reject.
type RejectReason struct {
	Kind RejectKind
	Tag  quickfix.Tag // BadTag if the field has no tag
}

// RejectKind is a way in which a field can be wrong.
type RejectKind int

// The kinds of reject. The table rejectKinds says what each means.
const (
	NoTag RejectKind = iota
	Missing
	Empty
	Malformed
	OutOfRange
	TooLong
	TooMany
	Repeated
	Misplaced
	Miscounted
	UnknownMsgType
	WrongCompID
	WrongTime
	LaterThanSent
	WrongApplVerID
)

// rejectKinds gives each kind its SessionRejectReason(373) and its Text(58).
var rejectKinds = [...]struct {
	code int
	text string
}{
	NoTag:          {0, "does not begin with a tag number"},
	Missing:        {1, "is required and is missing"},
	Empty:          {4, "has no value"},
	Malformed:      {6, "is malformed"},
	OutOfRange:     {5, "is out of range"},
	TooLong:        {5, fmt.Sprintf("is longer than %d bytes", MaxValueBytes)},
	TooMany:        {99, "is past the limit on the number of fields"},
	Repeated:       {13, "appears more than once"},
	Misplaced:      {15, "is outside its repeating group"},
	Miscounted:     {16, "does not match the number of entries in its group"},
	UnknownMsgType: {11, "is not a message type of this version of FIX"},
	WrongCompID:    {9, "is not this session's"},
	WrongTime:      {10, fmt.Sprintf("must be the time in UTC, to within %v", MaxClockSkew)},
	LaterThanSent:  {10, "is later than SendingTime(52)"},
	WrongApplVerID: {18, "must be 9, which is FIX 5.0 SP2"},
}

// At returns the reason that says that the field with a tag is wrong in this way.
func (k RejectKind) At(t quickfix.Tag) *RejectReason { return &RejectReason{k, t} }

// Code returns the value of SessionRejectReason(373).
func (r *RejectReason) Code() int { return rejectKinds[r.Kind].code }

func (r *RejectReason) Error() string {
	if r.Tag == BadTag {
		return "a field " + rejectKinds[r.Kind].text
	}
	return fmt.Sprintf("tag %d %s", r.Tag, rejectKinds[r.Kind].text)
}
