package fix

import (
	"fmt"
	"slices"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the venues of the simulation that sim_test.go describes.

// simVenue is a venue with a perfect memory, and an engine that counts any Logout as its next message, as QuickFIX
// does.
type simVenue struct {
	*simulation
	id      market.VenueID
	version fixwire.Version

	reports []riskcore.Report
	acks    map[riskcore.ReportID]answer
	decided map[riskcore.ReportID]bool // by any run of the gateway, whether or not the ack arrived

	connected         bool
	asked             bool            // it has asked for a resend, and the gap is still open
	resetting         bool            // it has asked for a reset, and has had no Logon in answer yet
	sent              []venue.Message // by sequence number, from 1
	expected          int             // the next sequence number from the gateway
	outbound, inbound []venue.Message // on the wire
}

// answer is what an ack says.
type answer struct{ registration, rejection string }

func newSimVenue(s *simulation, id market.VenueID) *simVenue {
	return &simVenue{
		simulation: s,
		id:         id,
		version:    fixwire.Version(s.random.IntN(2)),
		acks:       map[riskcore.ReportID]answer{},
		decided:    map[riskcore.ReportID]bool{},
		expected:   1,
	}
}

func (s *simulation) venue(id market.VenueID) *simVenue {
	return s.venues[slices.IndexFunc(s.venues, func(v *simVenue) bool { return v.id == id })]
}

// sendMessage gives a message its number. If there is no connection it waits for the gateway to ask for it.
func (v *simVenue) sendMessage(msgType enum.MsgType, fields []byte) {
	header := fixwire.Header{
		Type: string(msgType), Sender: string(v.id), Target: DefaultCompID, Sequence: len(v.sent) + 1,
	}
	m := append(header.Append(nil), fields...)
	v.sent = append(v.sent, m)
	if v.connected {
		v.outbound = append(v.outbound, m)
	}
}

// send sends a report under the next sequence number.
func (v *simVenue) send(r *riskcore.Report) {
	v.sendMessage(enum.MsgType_TRADE_CAPTURE_REPORT, venue.AppendReport(nil, v.version, r))
}

// connect sends a Logon. A mistaken one has a field that the gateway refuses it for.
func (v *simVenue) connect(mistaken bool) {
	if v.connected {
		return
	}
	v.connected = true
	v.asked = false
	logon := "98=0\x01108=30\x01"
	if mistaken {
		logon = "98=0\x01108=0\x01"
	}
	if v.version == fixwire.FIX50SP2 {
		logon += "1137=9\x01"
	}
	v.resetting = v.resetting || v.random.IntN(10) == 0
	if !v.resetting {
		// Told what the venue expects, the gateway must resend without being asked.
		v.asked = v.random.IntN(3) == 0
		if v.asked {
			v.count("logon with 789", v.id)
			logon += fmt.Sprintf("789=%d\x01", v.expected)
		}
		v.sendMessage(enum.MsgType_LOGON, []byte(logon))
		return
	}
	// A reset gives up the protocol's recovery, so the venue itself sends again whatever has no answer.
	v.count("sequence reset", v.id)
	v.sent = nil
	v.expected = 1
	v.sendMessage(enum.MsgType_LOGON, []byte(logon+"141=Y\x01"))
	for i := range v.reports {
		if _, answered := v.acks[v.reports[i].ID]; !answered {
			v.send(&v.reports[i])
		}
	}
}

// report sends one of the worked case's trades under a new id, now and then as a spread, an annulment or a correction.
func (v *simVenue) report() {
	r := v.anyTrade()
	r.ID = riskcore.ReportID(fmt.Sprint("T", len(v.reports)))
	r.Action = riskcore.Register
	r.Ref = ""
	r.TradeDate = v.today
	if v.random.IntN(5) == 0 {
		r.Legs = v.legsFrom(r)
	}
	if x := v.random.IntN(10); x < 2 && len(v.reports) > 0 {
		r.Action = riskcore.Annul + riskcore.Action(x) // Annul or Correct
		r.Ref = v.reports[v.random.IntN(len(v.reports))].ID
	}
	v.reports = append(v.reports, r)
	v.send(&r)
}

// legsFrom returns a spread of a trade against another of the venue's.
func (v *simVenue) legsFrom(r riskcore.Report) (legs []riskcore.Leg) {
	for _, trade := range []riskcore.Report{r, v.anyTrade()} {
		legs = append(legs, riskcore.Leg{
			Symbol: trade.Symbol, Maturity: trade.Maturity, EndDate: trade.EndDate, Strike: trade.Strike,
			Quantity: trade.Quantity, Price: trade.Price, Sold: len(legs) > 0,
		})
	}
	return legs
}

// anyTrade returns one of the venue's trades in the worked case.
func (v *simVenue) anyTrade() riskcore.Report {
	for {
		if r := v.Reports[v.random.IntN(len(v.Reports))]; r.Venue == v.id {
			return r
		}
	}
}

// repeat sends one of the venue's earlier reports again, under a new sequence number.
func (v *simVenue) repeat() {
	if len(v.reports) > 0 {
		v.count("report repeated")
		v.send(&v.reports[v.random.IntN(len(v.reports))])
	}
}

func (v *simVenue) heartbeat() { v.sendMessage(enum.MsgType_HEARTBEAT, nil) }

// loseAMessage drops the next message on the wire, as a wrong checksum would.
func (v *simVenue) loseAMessage() {
	if len(v.outbound) > 0 && v.outbound[0].Type() != enum.MsgType_LOGON {
		v.outbound = v.outbound[1:]
	}
}

// receive handles up to count of the messages that are on their way to the venue.
func (v *simVenue) receive(count int) {
	for ; count > 0 && len(v.inbound) > 0; count-- {
		m := v.inbound[0]
		v.inbound = v.inbound[1:]
		v.handle(m)
	}
}

// handle acts on a message from the gateway, and then on its sequence number.
func (v *simVenue) handle(m venue.Message) {
	sequence := numberIn(m, tag.MsgSeqNum)
	resent := m.Get(tag.PossDupFlag) == "Y"
	v.count("message", v.id, m.Type(), sequence)
	switch m.Type() {
	case enum.MsgType_LOGON:
		v.resetting = false
	case enum.MsgType_TRADE_CAPTURE_REPORT_ACK:
		v.recordAck(m, resent)
	case enum.MsgType_RESEND_REQUEST:
		for _, again := range v.sent[numberIn(m, tag.BeginSeqNo)-1:] {
			v.outbound = append(v.outbound, asResent(again))
			if again.Type() == enum.MsgType_TRADE_CAPTURE_REPORT {
				v.count("report resent")
			}
		}
	}

	switch {
	case m.Type() == enum.MsgType_LOGOUT:
		v.expected++
	case m.Type() == enum.MsgType_SEQUENCE_RESET && sequence <= v.expected:
		v.expected = max(v.expected, numberIn(m, tag.NewSeqNo))
		v.asked = false
	case sequence == v.expected:
		v.expected++
		v.asked = false
	case sequence > v.expected && !v.asked:
		v.sendMessage(enum.MsgType_RESEND_REQUEST, fmt.Appendf(nil, "7=%d\x0116=0\x01", v.expected))
		v.asked = true
	case sequence < v.expected && !resent:
		violated("%s was sent number %d a second time: %s", v.id, sequence, m)
	}
}

// recordAck stores the answer in an ack, which must agree with any earlier ack of the same report.
func (v *simVenue) recordAck(ack venue.Message, resent bool) {
	id := riskcore.ReportID(ack.Get(tag.TradeReportID))
	got := answer{registration: ack.Get(tag.SecondaryTradeReportID), rejection: ack.Get(tag.Text)}
	if first, ok := v.acks[id]; ok && first != got {
		violated("report %s of %s was answered %v, and then %v", id, v.id, first, got)
	}
	v.acks[id] = got
	events := map[string]string{"F": "accepted", "G": "corrected", "H": "annulled", "8": "rejected"}
	v.count(events[ack.Get(tag.ExecType)], v.id, id, got)
	i := slices.IndexFunc(v.reports, func(r riskcore.Report) bool { return r.ID == id })
	if v.reports[i].Legs != nil && ack.Accepted() {
		v.count("spread accepted")
	}
	if resent {
		v.count("ack resent")
	}
}
