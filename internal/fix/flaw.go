package fix

import (
	"bytes"
	"fmt"

	"github.com/quickfixgo/quickfix"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
)

// flaw is what is wrong with one field of a message. It is answered with a session Reject.
type flaw struct {
	kind  flawKind
	field quickfix.Tag
}

type flawKind int

const (
	badTag flawKind = iota
	missing
	empty
	malformed
	outOfRange
	tooLong
	tooMany
	repeated
	misplaced
	miscounted
)

// flawKinds gives each kind its SessionRejectReason(373) and its words.
var flawKinds = [...]struct {
	reason int
	text   string
}{
	badTag:     {0, "does not begin with a tag number"},
	missing:    {1, "is required and is missing"},
	empty:      {4, "has no value"},
	malformed:  {6, "is malformed"},
	outOfRange: {5, "is out of range"},
	tooLong:    {5, fmt.Sprintf("is longer than %d bytes", maxValueBytes)},
	tooMany:    {99, fmt.Sprintf("is past the limit of %d fields", maxFields)},
	repeated:   {13, "appears more than once"},
	misplaced:  {15, "is outside its repeating group"},
	miscounted: {16, "does not match the number of entries in its group"},
}

func (f *flaw) Error() string {
	if f.field == fixwire.BadTag {
		return "a field " + flawKinds[f.kind].text
	}
	return fmt.Sprintf("tag %d %s", f.field, flawKinds[f.kind].text)
}

// rejection returns what makes the engine send the Reject, or nil for no flaw.
func (f *flaw) rejection() quickfix.MessageRejectError {
	if f == nil {
		return nil
	}
	field := &f.field
	if f.field == fixwire.BadTag {
		field = nil
	}
	return quickfix.NewMessageRejectError(f.Error(), flawKinds[f.kind].reason, field)
}

// The guard notes a flaw for the session in two fields. A peer cannot forge them, as filter drops every user-defined tag.
const (
	flawKindTag  quickfix.Tag = 9998
	flawFieldTag quickfix.Tag = 9999
)

// flawNote is how the note begins. No value in a filtered message has a separator.
var flawNote = fmt.Appendf(nil, "\x01%d=", flawKindTag)

// flawIn returns the flaw that filter noted in a message, or nil.
func flawIn(message []byte) *flaw {
	if !bytes.Contains(message, flawNote) {
		return nil
	}
	kind, _ := fixwire.Number(fixwire.Find(message, flawKindTag))
	field, _ := fixwire.Number(fixwire.Find(message, flawFieldTag))
	return &flaw{flawKind(kind), quickfix.Tag(field)}
}
