package fix

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
)

// The engine never sees a peer's own bytes. filter rebuilds each message from the fields that
// the gateway reads, each checked for what the engine would panic on. That also keeps
// passwords out of the engine, and makes it ignore SubIDs, which it would take for another session.

// syntax is what a kept field's value must look like.
type syntax uint8

const (
	ignored syntax = iota
	anyText
	freeText // cut to length, not refused
	counting // a whole number from 1
	number   // a whole number from 0
	boolean  // Y or N
)

func syntaxOf(t quickfix.Tag, msgType enum.MsgType) syntax {
	switch t {
	case tag.SenderCompID, tag.TargetCompID, tag.SendingTime, tag.OrigSendingTime:
		return anyText
	case tag.PossDupFlag:
		return boolean
	}
	if msgType == enum.MsgType_TRADE_CAPTURE_REPORT {
		return reportSyntax(t)
	}
	switch t {
	case tag.TestReqID:
		return anyText
	case tag.Text:
		return freeText
	case tag.BeginSeqNo, tag.NewSeqNo, tag.HeartBtInt:
		return counting
	case tag.EndSeqNo:
		return number
	case tag.GapFillFlag, tag.ResetSeqNumFlag:
		return boolean
	}
	return ignored
}

// sessionFields gives the fields that a session message cannot do without.
var sessionFields = map[enum.MsgType][]quickfix.Tag{
	enum.MsgType_LOGON:          {tag.HeartBtInt},
	enum.MsgType_TEST_REQUEST:   {tag.TestReqID},
	enum.MsgType_RESEND_REQUEST: {tag.BeginSeqNo, tag.EndSeqNo},
	enum.MsgType_SEQUENCE_RESET: {tag.NewSeqNo},
}

// filter appends to out the body that the engine gets in place of body.
//
// A message with a bad field still takes its place in the sequence: the field is left out, and
// a note of the first such flaw is added for the session to answer with a Reject. Only a message
// with no type or no sequence number is an error, since no Reject could refer to it.
func filter(out, body []byte) ([]byte, error) {
	if !bytes.HasPrefix(body, []byte("35=")) {
		return out, errors.New("MsgType(35) is not the third field")
	}
	msgType := readType(fixwire.Find(body, tag.MsgType))
	sequence, _ := fixwire.Number(fixwire.Find(body, tag.MsgSeqNum))
	if msgType == "" || sequence == 0 {
		return out, errors.New("MsgType(35) or MsgSeqNum(34) is missing or malformed")
	}
	out = fixwire.AppendInt(fixwire.Append(out, tag.MsgType, msgType), tag.MsgSeqNum, sequence)

	var first *flaw
	var seen tagSet
	kept := 0
	for t, value := range fixwire.Fields(body) {
		s := syntaxOf(t, msgType)
		if s == freeText {
			value = value[:min(len(value), maxValueBytes)]
		}
		f := s.check(t, value, kept)
		// The guard goes by the first of a repeated field and the engine would go by the last, be it the
		// SenderCompID. A report's own fields do repeat, and are its decoder's to check.
		if f == nil && s != ignored && reportSyntax(t) == ignored {
			f = seen.add(t)
		}
		if f != nil {
			first = cmp.Or(first, f)
		} else if s != ignored {
			out, kept = fixwire.Append(out, t, value), kept+1
		}
	}
	for _, t := range sessionFields[msgType] {
		if first == nil && fixwire.Find(body, t) == nil {
			first = &flaw{missing, t}
		}
	}
	if first != nil {
		out = fixwire.AppendInt(fixwire.AppendInt(out, flawKindTag, first.kind), flawFieldTag, first.field)
	}
	return out, nil
}

// readType returns "" for what cannot be a message type.
func readType(value []byte) enum.MsgType {
	if string(value) == string(enum.MsgType_TRADE_CAPTURE_REPORT) {
		return enum.MsgType_TRADE_CAPTURE_REPORT // spares the common case an allocation
	}
	if len(value) > maxValueBytes {
		return ""
	}
	return enum.MsgType(value)
}

func (s syntax) check(t quickfix.Tag, value []byte, kept int) *flaw {
	switch {
	case t == fixwire.BadTag:
		return &flaw{badTag, t}
	case s == ignored:
		return nil
	case len(value) == 0:
		return &flaw{empty, t}
	case len(value) > maxValueBytes:
		return &flaw{tooLong, t}
	case kept == maxFields:
		return &flaw{tooMany, t}
	case s == boolean && string(value) != "Y" && string(value) != "N":
		return &flaw{malformed, t}
	case s == counting || s == number:
		n, ok := fixwire.Number(value)
		if !ok {
			return &flaw{malformed, t}
		}
		// With a heartbeat interval of 0 the engine would send heartbeats without pause.
		if s == counting && n == 0 || t == tag.HeartBtInt && n > maxHeartbeatSeconds {
			return &flaw{outOfRange, t}
		}
	}
	return nil
}
