package fix

import (
	"encoding/base64"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// application is the engine's quickfix.Application. None of its methods waits for the core.
type application struct{ *engine }

func (application) OnCreate(quickfix.SessionID)                       {}
func (application) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (application) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (a application) OnLogon(id quickfix.SessionID) {
	s := a.session(id)
	if c := s.connection.Load(); c != nil && !c.loggedOn.Swap(true) {
		s.reportLoggedOn(true)
	}
}

func (a application) OnLogout(id quickfix.SessionID) { a.session(id).reportLoggedOn(false) }

func (application) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

// FromApp receives an application message that is next in the sequence. The engine counts the message afterwards.
func (a application) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	s := a.session(id)
	body, _ := base64.StdEncoding.AppendDecode(nil, fixwire.Find(m.Bytes(), wholeBodyTag))
	var e envelope
	e.read(body, s.connection.Load().version)
	switch e.msgType {
	case enum.MsgType_TRADE_CAPTURE_REPORT:
		s.inbox.put(&e)
	case enum.MsgType_BUSINESS_MESSAGE_REJECT: // Rejecting a rejection could go on for ever.
	default:
		s.sender.send(newBusinessReject(&e))
	}
	return nil
}

// logFactory is the engine's quickfix.LogFactory.
type logFactory struct{ *engine }

func (f logFactory) Create() (quickfix.Log, error) { return engineLog{log: f.log}, nil }

func (f logFactory) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	s := f.session(id)
	return engineLog{s.log, s}, nil
}

// engineLog is a quickfix.Log that writes the engine's events at debug level, and does not write its messages.
type engineLog struct {
	log     zerolog.Logger
	session *session // nil in the engine's global log, which is given only events
}

func (l engineLog) OnEvent(text string) { l.log.Debug().Msg(text) }

func (l engineLog) OnEventf(format string, args ...any) { l.log.Debug().Msgf(format, args...) }

func (engineLog) OnOutgoing([]byte) {}

// OnIncoming is called just before the engine handles a message. No other callback sees every message, so this is how
// a connection learns of the engine's progress.
func (l engineLog) OnIncoming(message []byte) {
	if c := l.session.connection.Load(); c != nil {
		c.engine.onIncoming(message)
	}
}
