package fix

import (
	"encoding/base64"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// application is quickfix.Application. None of its methods waits for the core.
type application struct{ *engine }

func (application) OnCreate(quickfix.SessionID)                       {}
func (application) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (application) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (a application) OnLogon(id quickfix.SessionID) {
	s := a.session(id)
	if c := s.connection.Load(); c != nil && !c.loggedOn.Swap(true) {
		s.announce(true)
	}
}

func (a application) OnLogout(id quickfix.SessionID) { a.session(id).announce(false) }

func (application) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

// FromApp takes a message that is next in the sequence. The engine counts it afterwards.
func (a application) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	s := a.session(id)
	body, _ := base64.StdEncoding.AppendDecode(nil, fixwire.Find(m.Bytes(), wholeBodyTag))
	var e envelope
	e.read(body, s.connection.Load().version)
	switch e.msgType {
	case enum.MsgType_TRADE_CAPTURE_REPORT:
		s.inbox.put(&e)
	case enum.MsgType_BUSINESS_MESSAGE_REJECT: // To reject a rejection could go on for ever.
	default:
		s.sender.send(businessReject(&e))
	}
	return nil
}

// logFactory is quickfix.LogFactory. A session's log is the only place where the engine shows each message that it
// begins.
type logFactory struct{ *engine }

func (f logFactory) Create() (quickfix.Log, error) { return eventLog{f.log}, nil }

func (f logFactory) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	s := f.session(id)
	return sessionLog{eventLog{s.log}, s}, nil
}

// eventLog records the engine's remarks, and no messages.
type eventLog struct{ log zerolog.Logger }

func (eventLog) OnIncoming([]byte) {}
func (eventLog) OnOutgoing([]byte) {}

func (l eventLog) OnEvent(text string) { l.log.Debug().Msg(text) }

func (l eventLog) OnEventf(format string, args ...any) { l.log.Debug().Msgf(format, args...) }

type sessionLog struct {
	eventLog
	session *session
}

// OnIncoming sees each message just before the engine handles it.
func (l sessionLog) OnIncoming(message []byte) {
	if c := l.session.connection.Load(); c != nil {
		c.engine.noteTaken(message)
	}
}
