package fix

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the gateway of the simulation that sim_test.go describes.

// simNode is one run of the gateway's process, from its start until it stops or loses power.
type simNode struct {
	*simulation
	journal   *persistence.Journal
	core      riskcore.View // The simulation has one goroutine, so it may keep the view.
	sequencer *sequencer.Sequencer
	engines   map[market.VenueID]*simEngine
}

// startNode recovers a gateway from the disk, and restores each venue's session.
func (s *simulation) startNode() *simNode {
	journal, err := persistence.OpenOn(s.disk.FS, simData, zerolog.Nop())
	check(err)
	if names, _ := s.disk.List(simData + "/snapshots"); len(names) > 0 {
		s.eventCounts["restart from a snapshot"]++
	}

	n := &simNode{simulation: s, journal: journal, engines: map[market.VenueID]*simEngine{}}
	noonInBogota := s.Market.Settings.BusinessDate.Time().Add(17 * time.Hour)
	n.sequencer, err = sequencer.Open(sequencer.Config{
		Journal: journal,
		Seed:    func() (*market.Market, error) { return s.Market, nil },
		Clock:   func() time.Time { return noonInBogota },
		Observe: s.observe,
	})
	check(err)
	check(n.sequencer.Read(func(view riskcore.View) { n.core = view }))
	config := &Config{CompID: DefaultCompID, Journal: journal.Sessions(), Decide: n.sequencer.Decide}
	for _, v := range s.venues {
		restored := newSession(v.id, config)
		check(restored.restore())
		n.engines[v.id] = &simEngine{session: restored}
	}
	return n
}

// observe counts the reports that arrive after their day's close, and those that are decided a second time because a
// power loss took the first decision.
func (s *simulation) observe(view riskcore.View, r riskcore.Report, o riskcore.Outcome, _, _ time.Duration) {
	if r.TradeDate <= view.Market().LastClosed {
		if o.Repeat {
			s.count("repeated after its close")
		} else {
			s.count("first sent after its close")
		}
	}
	if !o.Repeat {
		v := s.venue(r.Venue)
		if v.decided[r.ID] {
			s.count("decision lost before its ack")
		}
		v.decided[r.ID] = true
	}
}

// receive passes up to count of a venue's messages through the frontend.
func (n *simNode) receive(v *simVenue, count int) {
	e := n.engines[v.id]
	for ; count > 0 && len(v.outbound) > 0; count-- {
		body := v.outbound[0]
		v.outbound = v.outbound[1:]
		c := e.connection.Load()
		if c == nil {
			n.logOn(v, body)
			continue
		}
		// A real connection waits a moment for a busy core, and then reads on. Pretend that this wait is over.
		c.stalledAt = e.inbox.answeredCount()
		handled := e.handled
		received := e.inbox.received
		c.handleMessage(body, []byte(c.version.BeginString()))
		if c.isEnding() {
			violated("the gateway ended the session of %s: %s", v.id, c.logoutText)
		}
		if e.handled == handled && e.inbox.received > received {
			n.count("took the fast path")
		} else if !e.inbox.isEmpty() {
			n.count("served while the core was busy")
		}
	}
}

// logOn handles a connection's first message as the frontend does.
func (n *simNode) logOn(v *simVenue, logon []byte) {
	e := n.engines[v.id]
	reader := fixwire.NewReader(bytes.NewReader(v.version.Frame(nil, logon)))
	logon, err := reader.Next()
	check(err)
	socket, _ := net.Pipe()
	c := newConnection(context.Background(), e.session, v.version, socket, socket, reader)
	c.engine = e
	if refused := c.checkLogon(logon); refused != nil {
		n.count("logon refused", v.id, refused.Cause)
		n.simulation.disconnect(v)
		return
	}
	for c.current.flag(tag.ResetSeqNumFlag) && !e.inbox.isEmpty() {
		n.decide(v, 1)
	}
	e.connection.Store(c)
	e.asked = false
	e.sender.setVersionAndRoute(v.version, nil)
	if text := c.checkLogonSequences(); text != "" {
		violated("the Logon of %s was refused: %s", v.id, text)
	}
	c.logOn()
}

// decide answers up to count of a venue's reports, as session.answerReports does.
func (n *simNode) decide(v *simVenue, count int) {
	e := n.engines[v.id]
	for ; count > 0 && !e.inbox.isEmpty(); count-- {
		if len(e.taken) == 0 {
			e.taken = e.inbox.take()
		}
		e.answer(&e.taken[0])
		e.taken = e.taken[1:]
	}
}

