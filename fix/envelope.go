package fix

import (
	"bytes"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// syntax is what the value of a field must look like.
type syntax uint8

const (
	anyText syntax = iota
	timestamp
	number   // a whole number from 0
	counting // a whole number from 1
	boolean  // Y or N
	echoed   // not checked: a value that is empty or too long is only left out of the answer
)

// sessionField is a field that the session layer reads.
type sessionField struct {
	tag      quickfix.Tag
	msgType  enum.MsgType // the message that has it, or "" for the standard header
	syntax   syntax
	required bool
}

// sessionFields is all that the session layer reads. It ignores any other field, and leaves those of a
// report to package capture.
var sessionFields = [...]sessionField{
	{tag.MsgType, "", anyText, true},
	{tag.MsgSeqNum, "", number, true},
	{tag.SenderCompID, "", anyText, true},
	{tag.TargetCompID, "", anyText, true},
	{tag.SendingTime, "", timestamp, true},
	{tag.OrigSendingTime, "", anyText, false},
	{tag.PossDupFlag, "", boolean, false},
	{tag.ApplVerID, "", echoed, false},
	{tag.SenderSubID, "", echoed, false},
	{tag.TargetSubID, "", echoed, false},
	{tag.SenderLocationID, "", echoed, false},
	{tag.TargetLocationID, "", echoed, false},
	{tag.OnBehalfOfCompID, "", echoed, false},
	{tag.OnBehalfOfSubID, "", echoed, false},
	{tag.OnBehalfOfLocationID, "", echoed, false},
	{tag.DeliverToCompID, "", echoed, false},
	{tag.DeliverToSubID, "", echoed, false},
	{tag.DeliverToLocationID, "", echoed, false},

	{tag.HeartBtInt, enum.MsgType_LOGON, counting, true},
	{tag.ResetSeqNumFlag, enum.MsgType_LOGON, boolean, false},
	{tag.NextExpectedMsgSeqNum, enum.MsgType_LOGON, number, false},
	{tag.TestReqID, enum.MsgType_TEST_REQUEST, anyText, true},
	{tag.BeginSeqNo, enum.MsgType_RESEND_REQUEST, counting, true},
	{tag.EndSeqNo, enum.MsgType_RESEND_REQUEST, number, true},
	{tag.NewSeqNo, enum.MsgType_SEQUENCE_RESET, counting, true},
	{tag.GapFillFlag, enum.MsgType_SEQUENCE_RESET, boolean, false},
}

// sessionFieldPlaces gives each tag its place in sessionFields, counted from 1, or 0 if it has none.
var sessionFieldPlaces = func() (places [tag.ApplVerID + 1]uint8) {
	for i, f := range sessionFields {
		places[f.tag] = uint8(i + 1)
	}
	return places
}()

// routePairs are the header fields that change places in an answer.
var routePairs = [...][2]quickfix.Tag{
	{tag.SenderSubID, tag.TargetSubID},
	{tag.SenderLocationID, tag.TargetLocationID},
	{tag.OnBehalfOfCompID, tag.DeliverToCompID},
	{tag.OnBehalfOfSubID, tag.DeliverToSubID},
	{tag.OnBehalfOfLocationID, tag.DeliverToLocationID},
}

// envelope is a venue's message as the session layer sees it. It is valid as long as the body that it was read from.
type envelope struct {
	body     []byte
	version  fixwire.Version
	msgType  enum.MsgType
	sequence int
	// fault is the first thing found wrong with the fields, or nil. A field that is wrong has no value here.
	fault  *fixwire.RejectReason
	values [len(sessionFields)][]byte
}

// read fills the envelope from a body. It returns false for a garbled one, to which no Reject could refer:
// one that does not begin with MsgType(35), or whose MsgSeqNum(34) is no number.
func (e *envelope) read(body []byte, version fixwire.Version) bool {
	*e = envelope{body: body, version: version}
	if !bytes.HasPrefix(body, []byte("35=")) {
		return false
	}
	for t, value := range fixwire.Fields(body) {
		if t == fixwire.BadTag {
			e.blame(fixwire.NoTag, t)
		} else if int(t) < len(sessionFieldPlaces) && sessionFieldPlaces[t] != 0 {
			e.readField(int(sessionFieldPlaces[t])-1, value)
		}
	}
	if e.value(tag.MsgSeqNum) == nil && fixwire.Find(body, tag.MsgSeqNum) != nil {
		return false
	}
	e.sequence = e.number(tag.MsgSeqNum)
	for i := range sessionFields {
		if f := &sessionFields[i]; f.required && e.values[i] == nil && e.mayHave(f) {
			e.blame(fixwire.Missing, f.tag)
		}
	}
	e.checkValues()
	return true
}

func (e *envelope) mayHave(f *sessionField) bool { return f.msgType == "" || f.msgType == e.msgType }

func (e *envelope) readField(place int, value []byte) {
	f := &sessionFields[place]
	if !e.mayHave(f) {
		return
	}
	kind, ok := f.syntax.check(value)
	if ok && e.values[place] != nil {
		kind, ok = fixwire.Repeated, false
	}
	if !ok {
		if f.syntax != echoed {
			e.blame(kind, f.tag)
		}
		return
	}
	e.values[place] = value
	if f.tag == tag.MsgType {
		e.msgType = readMsgType(value)
	}
}

func (s syntax) check(value []byte) (kind fixwire.RejectKind, ok bool) {
	switch {
	case len(value) == 0:
		return fixwire.Empty, false
	case len(value) > fixwire.MaxValueBytes:
		return fixwire.TooLong, false
	case s == timestamp:
		_, ok = fixwire.ParseTimestamp(value)
		return fixwire.Malformed, ok
	case s == boolean:
		return fixwire.Malformed, string(value) == "Y" || string(value) == "N"
	case s == number || s == counting:
		n, ok := fixwire.Number(value)
		if ok && s == counting && n == 0 {
			return fixwire.OutOfRange, false
		}
		return fixwire.Malformed, ok
	}
	return 0, true
}

// checkValues finds what is well formed and still cannot be.
func (e *envelope) checkValues() {
	applVerID := e.value(tag.ApplVerID)
	switch {
	case !isMsgType(e.msgType, e.version):
		e.blame(fixwire.UnknownMsgType, tag.MsgType)
	case e.version == fixwire.FIX50SP2 && applVerID != nil && string(applVerID) != string(enum.ApplVerID_FIX50SP2):
		e.blame(fixwire.WrongApplVerID, tag.ApplVerID)
	case e.number(tag.HeartBtInt) > maxHeartbeatSeconds:
		e.blame(fixwire.OutOfRange, tag.HeartBtInt)
	case e.flag(tag.GapFillFlag) && e.number(tag.NewSeqNo) <= e.sequence:
		e.blame(fixwire.OutOfRange, tag.NewSeqNo)
	case e.number(tag.EndSeqNo) != 0 && e.number(tag.EndSeqNo) < e.number(tag.BeginSeqNo):
		e.blame(fixwire.OutOfRange, tag.EndSeqNo)
	}
}

func (e *envelope) blame(kind fixwire.RejectKind, t quickfix.Tag) {
	if e.fault == nil {
		e.fault = &fixwire.RejectReason{Kind: kind, Tag: t}
	}
}

// value returns the value of one of sessionFields, or nil.
func (e *envelope) value(t quickfix.Tag) []byte { return e.values[sessionFieldPlaces[t]-1] }

// number returns 0 for a field that is absent.
func (e *envelope) number(t quickfix.Tag) int {
	n, _ := fixwire.Number(e.value(t))
	return n
}

func (e *envelope) flag(t quickfix.Tag) bool { return string(e.value(t)) == "Y" }

// appendReturnRoute adds the header fields that take an answer back to where the message came from.
func (e *envelope) appendReturnRoute(route []byte) []byte {
	for _, pair := range routePairs {
		for i, t := range pair {
			if value := e.value(t); value != nil {
				route = fixwire.Append(route, pair[1-i], value)
			}
		}
	}
	return route
}

// fatalFault returns what the protocol answers with a Reject and then a Logout, wherever the message falls in
// the sequence: a message that is another session's, or whose times cannot be right.
func (e *envelope) fatalFault(venue, compID string) *fixwire.RejectReason {
	if sender := e.value(tag.SenderCompID); sender != nil && string(sender) != venue {
		return &fixwire.RejectReason{Kind: fixwire.WrongCompID, Tag: tag.SenderCompID}
	}
	if target := e.value(tag.TargetCompID); target != nil && string(target) != compID {
		return &fixwire.RejectReason{Kind: fixwire.WrongCompID, Tag: tag.TargetCompID}
	}
	sent, dated := fixwire.ParseTimestamp(e.value(tag.SendingTime))
	if !dated {
		return nil
	}
	if time.Since(sent).Abs() >= fixwire.MaxClockSkew {
		return &fixwire.RejectReason{Kind: fixwire.WrongTime, Tag: tag.SendingTime}
	}
	firstSent, dated := fixwire.ParseTimestamp(e.value(tag.OrigSendingTime))
	if dated && e.flag(tag.PossDupFlag) && firstSent.After(sent) {
		return &fixwire.RejectReason{Kind: fixwire.LaterThanSent, Tag: tag.OrigSendingTime}
	}
	return nil
}

// isReset reports whether the message is a SequenceReset in reset mode, whose own number does not count.
func (e *envelope) isReset() bool {
	return e.msgType == enum.MsgType_SEQUENCE_RESET && !e.flag(tag.GapFillFlag)
}

// isTooLow reports whether the message's number has been used and the venue does not know it, which ends a session.
// A ResendRequest is served all the same, since it may be how the venue recovers.
func (e *envelope) isTooLow(expected int) bool {
	return e.sequence < expected && !e.flag(tag.PossDupFlag) && !e.isReset() && e.msgType != enum.MsgType_RESEND_REQUEST
}
