package demo

import (
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// venues is a quickfixgo initiator with a session for each venue, and its quickfix.Application.
type venues struct {
	initiator *quickfix.Initiator
	passwords map[market.VenueID]string
	sessions  map[market.VenueID]quickfix.SessionID
	loggedOn  chan struct{}
	answers   chan bool // whether the one report that is out was accepted
}

func connectVenues(address string, passwords map[market.VenueID]string) (*venues, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	v := &venues{passwords: passwords, sessions: map[market.VenueID]quickfix.SessionID{}, loggedOn: make(chan struct{}, len(passwords)), answers: make(chan bool, 1)}
	settings := quickfix.NewSettings()
	global := settings.GlobalSettings()
	global.Set(config.BeginString, quickfix.BeginStringFIX44)
	global.Set(config.TargetCompID, fix.DefaultCompID)
	global.Set(config.SocketConnectHost, host)
	global.Set(config.SocketConnectPort, port)
	global.Set(config.HeartBtInt, "30")
	for id := range passwords {
		session := quickfix.NewSessionSettings()
		session.Set(config.SenderCompID, string(id))
		if v.sessions[id], err = settings.AddSession(session); err != nil {
			return nil, err
		}
	}
	if v.initiator, err = quickfix.NewInitiator(v, quickfix.NewMemoryStoreFactory(), settings, quickfix.NewNullLogFactory()); err != nil {
		return nil, err
	}
	if err := v.initiator.Start(); err != nil {
		return nil, err
	}
	for range passwords {
		select {
		case <-v.loggedOn:
		case <-time.After(venue.Timeout):
			v.stop()
			return nil, errors.New("the simulated venues could not log on")
		}
	}
	return v, nil
}

func (v *venues) stop() { v.initiator.Stop() }

// report sends a report and waits for its answer.
func (v *venues) report(r *riskcore.Report) (accepted bool, err error) {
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

func newReportMessage(r *riskcore.Report) *quickfix.Message {
	m := quickfix.NewMessage()
	m.Header.SetString(tag.MsgType, string(enum.MsgType_TRADE_CAPTURE_REPORT))
	sides := quickfix.NewRepeatingGroup(tag.NoSides, quickfix.GroupTemplate{
		quickfix.GroupElement(tag.Side), quickfix.GroupElement(tag.OrderID), quickfix.GroupElement(tag.Account),
	})
	fields := &m.Body.FieldMap
	for t, value := range fixwire.Fields(venue.AppendReport(nil, r)) {
		if t == tag.Side {
			fields = &sides.Add().FieldMap
		}
		fields.SetBytes(t, value)
	}
	m.Body.SetGroup(sides)
	return m
}

func (v *venues) OnCreate(quickfix.SessionID)                       {}
func (v *venues) OnLogon(quickfix.SessionID)                        { offer(v.loggedOn, struct{}{}) }
func (v *venues) OnLogout(quickfix.SessionID)                       {}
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
	offer(v.answers, venue.Message(ack.Bytes()).Accepted())
	return nil
}

// offer sends on a channel if there is room: a session's goroutine must not wait for the demo.
func offer[T any](channel chan T, value T) {
	select {
	case channel <- value:
	default:
	}
}