// flush sends what is in a connection's outbox, as one round of outbox.deliver does.
func (n *simNode) flush(v *simVenue) {
	c := n.engines[v.id].connection.Load()
	if c == nil || len(c.outbox.waiting) == 0 {
		return
	}
	var journal Journal = n.journal.Sessions()
	if n.sendsBeforeSync {
		journal = forgetsToSync{journal}
		defer func() { check(n.journal.Sync()) }()
	}
	c.outbox.take()
	check(c.outbox.flush(simWire{to: v}, journal))
}

// forgetsToSync is a journal with the fault that sendsBeforeSync plants.
type forgetsToSync struct{ Journal }

func (forgetsToSync) Sync() error { return nil }

// simWire carries bytes to a venue, while there is power.
type simWire struct {
	net.Conn // The outbox calls only the methods below.
	to       *simVenue
}

func (simWire) SetWriteDeadline(time.Time) error { return nil }

func (wire simWire) Write(p []byte) (int, error) {
	reader := fixwire.NewReader(bytes.NewReader(p))
	for body, err := reader.Next(); err == nil && !wire.to.disk.isDown(); body, err = reader.Next() {
		wire.to.inbound = append(wire.to.inbound, bytes.Clone(body))
	}
	return len(p), nil
}

func (n *simNode) disconnect(v *simVenue) {
	e := n.engines[v.id]
	e.sender.disconnect()
	e.connection.Store(nil)
}

// simEngine stands in for quickfixgo and the connection to it. It makes the same calls on the session and its store, in
// the same order. It keeps no message that is ahead of a gap, and leaves those to the resend.
type simEngine struct {
	*session
	engineClient // The simulation calls no method but handle.

	asked   bool           // whether it has sent a ResendRequest for the present gap
	handled int            // how many messages it has been given
	taken   []queuedReport // out of the inbox, and not yet answered
}

// handle does what quickfixgo would with a message: it answers a Logon, and then checks and counts the sequence number.
func (e *simEngine) handle(m *envelope) {
	e.handled++
	store := store{session: e.session}
	if m.msgType == enum.MsgType_LOGON {
		reply := "98=0\x01108=30\x01"
		if m.flag(tag.ResetSeqNumFlag) {
			check(store.Reset())
			reply += "141=Y\x01"
		}
		e.sendMessage(enum.MsgType_LOGON, reply)
	}

	switch expected := store.NextTargetMsgSeqNum(); {
	case m.sequence < expected:
		violated("the engine of %s was given number %d when it expected %d", e.venue, m.sequence, expected)
	case m.sequence > expected:
		if !e.asked {
			e.sendMessage(enum.MsgType_RESEND_REQUEST, fmt.Sprintf("7=%d\x0116=0\x01", expected))
			e.asked = true
		}
	case m.msgType == enum.MsgType_SEQUENCE_RESET:
		e.asked = false
		check(store.SetNextTargetMsgSeqNum(m.number(tag.NewSeqNo)))
	default:
		e.asked = false
		if m.msgType == enum.MsgType_TRADE_CAPTURE_REPORT {
			e.inbox.put(m)
		}
		check(store.IncrNextTargetMsgSeqNum())
	}
}

// sendMessage sends a session message through the store, as quickfixgo does.
func (e *simEngine) sendMessage(msgType enum.MsgType, fields string) {
	header := fixwire.Header{Type: string(msgType), Sender: DefaultCompID, Target: string(e.venue), Sequence: 1}
	message := fixwire.FIX44.Frame(nil, append(header.Append(nil), fields...))
	check(store{session: e.session}.SaveMessageAndIncrNextSenderMsgSeqNum(1, message))
}

// asResent returns an application message marked as a duplicate, and a session message as a gap fill.
func asResent(m venue.Message) []byte {
	if t := m.Type(); t != enum.MsgType_TRADE_CAPTURE_REPORT && t != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		sequence := numberIn(m, tag.MsgSeqNum)
		header := fixwire.Header{
			Type: string(enum.MsgType_SEQUENCE_RESET), Sender: m.Get(tag.SenderCompID),
			Target: m.Get(tag.TargetCompID), Sequence: sequence,
		}
		m = fmt.Appendf(header.Append(nil), "123=Y\x0136=%d\x01", sequence+1)
	}
	return appendPossDup(bytes.Clone(m))
}

// numberIn returns the value of a numeric field.
func numberIn(m venue.Message, t quickfix.Tag) int {
	n, _ := fixwire.Number(m.Get(t))
	return n
}
