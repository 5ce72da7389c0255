package fix

import (
	"sync"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

// sender is the outgoing half of a session. Every message to the venue gets its number here, goes into the
// journal, and then into the outbox of the connection that is logged on. With no such connection it stays
// in the journal until the venue asks for it.
//
// It is safe for concurrent use. Its methods wait while the outbox is full, and during a resend.
type sender struct {
	venue   market.VenueID
	compID  string
	journal Journal
	log     zerolog.Logger

	mu      sync.Mutex
	next    int
	version fixwire.Version // of the last Logon
	route   []byte          // the header fields that echo the last Logon's
	outbox  *outbox         // nil outside the time from the gateway's Logon to its Logout
	body    []byte          // scratch
	message []byte          // scratch
}

// restore sets the next number to one that follows the journal's last.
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

// address sets the version and the route of all that follows, from a venue's Logon.
func (s *sender) address(version fixwire.Version, route []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.version = version
	s.route = route
}

// send numbers a message, journals it, and queues it if the venue is logged on.
func (s *sender) send(m outgoing) { s.sendAfter(m, func() {}) }

// sendAfter is send, and calls journalled before the message can leave. What that adds to the journal is
// therefore durable by the time that the venue has the message.
func (s *sender) sendAfter(m outgoing, journalled func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.record(m)
	journalled()
	if s.outbox != nil {
		s.outbox.put(s.message)
	}
}

// sendIfLoggedOn sends a message only if it would go through the given outbox.
func (s *sender) sendIfLoggedOn(o *outbox, m outgoing) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.outbox == o {
		s.record(m)
		o.put(s.message)
	}
}

// sendLogon sends a Logon through an outbox, and all later messages after it. It returns the Logon's number.
// A Logon with ResetSeqNumFlag(141) starts the journal's sequences again at 1.
func (s *sender) sendLogon(o *outbox, fields []byte) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if string(fixwire.Find(fields, tag.ResetSeqNumFlag)) == "Y" {
		s.journal.AppendReset(s.venue)
		s.next = 1
	}
	s.record(outgoing{msgType: enum.MsgType_LOGON, fields: fields})
	o.put(s.message)
	s.outbox = o
	return s.next - 1
}

// sendLogout sends a Logout through an outbox, and nothing after it.
func (s *sender) sendLogout(o *outbox, m outgoing) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.record(m)
	o.put(s.message)
	s.outbox = nil
}

// disconnect keeps later messages for a resend.
func (s *sender) disconnect() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outbox = nil
}

// record gives a message the next number, journals it, and leaves it in s.message.
func (s *sender) record(m outgoing) {
	s.frame(m, s.next)
	s.journal.AppendSent(s.venue, s.next, s.message)
	s.next++
	if m.msgType != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		logText(s.log, "told the venue", m.msgType, m.fields)
	}
}

// frame leaves a whole message in s.message.
func (s *sender) frame(m outgoing, sequence int) {
	route := m.route
	if len(route) == 0 {
		route = s.route
	}
	header := fixwire.Header{Type: string(m.msgType), Sender: s.compID, Target: string(s.venue), Sequence: sequence}
	s.body = append(append(header.Append(s.body[:0]), route...), m.fields...)
	s.message = s.version.Frame(s.message[:0], s.body)
}

// logText logs the Text(58) of a message, if it has one.
func logText(log zerolog.Logger, what string, msgType enum.MsgType, fields []byte) {
	if text := fixwire.Find(fields, tag.Text); text != nil {
		text = text[:min(len(text), 2*fixwire.MaxValueBytes)]
		log.Warn().Str("type", string(msgType)).Bytes("text", text).Msg(what)
	}
}
