package fix

import (
	"bytes"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// syntax is what the value of a field must look like.
type syntax uint8

const (
	anyText syntax = iota
	timestamp
	number   // a whole number from 0
	positive // a whole number from 1
	boolean  // Y or N
	echoed   // never rejected: a value that is empty or too long is left out of the answer
)

// sessionField is a field that the session layer reads.
type sessionField struct {
	tag      quickfix.Tag
	msgType  enum.MsgType // the message that has it, or "" for the standard header
	syntax   syntax
	required bool
}

// sessionFields lists the fields that the session layer reads. It ignores any other field, and package capture reads
// the body of a report.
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

	{tag.HeartBtInt, enum.MsgType_LOGON, positive, true},
	{tag.ResetSeqNumFlag, enum.MsgType_LOGON, boolean, false},
	{tag.NextExpectedMsgSeqNum, enum.MsgType_LOGON, number, false},
	{tag.TestReqID, enum.MsgType_TEST_REQUEST, anyText, true},
	{tag.BeginSeqNo, enum.MsgType_RESEND_REQUEST, positive, true},
	{tag.EndSeqNo, enum.MsgType_RESEND_REQUEST, number, true},
	{tag.NewSeqNo, enum.MsgType_SEQUENCE_RESET, positive, true},
	{tag.GapFillFlag, enum.MsgType_SEQUENCE_RESET, boolean, false},
}

// sessionFieldIndex maps a tag to its index in sessionFields plus one, or to 0 if the tag is not there.
var sessionFieldIndex = func() (index [tag.ApplVerID + 1]uint8) {
	for i, f := range sessionFields {
		index[f.tag] = uint8(i + 1)
	}
	return index
}()

// routePairs are the pairs of header fields whose values are swapped in an answer.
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
	// rejectReason is the first thing found wrong with the fields, or nil. A field that is wrong has no entry in
	// values.
	rejectReason *fixwire.RejectReason
	values       [len(sessionFields)][]byte
}

// read fills the envelope from a message's body. It returns false if the body is so garbled that no Reject could refer
// to it: it does not begin with MsgType(35), or its MsgSeqNum(34) is not a number.
func (e *envelope) read(body []byte, version fixwire.Version) bool {
	*e = envelope{body: body, version: version}
	if !bytes.HasPrefix(body, []byte("35=")) {
		return false
	}
	for t, value := range fixwire.Fields(body) {
		if t == fixwire.BadTag {
			e.reject(fixwire.NoTag, t)
		} else if int(t) < len(sessionFieldIndex) && sessionFieldIndex[t] != 0 {
			e.readField(int(sessionFieldIndex[t])-1, value)
		}
	}
	if e.value(tag.MsgSeqNum) == nil && fixwire.Find(body, tag.MsgSeqNum) != nil {
		return false
	}
	e.sequence = e.number(tag.MsgSeqNum)
	for i := range sessionFields {
		if f := &sessionFields[i]; f.required && e.values[i] == nil && e.mayHave(f) {
			e.reject(fixwire.Missing, f.tag)
		}
	}
	e.checkValues()
	return true
}

// mayHave reports whether a field belongs in a message of this type.
func (e *envelope) mayHave(f *sessionField) bool { return f.msgType == "" || f.msgType == e.msgType }

// readField checks and stores the value of the field at an index of sessionFields.
func (e *envelope) readField(index int, value []byte) {
	f := &sessionFields[index]
	if !e.mayHave(f) {
		return
	}
	kind, ok := f.syntax.check(value)
	if ok && e.values[index] != nil {
		kind = fixwire.Repeated
		ok = false
	}
	if !ok {
		if f.syntax != echoed {
			e.reject(kind, f.tag)
		}
		return
	}
	e.values[index] = value
	if f.tag == tag.MsgType {
		e.msgType = readMsgType(value)
	}
}

// check reports whether a value has the syntax. If it does not, kind says how it is wrong.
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
	case s == number || s == positive:
		n, ok := fixwire.Number(value)
		if ok && s == positive && n == 0 {
			return fixwire.OutOfRange, false
		}
		return fixwire.Malformed, ok
	}
	return 0, true
}

// checkValues rejects values that are well formed but not allowed.
func (e *envelope) checkValues() {
	applVerID := e.value(tag.ApplVerID)
	switch {
	case !isMsgType(e.msgType, e.version):
		e.reject(fixwire.UnknownMsgType, tag.MsgType)
	case e.version == fixwire.FIX50SP2 && applVerID != nil && string(applVerID) != string(enum.ApplVerID_FIX50SP2):
		e.reject(fixwire.WrongApplVerID, tag.ApplVerID)
	case e.number(tag.HeartBtInt) > maxHeartbeatSeconds:
		e.reject(fixwire.OutOfRange, tag.HeartBtInt)
	case e.flag(tag.GapFillFlag) && e.number(tag.NewSeqNo) <= e.sequence:
		e.reject(fixwire.OutOfRange, tag.NewSeqNo)
	case e.number(tag.EndSeqNo) != 0 && e.number(tag.EndSeqNo) < e.number(tag.BeginSeqNo):
		e.reject(fixwire.OutOfRange, tag.EndSeqNo)
	}
}

// reject sets e.rejectReason, unless it is set already.
func (e *envelope) reject(kind fixwire.RejectKind, t quickfix.Tag) {
	if e.rejectReason == nil {
		e.rejectReason = kind.At(t)
	}
}

// value returns the value of one of sessionFields, or nil.
func (e *envelope) value(t quickfix.Tag) []byte { return e.values[sessionFieldIndex[t]-1] }

// number returns the value of a numeric field, or 0 if the field is absent.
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

// fatalReason returns a reason if the message is addressed to another session or its times cannot be right, and
// otherwise nil. The protocol answers such a message with a Reject and then a Logout, whatever its sequence number.
func (e *envelope) fatalReason(s *session) *fixwire.RejectReason {
	if sender := e.value(tag.SenderCompID); sender != nil && riskcore.VenueID(sender) != s.venue {
		return fixwire.WrongCompID.At(tag.SenderCompID)
	}
	if target := e.value(tag.TargetCompID); target != nil && string(target) != s.config.CompID {
		return fixwire.WrongCompID.At(tag.TargetCompID)
	}
	sent, ok := fixwire.ParseTimestamp(e.value(tag.SendingTime))
	if !ok {
		return nil
	}
	if time.Since(sent).Abs() >= fixwire.MaxClockSkew {
		return fixwire.WrongTime.At(tag.SendingTime)
	}
	firstSent, ok := fixwire.ParseTimestamp(e.value(tag.OrigSendingTime))
	if ok && e.flag(tag.PossDupFlag) && firstSent.After(sent) {
		return fixwire.LaterThanSent.At(tag.OrigSendingTime)
	}
	return nil
}

// isReset reports whether the message is a SequenceReset in reset mode, whose own sequence number is ignored.
func (e *envelope) isReset() bool {
	return e.msgType == enum.MsgType_SEQUENCE_RESET && !e.flag(tag.GapFillFlag)
}

// isTooLow reports whether the message reuses a sequence number without being marked as a duplicate, which ends a
// session. A ResendRequest is served all the same, since it may be how the venue recovers.
func (e *envelope) isTooLow(expected int) bool {
	return e.sequence < expected && !e.flag(tag.PossDupFlag) && !e.isReset() && e.msgType != enum.MsgType_RESEND_REQUEST
}
