package fix

import (
	"errors"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// store is a quickfix.MessageStore on the journal. Only the goroutine that has its session uses it.
// Nothing here waits for the disk; the outbox does.
type store struct {
	venue              market.VenueID
	journal            Journal
	nextSent, expected int
	// journalled is the last value of expected that the journal was given.
	journalled int
	// inSequence says that the message at hand has the expected number. The engine counts a
	// message that it rejects even when it does not, which would pass over a report unanswered.
	inSequence bool

	lane lane
	// offerTo is the link that gets the lane once the message at hand is counted, if any does.
	offerTo *link
}

func (s *store) load() (err error) {
	s.nextSent, s.expected, err = s.journal.Sequences(s.venue)
	s.journalled = s.expected
	return err
}

// These two close the lane, and so may wait for the report in it. That is what keeps the two goroutines apart:
// whatever the engine does of its own accord, such as a heartbeat, begins by asking for one of them.

func (s *store) NextSenderMsgSeqNum() int {
	s.lane.close()
	return s.nextSent
}

func (s *store) NextTargetMsgSeqNum() int {
	s.lane.close()
	return s.expected
}

func (s *store) SaveMessageAndIncrNextSenderMsgSeqNum(sequence int, message []byte) error {
	s.journal.AppendSent(s.venue, sequence, message)
	s.nextSent = sequence + 1
	return nil
}

func (s *store) IncrNextTargetMsgSeqNum() error {
	if s.inSequence {
		_ = s.SetNextTargetMsgSeqNum(s.expected + 1)
	}
	if l := s.offerTo; l != nil {
		s.offerTo = nil
		s.lane.offer(l)
	}
	return nil
}

func (s *store) SetNextTargetMsgSeqNum(next int) error {
	s.expected, s.inSequence = next, true
	s.journalExpected(next)
	return nil
}

func (s *store) journalExpected(next int) {
	if next != s.journalled {
		s.journal.AppendExpected(s.venue, next)
		s.journalled = next
	}
}

func (s *store) Reset() error {
	s.journal.AppendReset(s.venue)
	s.nextSent, s.expected, s.journalled, s.inSequence = 1, 1, 1, true
	return nil
}

func (s *store) IterateMessages(first, last int, visit func([]byte) error) error {
	return s.journal.Sent(s.venue, first, last, visit)
}

// Sessions have no schedule, so their age does not matter, and the journal is not the store's to close.

func (s *store) CreationTime() time.Time   { return time.Time{} }
func (s *store) SetCreationTime(time.Time) {}
func (s *store) Refresh() error            { return nil }
func (s *store) Close() error              { return nil }

// The engine never calls these as it is set up here. Each would let a sequence number and its message part ways.

func (s *store) IncrNextSenderMsgSeqNum() error         { return errors.ErrUnsupported }
func (s *store) SetNextSenderMsgSeqNum(int) error       { return errors.ErrUnsupported }
func (s *store) SaveMessage(int, []byte) error          { return errors.ErrUnsupported }
func (s *store) GetMessages(int, int) ([][]byte, error) { return nil, errors.ErrUnsupported }
