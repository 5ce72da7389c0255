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
// from elsewhere, and routes its callbacks to the sessions.
type engine struct {
	acceptor *quickfix.Acceptor
	address  *net.TCPAddr
	sessions map[market.VenueID]*session
	log      zerolog.Logger

	mu      sync.Mutex
	dialled map[string]bool // the guard's connections that the engine has yet to validate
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
	global.Set(config.MaxLatency, strconv.Itoa(int(maxClockSkew.Seconds())))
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
	e.acceptor, err = quickfix.NewAcceptor(e, e, settings, engineLogs{e})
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
	_ = conn.SetWriteBuffer(engineBufferBytes)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.dialled[conn.LocalAddr().String()] = true
	return conn, nil
}

// Validate admits only the guard's own connections.
func (e *engine) Validate(conn net.Conn, _ quickfix.SessionID) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	peer := conn.RemoteAddr().String()
	if !e.dialled[peer] {
		return errors.New("this port is private to the gateway")
	}
	delete(e.dialled, peer)
	return conn.(*net.TCPConn).SetReadBuffer(engineBufferBytes)
}

// stop sends every venue a Logout.
func (e *engine) stop() { e.acceptor.Stop() }

func (e *engine) session(id quickfix.SessionID) *session {
	return e.sessions[market.VenueID(id.TargetCompID)]
}

// Create is quickfix.MessageStoreFactory.
func (e *engine) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	return &e.session(id).store, nil
}

// The methods of quickfix.Application.

func (e *engine) OnCreate(quickfix.SessionID)                       {}
func (e *engine) OnLogon(id quickfix.SessionID)                     { e.session(id).onLogon() }
func (e *engine) OnLogout(id quickfix.SessionID)                    { e.session(id).onLogout() }
func (e *engine) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (e *engine) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (e *engine) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return e.session(id).fromAdmin(m)
}

func (e *engine) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return e.session(id).fromApp(m)
}

// engineLogs is quickfix.LogFactory. A session is its own log, to see every message in and out.
type engineLogs struct{ *engine }

func (l engineLogs) Create() (quickfix.Log, error) { return events{l.log}, nil }

func (l engineLogs) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	return l.session(id), nil
}

// events is a quickfix.Log that records the engine's remarks, and no messages.
type events struct{ log zerolog.Logger }

func (events) OnIncoming([]byte) {}
func (events) OnOutgoing([]byte) {}

func (e events) OnEvent(text string) { e.log.Debug().Msg(text) }

func (e events) OnEventf(format string, args ...any) { e.log.Debug().Msgf(format, args...) }
