package fix

import (
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// storeFactory is the engine's quickfix.MessageStoreFactory.
type storeFactory struct{ *engine }

func (f storeFactory) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	unused, err := quickfix.NewMemoryStoreFactory().Create(id)
	return store{MessageStore: unused, session: f.session(id)}, err
}

// store is the quickfix.MessageStore of one session. It lets the engine read and advance the inbox's sequence number,
// and passes the messages that the engine sends to the sender.
type store struct {
	// MessageStore stays empty, and supplies the methods that do not matter here: the sender numbers and resends the
	// outgoing messages, and sessions have no schedule.
	quickfix.MessageStore
	*session
}

func (s store) NextTargetMsgSeqNum() int { return s.inbox.expectedSequence() }

func (s store) IncrNextTargetMsgSeqNum() error {
	return s.SetNextTargetMsgSeqNum(s.inbox.expectedSequence() + 1)
}

func (s store) SetNextTargetMsgSeqNum(next int) error {
	s.inbox.advance(next)
	return nil
}

// Reset restarts the incoming sequence. The engine's Logon, which follows, resets the outgoing one and the journal.
func (s store) Reset() error {
	s.inbox.restore(1)
	return nil
}

// SaveMessageAndIncrNextSenderMsgSeqNum passes one of the engine's messages to the sender, which gives it its real
// header. Messages are taken from here and not from the engine's socket, because the engine saves each one as it makes
// it, and may write it only later.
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
	if rejectsHeartbeatPrompt(m) {
		m = outgoing{msgType: enum.MsgType_HEARTBEAT}
	}
	c.trackHeartbeat(m.msgType)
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
