package fix

import (
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
)

// envelope is the fields of a filtered message that decide its place in the session.
type envelope struct {
	msgType                enum.MsgType
	sequence, newSequence  int
	sender, target         []byte
	sent, firstSent        []byte
	resent, gapFill, reset bool
}

func readEnvelope(message []byte) (e envelope) {
	for t, value := range fixwire.Fields(message) {
		switch t {
		case tag.MsgType:
			e.msgType = readType(value)
		case tag.MsgSeqNum:
			e.sequence, _ = fixwire.Number(value)
		case tag.NewSeqNo:
			e.newSequence, _ = fixwire.Number(value)
		case tag.SenderCompID:
			e.sender = value
		case tag.TargetCompID:
			e.target = value
		case tag.SendingTime:
			e.sent = value
		case tag.OrigSendingTime:
			e.firstSent = value
		case tag.PossDupFlag:
			e.resent = value[0] == 'Y'
		case tag.GapFillFlag:
			e.gapFill = value[0] == 'Y'
		case tag.ResetSeqNumFlag:
			e.reset = value[0] == 'Y'
		}
	}
	return e
}

func readTime(value []byte) (at time.Time, ok bool) {
	var stamp quickfix.FIXUTCTimestamp
	ok = value != nil && stamp.Read(value) == nil
	return stamp.Time, ok
}

func isRecent(sent time.Time) bool { return time.Since(sent).Abs() < maxClockSkew }

// endsSession reports whether the protocol answers the message with a Logout, wherever it falls in the sequence.
func (e *envelope) endsSession(s *session) bool {
	sent, dated := readTime(e.sent)
	firstSent, _ := readTime(e.firstSent)
	return e.msgType == enum.MsgType_LOGOUT ||
		e.sender != nil && string(e.sender) != string(s.store.venue) ||
		e.target != nil && string(e.target) != s.config.CompID ||
		dated && (!isRecent(sent) || e.resent && firstSent.After(sent))
}

// isPlainReport reports whether the message is a report in whose envelope the engine would find nothing to remark on.
func (e *envelope) isPlainReport(s *session) bool {
	sent, dated := readTime(e.sent)
	return e.msgType == enum.MsgType_TRADE_CAPTURE_REPORT && !e.resent && dated && isRecent(sent) &&
		string(e.sender) == string(s.store.venue) && string(e.target) == s.config.CompID
}

// isTooLow reports whether the engine answers the message with a Logout for its sequence number.
func (e *envelope) isTooLow(expected int) bool {
	anyNumber := e.msgType == enum.MsgType_RESEND_REQUEST || e.msgType == enum.MsgType_SEQUENCE_RESET && !e.gapFill
	return e.sequence < expected && !e.resent && !anyNumber
}
