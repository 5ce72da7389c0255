package fix

import (
	"errors"
	"net"
	"strconv"
	"sync"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
)

// engine runs quickfixgo on a private loopback port, since it has no way to take a connection
// from elsewhere. Every session speaks FIX 4.4 to it, whose session protocol is that of FIXT.1.1.
type engine struct {
	acceptor *quickfix.Acceptor
	address  *net.TCPAddr
	sessions map[market.VenueID]*session
	log      zerolog.Logger

	mu      sync.Mutex
	dialled map[string]bool // the frontend's connections that the engine has yet to validate
}

// registryMu guards the moment in which an engine's sessions are in quickfixgo's process-wide registry.
var registryMu sync.Mutex

func startEngine(compID string, sessions map[market.VenueID]*session, log zerolog.Logger) (*engine, error) {
	e := &engine{sessions: sessions, log: log, dialled: map[string]bool{}}
	var err error
	// The engine cannot say which port it got, so it is given one that was free a moment ago.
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
	// Nothing here sends through the registry, and leaving it lets one process run several gateways.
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
	e.mu.Lock()
	defer e.mu.Unlock()
	e.dialled[conn.LocalAddr().String()] = true
	return conn, nil
}

// Validate admits only the frontend's own connections.
func (e *engine) Validate(conn net.Conn, _ quickfix.SessionID) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	peer := conn.RemoteAddr().String()
	if !e.dialled[peer] {
		return errors.New("this port is private to the gateway")
	}
	delete(e.dialled, peer)
	return nil
}

// stop ends the engine, which has no connection left by then.
func (e *engine) stop() { e.acceptor.Stop() }

func (e *engine) session(id quickfix.SessionID) *session {
	return e.sessions[market.VenueID(id.TargetCompID)]
}
