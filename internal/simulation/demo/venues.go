package demo

import (
	"fmt"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// venues sends reports through a quickfixgo initiator that has a session for each venue. It is also the initiator's
// quickfix.Application.
type venues struct {
	initiator *quickfix.Initiator
	passwords map[market.VenueID]string
	sessions  map[market.VenueID]quickfix.SessionID
	loggedOn  sync.Map  // the set of the quickfix.SessionIDs that are logged on
	answers   chan bool // whether the report was accepted; only one is sent at a time
}

// connectVenues logs each venue on. The initiator tries the addresses in turn, so it finds a cluster's leader.
func connectVenues(addresses []string, passwords map[market.VenueID]string) (_ *venues, err error) {
	v := &venues{passwords: passwords, sessions: map[market.VenueID]quickfix.SessionID{}, answers: make(chan bool, 1)}
	settings := quickfix.NewSettings()
	global := settings.GlobalSettings()
	global.Set(config.BeginString, quickfix.BeginStringFIX44)
	global.Set(config.TargetCompID, fix.DefaultCompID)
	for i, address := range addresses {
		host, port, _ := net.SplitHostPort(address)
		suffix := "" // The settings are SocketConnectHost, SocketConnectHost1, and so on.
		if i > 0 {
			suffix = strconv.Itoa(i)
		}
		global.Set(config.SocketConnectHost+suffix, host)
		global.Set(config.SocketConnectPort+suffix, port)
	}
	global.Set(config.ReconnectInterval, "100ms")
	global.Set(config.HeartBtInt, "30")
	for id := range passwords {
		session := quickfix.NewSessionSettings()
		session.Set(config.SenderCompID, string(id))
		if v.sessions[id], err = settings.AddSession(session); err != nil {
			return nil, err
		}
	}
	store := quickfix.NewMemoryStoreFactory()
	v.initiator, err = quickfix.NewInitiator(v, store, settings, quickfix.NewNullLogFactory())
	if err != nil {
		return nil, err
	}
	if err := v.initiator.Start(); err != nil {
		return nil, err
	}
	if err := v.awaitLogons(); err != nil {
		v.initiator.Stop()
		return nil, err
	}
	return v, nil
}

func (v *venues) awaitLogons() error {
	return await("the simulated venues could not log on", func() bool {
		for _, id := range v.sessions {
			if _, isOn := v.loggedOn.Load(id); !isOn {
				return false
			}
		}
		return true
	})
}

// report sends a report and waits for its answer.
func (v *venues) report(r *riskcore.Report) (accepted bool, err error) {
	// quickfixgo would queue a report while logged out and later send it as a resend, which mangles repeating groups.
	if err := v.awaitLogons(); err != nil {
		return false, err
	}
	if err := quickfix.SendToTarget(newReportMessage(r), v.sessions[r.Venue]); err != nil {
		return false, err
	}
	select {
	case accepted = <-v.answers:
		return accepted, nil
	case <-time.After(venue.Timeout):
		return false, fmt.Errorf("%s got no answer to report %s", r.Venue, r.ID)
	}
}

// newReportMessage builds a TradeCaptureReport. It copies the fields that package venue writes, and puts those of the
// legs and the sides in repeating groups.
func newReportMessage(r *riskcore.Report) *quickfix.Message {
	m := quickfix.NewMessage()
	m.Header.SetString(tag.MsgType, string(enum.MsgType_TRADE_CAPTURE_REPORT))
	sides := quickfix.NewRepeatingGroup(tag.NoSides, quickfix.GroupTemplate{
		quickfix.GroupElement(tag.Side), quickfix.GroupElement(tag.OrderID), quickfix.GroupElement(tag.Account),
	})
	legs := quickfix.NewRepeatingGroup(tag.NoLegs, quickfix.GroupTemplate{
		quickfix.GroupElement(tag.LegSymbol), quickfix.GroupElement(tag.LegSide),
		quickfix.GroupElement(tag.LegQty), quickfix.GroupElement(tag.LegLastPx),
	})
	fields := &m.Body.FieldMap
	for t, value := range fixwire.Fields(venue.AppendReport(nil, fixwire.FIX44, r)) {
		switch t {
		case tag.LegSymbol:
			fields = &legs.Add().FieldMap
		case tag.TransactTime: // It is the first field after the legs.
			fields = &m.Body.FieldMap
		case tag.Side:
			fields = &sides.Add().FieldMap
		}
		fields.SetBytes(t, value)
	}
	m.Body.SetGroup(sides)
	if r.IsSpread() {
		m.Body.SetGroup(legs)
	}
	return m
}

func (v *venues) OnCreate(quickfix.SessionID)                       {}
func (v *venues) OnLogon(id quickfix.SessionID)                     { v.loggedOn.Store(id, true) }
func (v *venues) OnLogout(id quickfix.SessionID)                    { v.loggedOn.Delete(id) }
func (v *venues) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (v *venues) ToAdmin(m *quickfix.Message, id quickfix.SessionID) {
	if m.IsMsgTypeOf(string(enum.MsgType_LOGON)) {
		m.Body.SetString(tag.Username, id.SenderCompID)
		m.Body.SetString(tag.Password, v.passwords[market.VenueID(id.SenderCompID)])
	}
}

func (v *venues) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (v *venues) FromApp(ack *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	select {
	case v.answers <- venue.Message(ack.Bytes()).Accepted():
	default: // A session's goroutine must not wait for the demo.
	}
	return nil
}
