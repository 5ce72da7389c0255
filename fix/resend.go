package fix

import (
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// resend sends the messages numbered from first to last again; a last of 0 means all. No new message comes between
// them. It calls proceed before each, and stops with any error that proceed returns.
//
// The engine's own resend is not used, because it gap-fills over a Reject, corrupts repeating groups, and goes on after
// the connection has dropped.
func (s *sender) resend(first, last int, proceed func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last == 0 || last >= s.next {
		last = s.next - 1
	}
	if s.outbox == nil || first > last {
		return nil
	}
	sequence := first
	unsent := first // A gap fill has yet to be sent for the messages from this one up to sequence.
	err := s.journal.Sent(s.venue, first, last, func(stored []byte) error {
		if err := proceed(); err != nil {
			return err
		}
		if !isSessionOnly(readMsgType(fixwire.Find(stored, tag.MsgType))) {
			s.fillGap(unsent, sequence)
			s.sendDuplicate(stored)
			unsent = sequence + 1
		}
		sequence++
		return nil
	})
	if err == nil {
		s.fillGap(unsent, sequence)
	}
	return err
}

// fillGap sends a SequenceReset in place of the messages from first up to, but not including, next.
func (s *sender) fillGap(first, next int) {
	if first < next {
		fields := fixwire.AppendInt(fixwire.Append(nil, tag.GapFillFlag, "Y"), tag.NewSeqNo, next)
		s.sendDuplicate(s.frame(outgoing{msgType: enum.MsgType_SEQUENCE_RESET, fields: fields}, first))
	}
}

// sendDuplicate sends a whole message as a possible duplicate, in the version that the venue speaks now.
func (s *sender) sendDuplicate(message []byte) {
	s.body = s.body[:0]
	for t, value := range fixwire.Fields(message) {
		switch t {
		case tag.BeginString, tag.BodyLength, tag.CheckSum:
		case tag.SendingTime:
			// The original time may be from another node's clock, and a venue ends the session if it is later than
			// the new one.
			now := time.Now()
			if firstSent, _ := fixwire.ParseTimestamp(value); firstSent.After(now) {
				now = firstSent
			}
			s.body = fixwire.AppendTime(s.body, tag.SendingTime, now, fixwire.TimestampLayout)
			s.body = fixwire.Append(s.body, tag.PossDupFlag, "Y")
			s.body = fixwire.Append(s.body, tag.OrigSendingTime, value)
		default:
			s.body = fixwire.Append(s.body, t, value)
		}
	}
	s.message = s.version.Frame(s.message[:0], s.body)
	s.outbox.put(s.message)
}
