package fix

import (
	"errors"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// storeFactory is quickfix.MessageStoreFactory.
type storeFactory struct{ *engine }

func (f storeFactory) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	return store{f.session(id)}, nil
}

// store is the quickfix.MessageStore of one session. It lets the engine read and move the incoming
// sequence, and takes the messages that the engine sends.
type store struct{ *session }

func (s store) NextTargetMsgSeqNum() int { return s.inbox.next() }

func (s store) IncrNextTargetMsgSeqNum() error { return s.SetNextTargetMsgSeqNum(s.inbox.next() + 1) }

func (s store) SetNextTargetMsgSeqNum(next int) error {
	s.inbox.advance(next)
	return nil
}

// Reset leaves it to the Logon that follows to reset the journal and the outgoing sequence.
func (s store) Reset() error {
	s.inbox.restore(1)
	return nil
}

// NextSenderMsgSeqNum counts for nothing, since the sender numbers what goes out.
func (store) NextSenderMsgSeqNum() int { return 1 }

// SaveMessageAndIncrNextSenderMsgSeqNum passes one of the engine's messages to the sender, which gives it its real
// header. The engine saves a message as it makes it. It may write it to its socket only later.
func (s store) SaveMessageAndIncrNextSenderMsgSeqNum(_ int, message []byte) error {
	c := s.connection.Load()
	if c == nil {
		return nil
	}
	var m outgoing
	for t, value := range fixwire.Fields(message) {
		if t == tag.MsgType {
			m.msgType = enum.MsgType(value)
		} else if !t.IsHeader() && !t.IsTrailer() {
			m.fields = fixwire.Append(m.fields, t, value)
		}
	}
	if rejectsPrompt(m) {
		m = outgoing{msgType: enum.MsgType_HEARTBEAT}
	}
	c.noteEngineSent(m.msgType)
	switch m.msgType {
	case enum.MsgType_LOGON:
		c.answerLogon(m.fields)
	case enum.MsgType_LOGOUT:
		c.loggedOut.Store(true)
		s.sender.sendLogout(c.outbox, m)
	default:
		s.sender.send(m)
	}
	return nil
}

// Sessions have no schedule, so their age does not matter, and the journal is not the store's to close.

func (store) CreationTime() time.Time   { return time.Time{} }
func (store) SetCreationTime(time.Time) {}
func (store) Refresh() error            { return nil }
func (store) Close() error              { return nil }

// The engine never calls these as it is set up here, and is never given a ResendRequest.

func (store) IncrNextSenderMsgSeqNum() error                     { return errors.ErrUnsupported }
func (store) SetNextSenderMsgSeqNum(int) error                   { return errors.ErrUnsupported }
func (store) SaveMessage(int, []byte) error                      { return errors.ErrUnsupported }
func (store) GetMessages(int, int) ([][]byte, error)             { return nil, errors.ErrUnsupported }
func (store) IterateMessages(int, int, func([]byte) error) error { return errors.ErrUnsupported }
