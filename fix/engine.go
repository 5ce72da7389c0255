package fix

import (
	"errors"
	"net"
	"strconv"
	"sync"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/riskcore"
)

// engine runs quickfixgo for a set of sessions. It listens on a private loopback port, since quickfixgo cannot be
// handed a connection. Every session speaks FIX 4.4 to it, whose session protocol is the same as FIXT.1.1's.
type engine struct {
	acceptor *quickfix.Acceptor
	address  *net.TCPAddr
	sessions map[riskcore.VenueID]*session
	log      zerolog.Logger

	// dialled has the local addresses of the frontend's connections that the engine has yet to validate.
	dialled sync.Map
}

// registryMu is held for the moment in which an engine's sessions are in quickfixgo's process-wide registry.
var registryMu sync.Mutex

func startEngine(compID string, sessions map[riskcore.VenueID]*session, log zerolog.Logger) (*engine, error) {
	e := &engine{sessions: sessions, log: log}
	var err error
	// quickfixgo cannot say which port it got, so it is given one that was free a moment ago. Another process may
	// take that port first, so there are several tries.
	for range 5 {
		if e.address, err = freeLoopbackAddress(); err != nil {
			break
		}
		if err = e.create(compID); err != nil {
			break
		}
		if err = e.acceptor.Start(); err == nil {
			return e, nil
		}
	}
	return nil, err
}

func freeLoopbackAddress() (*net.TCPAddr, error) {
	probe, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return nil, err
	}
	return probe.Addr().(*net.TCPAddr), probe.Close()
}

// create sets up e.acceptor for e.address, and does not start it.
func (e *engine) create(compID string) error {
	settings := quickfix.NewSettings()
	global := settings.GlobalSettings()
	global.Set(config.BeginString, quickfix.BeginStringFIX44)
	global.Set(config.SenderCompID, compID)
	global.Set(config.SocketAcceptHost, e.address.IP.String())
	global.Set(config.SocketAcceptPort, strconv.Itoa(e.address.Port))
	global.Set(config.CheckLatency, "N") // The frontend checks the time.
	for venue := range e.sessions {
		session := quickfix.NewSessionSettings()
		session.Set(config.TargetCompID, string(venue))
		if _, err := settings.AddSession(session); err != nil {
			return err
		}
	}

	registryMu.Lock()
	defer registryMu.Unlock()
	var err error
	e.acceptor, err = quickfix.NewAcceptor(application{e}, storeFactory{e}, settings, logFactory{e})
	// Nothing here sends through the registry, and unregistering lets one process run several gateways.
	for id := range settings.SessionSettings() {
		_ = quickfix.UnregisterSession(id)
	}
	if err == nil {
		e.acceptor.SetConnectionValidator(e)
	}
	return err
}

// dial opens a connection that the engine will admit.
func (e *engine) dial() (*net.TCPConn, error) {
	conn, err := net.DialTCP("tcp", nil, e.address)
	if err != nil {
		return nil, err
	}
	e.dialled.Store(conn.LocalAddr().String(), true)
	return conn, nil
}

// Validate implements quickfix.ConnectionValidator. It admits only the connections that dial has opened.
func (e *engine) Validate(conn net.Conn, _ quickfix.SessionID) error {
	if _, ok := e.dialled.LoadAndDelete(conn.RemoteAddr().String()); !ok {
		return errors.New("this port is private to the gateway")
	}
	return nil
}

func (e *engine) session(id quickfix.SessionID) *session {
	return e.sessions[riskcore.VenueID(id.TargetCompID)]
}
