package fix

import (
	"sync"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// sender is the outgoing half of a session. Every message to the venue gets its number here, goes into the
// journal, and then into the outbox of the connection that is logged on. With no such connection it stays
// in the journal until the venue asks for it.
//
// It is safe for concurrent use. Its methods wait while the outbox is full, and during a resend.
type sender struct {
	venue   riskcore.VenueID
	compID  string
	journal Journal
	log     zerolog.Logger

	mu            sync.Mutex
	next          int
	version       fixwire.Version // of the last Logon
	route         []byte          // the header fields that echo the last Logon's
	outbox        *outbox         // set from the gateway's Logon until its Logout, and otherwise nil
	body, message []byte          // buffers that each message reuses
}

// restore sets the sequence number of the next message.
func (s *sender) restore(next int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.next = next
}

// nextSequence returns the number that the next message will have.
func (s *sender) nextSequence() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.next
}

// setVersionAndRoute sets the version and the default route of all later messages. Both come from the venue's Logon.
func (s *sender) setVersionAndRoute(version fixwire.Version, route []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.version = version
	s.route = route
}

// send numbers a message, journals it, and queues it if the venue is logged on.
func (s *sender) send(m outgoing) { s.sendWithHook(m, func() {}) }

// sendWithHook is like send, but calls hook after the message is journalled and before it is queued. Whatever hook adds
// to the journal is therefore durable by the time that the venue has the message.
func (s *sender) sendWithHook(m outgoing, hook func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	message := s.record(m)
	hook()
	if s.outbox != nil {
		s.outbox.put(message)
	}
}

// sendIfLoggedOn sends a message only if the connection with the given outbox is the one that is logged on.
func (s *sender) sendIfLoggedOn(o *outbox, m outgoing) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.outbox == o {
		o.put(s.record(m))
	}
}

// sendLogon sends a Logon through an outbox, which all later messages then use. It returns the Logon's sequence number.
// A Logon with ResetSeqNumFlag(141) starts the journal's sequences again at 1.
func (s *sender) sendLogon(o *outbox, fields []byte) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if string(fixwire.Find(fields, tag.ResetSeqNumFlag)) == "Y" {
		s.journal.AppendReset(s.venue)
		s.next = 1
	}
	o.put(s.record(outgoing{msgType: enum.MsgType_LOGON, fields: fields}))
	s.outbox = o
	return s.next - 1
}

// sendLogout sends a Logout as the last message through an outbox.
func (s *sender) sendLogout(o *outbox, m outgoing) {
	s.mu.Lock()
	defer s.mu.Unlock()
	o.put(s.record(m))
	s.outbox = nil
}

// disconnect stops using the outbox. Later messages only go to the journal, from which they can be resent.
func (s *sender) disconnect() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outbox = nil
}

// record gives a message the next sequence number and journals it. It returns the whole message, which is valid until
// the next one is framed.
func (s *sender) record(m outgoing) []byte {
	s.journal.AppendSent(s.venue, s.next, s.frame(m, s.next))
	s.next++
	if m.msgType != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		logText(s.log, "told the venue", m.msgType, m.fields)
	}
	return s.message
}

// frame returns a message with its header and trailer. The bytes are valid until the next call.
func (s *sender) frame(m outgoing, sequence int) []byte {
	route := m.route
	if len(route) == 0 {
		route = s.route
	}
	header := fixwire.Header{Type: string(m.msgType), Sender: s.compID, Target: string(s.venue), Sequence: sequence}
	s.body = append(header.Append(s.body[:0]), route...)
	s.body = append(s.body, m.fields...)
	s.message = s.version.Frame(s.message[:0], s.body)
	return s.message
}

// logText logs the Text(58) of a message, if it has one.
func logText(log zerolog.Logger, what string, msgType enum.MsgType, fields []byte) {
	if text := fixwire.Find(fields, tag.Text); text != nil {
		text = text[:min(len(text), 2*fixwire.MaxValueBytes)]
		log.Warn().Str("type", string(msgType)).Bytes("text", text).Msg(what)
	}
}
