package fix

import (
	"bytes"
	"fmt"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/fix/venue"
	"github.com/riskgate/riskgate/internal/gateway/sequencer"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/persistence"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// simNode is one life of the gateway's process.
type simNode struct {
	*world
	journal   *persistence.Journal
	core      *riskcore.Core
	sequencer *sequencer.Sequencer
	engines   map[market.VenueID]*simEngine
}

func (w *world) startNode() *simNode {
	journal, err := persistence.OpenOn(w.disk.FS, simData, zerolog.Nop())
	check(err)
	core, err := journal.Recover()
	check(err)
	if core == nil {
		core, err = riskcore.New(w.Market)
		check(err)
		check(journal.Seed(w.Market))
	}
	if names, _ := w.disk.List(simData + "/snapshots"); len(names) > 0 {
		w.met["restart from a snapshot"]++
	}

	n := &simNode{world: w, journal: journal, core: core, engines: map[market.VenueID]*simEngine{}}
	noon := w.Market.Settings.BusinessDate.Time().Add(17 * time.Hour)
	n.sequencer = sequencer.New(core, journal, func() time.Time { return noon }, func(r riskcore.Report, o riskcore.Outcome, _, _ time.Duration) {
		if r.TradeDate <= core.Market().LastClosed {
			w.note(map[bool]string{true: "repeated after its close", false: "first sent after its close"}[o.Repeat])
		}
		if v := w.venue(r.Venue); !o.Repeat {
			if v.decided[r.ID] {
				w.note("decision lost unheard")
			}
			v.decided[r.ID] = true
		}
	})
	config := &Config{CompID: DefaultCompID, Journal: journal, Decide: n.sequencer.Decide}
	for _, v := range w.venues {
		s, err := newSession(v.id, config)
		check(err)
		n.engines[v.id] = &simEngine{session: s}
	}
	return n
}

// receive takes up to count of a venue's messages through the guard's filter to its engine.
func (n *simNode) receive(v *simVenue, count int) {
	e := n.engines[v.id]
	for ; count > 0 && len(v.outbound) > 0; count-- {
		if e.link.Load() == nil {
			e.attach(newLink(nil, e.session))
			e.asked = false
		}
		body, err := filter(nil, v.outbound[0])
		check(err)
		v.outbound = v.outbound[1:]
		l, envelope := e.link.Load(), readEnvelope(body)
		if l.body = body; envelope.isPlainReport(e.session) && l.takeLane(envelope.sequence) {
			n.note("took the lane")
			continue
		}
		l.queue(envelope)
		e.handle(l.batch)
		l.batch = nil
	}
}

// release is one turn of the goroutine that empties a link's outbox.
func (n *simNode) release(v *simVenue) {
	l := n.engines[v.id].link.Load()
	if l == nil || len(l.outbox.waiting) == 0 {
		return
	}
	var journal Journal = n.journal
	if n.sendsBeforeSync {
		journal = forgetsToSync{journal}
		defer func() { check(n.journal.Sync()) }()
	}
	_, err := l.outbox.release(simWire{v}, journal)
	check(err)
}

type forgetsToSync struct{ Journal }

func (forgetsToSync) Sync() error { return nil }

// simWire carries bytes to a venue, while there is power.
type simWire struct{ to *simVenue }

func (w simWire) Write(p []byte) (int, error) {
	reader := fixwire.NewReader(bytes.NewReader(p))
	for body, err := reader.Next(); err == nil && !w.to.disk.isDown(); body, err = reader.Next() {
		w.to.inbound = append(w.to.inbound, bytes.Clone(body))
	}
	return len(p), nil
}

func (n *simNode) disconnect(v *simVenue) {
	if e := n.engines[v.id]; e.link.Load() != nil {
		e.detach()
	}
}

// simEngine stands in for quickfixgo. It makes the same calls on the session and its store, in the
// same order. It keeps no message that is ahead of a gap, and leaves those to the resend.
type simEngine struct {
	*session
	asked bool // for the messages of the present gap
}

func (e *simEngine) handle(raw []byte) {
	e.OnIncoming(raw)
	m := venue.Message(raw)
	switch m.Type() {
	case enum.MsgType_LOGON:
		reply := "98=0\x01108=30\x01"
		if m.Get(tag.ResetSeqNumFlag) == "Y" {
			check(e.store.Reset())
			reply += "141=Y\x01"
		}
		e.say(enum.MsgType_LOGON, reply)
		e.onLogon()
	case enum.MsgType_RESEND_REQUEST:
		e.resend(numberIn(m, tag.BeginSeqNo))
	}

	switch sequence, expected := numberIn(m, tag.MsgSeqNum), e.store.NextTargetMsgSeqNum(); {
	case sequence < expected:
		if m.Get(tag.PossDupFlag) != "Y" {
			violated("the gateway expects %d from %s, which has only got to %d", expected, e.store.venue, sequence)
		}
	case sequence > expected:
		if !e.asked {
			e.say(enum.MsgType_RESEND_REQUEST, fmt.Sprintf("7=%d\x0116=0\x01", expected))
			e.asked = true
		}
	default:
		e.asked = false
		e.take(m)
	}
}

// take handles the message that is next in the sequence.
func (e *simEngine) take(m venue.Message) {
	switch m.Type() {
	case enum.MsgType_SEQUENCE_RESET:
		check(e.store.SetNextTargetMsgSeqNum(numberIn(m, tag.NewSeqNo)))
		return
	case enum.MsgType_TRADE_CAPTURE_REPORT:
		parsed := quickfix.NewMessage()
		check(quickfix.ParseMessage(parsed, bytes.NewBuffer(m)))
		if rejection := e.fromApp(parsed); rejection != nil {
			violated("a good report was rejected: %v", rejection)
		}
	}
	check(e.store.IncrNextTargetMsgSeqNum())
}

func (e *simEngine) say(msgType enum.MsgType, fields string) {
	message := fixwire.Frame(nil, append(e.header(msgType), fields...))
	check(e.store.SaveMessageAndIncrNextSenderMsgSeqNum(e.store.NextSenderMsgSeqNum(), message))
	e.OnOutgoing(message)
}

func (e *simEngine) resend(first int) {
	check(e.store.IterateMessages(first, e.store.NextSenderMsgSeqNum()-1, func(stored []byte) error {
		body, err := fixwire.NewReader(bytes.NewReader(stored)).Next()
		e.OnOutgoing(fixwire.Frame(nil, asResent(body)))
		return err
	}))
}

// asResent returns an application message marked as a duplicate, and a session message as a gap fill.
func asResent(m venue.Message) []byte {
	if t := m.Type(); t != enum.MsgType_TRADE_CAPTURE_REPORT && t != enum.MsgType_TRADE_CAPTURE_REPORT_ACK {
		sequence := numberIn(m, tag.MsgSeqNum)
		header := fixwire.Header{Type: string(enum.MsgType_SEQUENCE_RESET), Sender: m.Get(tag.SenderCompID), Target: m.Get(tag.TargetCompID), Sequence: sequence}
		m = fmt.Appendf(header.Append(nil), "123=Y\x0136=%d\x01", sequence+1)
	}
	return fixwire.Append(bytes.Clone(m), tag.PossDupFlag, "Y")
}

func numberIn(m venue.Message, t quickfix.Tag) int {
	n, _ := fixwire.Number(m.Get(t))
	return n
}
