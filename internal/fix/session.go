package fix

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

// session is the gateway's side of one venue's FIX session, across all its connections.
// The engine calls it from one goroutine, which owns every field that is not atomic or a channel, except while the lane is open.
type session struct {
	events
	config *Config
	engine *engine
	store  store

	link atomic.Pointer[link] // nil while the venue is not connected
	slot chan struct{}        // full while it is

	loggedOn      bool
	body, message []byte // scratch
}

func newSession(venue market.VenueID, config *Config) (*session, error) {
	s := &session{
		events: events{config.Log.With().Str("venue", string(venue)).Logger()},
		config: config,
		store:  store{venue: venue, journal: config.Journal},
		slot:   make(chan struct{}, 1),
	}
	return s, s.store.load()
}

// attach makes l the session's connection, unless it has another.
func (s *session) attach(l *link) bool {
	select {
	case s.slot <- struct{}{}:
		s.link.Store(l)
		return true
	case <-time.After(takeoverTimeout):
		return false
	}
}

func (s *session) detach() {
	s.link.Store(nil)
	<-s.slot
}

func (s *session) onLogon() {
	s.log.Info().Msg("logged on")
	s.announce(true)
	if l := s.link.Load(); l != nil {
		l.markLoggedOn()
	}
}

func (s *session) onLogout() {
	s.store.lane.close()
	var cause *string
	if l := s.link.Load(); l != nil {
		cause = l.farewell.Load()
	}
	if cause != nil {
		s.log.Warn().Str("cause", *cause).Msg("disconnecting the venue")
		s.send(fixwire.Append(s.header(enum.MsgType_LOGOUT), tag.Text, *cause), false)
	}
	s.log.Info().Msg("logged out")
	s.announce(false)
}

func (s *session) announce(loggedOn bool) {
	// The engine also reports a logout when a Logon fails.
	if s.loggedOn != loggedOn && s.config.OnSession != nil {
		s.config.OnSession(s.store.venue, loggedOn)
	}
	s.loggedOn = loggedOn
}

// OnIncoming sees each message just before the engine handles it.
func (s *session) OnIncoming(message []byte) {
	e, expected := readEnvelope(message), s.store.NextTargetMsgSeqNum()
	s.store.inSequence, s.store.offerTo = e.sequence == expected, nil
	l := s.link.Load()
	if l == nil {
		return
	}
	if e.msgType == enum.MsgType_LOGON {
		seconds, _ := fixwire.Number(fixwire.Find(message, tag.HeartBtInt))
		l.heartbeat = time.Duration(seconds) * time.Second
	}

	switch action := l.gap.see(e.sequence, expected, len(message), e.resent); {
	case e.isTooLow(expected) && e.msgType != enum.MsgType_LOGON:
		l.closing.Store(true)
	case action == giveUp:
		l.interrupt(fmt.Sprintf("too many messages wait for sequence number %d; log on again and resend", expected))
	case action == askAgain && !l.closing.Load():
		body := fixwire.AppendInt(s.header(enum.MsgType_RESEND_REQUEST), tag.BeginSeqNo, expected)
		s.send(fixwire.AppendInt(body, tag.EndSeqNo, 0), false)
	}
	offer := s.loggedOn && e.msgType == enum.MsgType_TRADE_CAPTURE_REPORT && s.store.inSequence && !l.gap.isOpen()
	if l.consumed.Add(1); offer {
		s.store.offerTo = l
	} else {
		l.nudge()
	}
}

// OnOutgoing takes each message that the engine sends, after the store has journalled it.
func (s *session) OnOutgoing(message []byte) {
	l := s.link.Load()
	if l == nil {
		return
	}
	switch msgType := enum.MsgType(fixwire.Find(message, tag.MsgType)); msgType {
	case enum.MsgType_LOGOUT:
		l.closing.Store(true)
		fallthrough
	case enum.MsgType_REJECT, enum.MsgType_BUSINESS_MESSAGE_REJECT:
		s.logText("told the venue", message)
	}
	l.outbox.put(message)
}

func (s *session) logText(what string, message []byte) {
	if text := fixwire.Find(message, tag.Text); text != nil {
		s.log.Warn().Bytes("type", fixwire.Find(message, tag.MsgType)).Bytes("text", text).Msg(what)
	}
}

func (s *session) fromAdmin(m *quickfix.Message) quickfix.MessageRejectError {
	s.logText("the venue said", m.Bytes())
	return flawIn(m.Bytes()).rejection()
}

func (s *session) fromApp(m *quickfix.Message) quickfix.MessageRejectError {
	message := m.Bytes()
	switch enum.MsgType(fixwire.Find(message, tag.MsgType)) {
	case enum.MsgType_TRADE_CAPTURE_REPORT:
		return s.answer(message).rejection()
	case enum.MsgType_BUSINESS_MESSAGE_REJECT:
		s.logText("the venue said", message)
		return nil // to reject a rejection could go on for ever
	}
	return quickfix.UnsupportedMessageType()
}

// answer decides the report that is next in the sequence, and acknowledges it. If it has a flaw, nothing is done.
func (s *session) answer(message []byte) *flaw {
	report, unsupported, flaw := decodeReport(message)
	if flaw != nil {
		return flaw
	}
	report.Venue = s.store.venue
	decision := unsupported
	if unsupported.Accepted() {
		decision = s.config.Decide(report)
	}
	s.send(appendAck(s.header(enum.MsgType_TRADE_CAPTURE_REPORT_ACK), &report, decision), true)
	return nil
}

func (s *session) header(msgType enum.MsgType) []byte {
	h := fixwire.Header{Type: string(msgType), Sender: s.config.CompID, Target: string(s.store.venue), Sequence: s.store.nextSent}
	return h.Append(s.body[:0])
}

// send journals a message and puts it in the outbox, without going through the engine, whose send
// queue has no bound and spins while it waits. The order holds because the engine is not sending meanwhile.
//
// If the message answers the one at hand, that one is journalled as received, ahead of the engine's
// own count. A restart then never asks again for a report whose answer has left.
func (s *session) send(body []byte, answers bool) {
	s.body, s.message = body, fixwire.Frame(s.message[:0], body)
	_ = s.store.SaveMessageAndIncrNextSenderMsgSeqNum(s.store.nextSent, s.message) // it cannot fail
	if answers {
		s.store.journalExpected(s.store.expected + 1)
	}
	if l := s.link.Load(); l != nil {
		l.outbox.put(s.message)
	}
}
