package fix

import (
	"bytes"
	"encoding/base64"
	"io"
	"net"
	"sync"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// wholeBodyTag is a private field that carries an application message's original body through the engine, in base 64.
// The engine holds the message until all earlier ones have come, and then gives it to FromApp.
const wholeBodyTag quickfix.Tag = 9999

// engineClient is what a connection needs of the engine. engineConn implements it and documents the methods. The
// simulation in the tests, which has no sockets, has another implementation.
type engineClient interface {
	handle(*envelope)
	onIncoming(message []byte)
	keepAlive()
	restartHeartbeats()
	released() <-chan struct{}
	close()
}

// engineConn is one session's connection to the engine's private port.
//
// The engine never sees a peer's own bytes, some of which would make it panic. It gets messages that are rebuilt from
// checked fields. They leave out a Logon's password, and any SubIDs, which the engine would take to name another
// session.
type engineConn struct {
	header fixwire.Header // The type and the sequence number are set for each message.
	// sentinel and keepAliveMessage are marked as duplicates, so the engine only notes that the venue is alive.
	// A sentinel follows each real message. The engine does not say when it has finished with a message, but it does
	// say when it begins the next.
	sentinel, keepAliveMessage []byte
	// heartbeatPrompt is a duplicate with no OrigSendingTime(122), which the engine must answer with a Reject.
	heartbeatPrompt []byte

	sentinelReached chan struct{}
	done            chan struct{} // closed when the engine has closed its end

	mu     sync.Mutex
	socket *net.TCPConn // nil once the last message has been written
}

func dialEngine(s *session) (*engineConn, error) {
	socket, err := s.engine.dial()
	if err != nil {
		return nil, err
	}
	header := fixwire.Header{Type: string(enum.MsgType_HEARTBEAT), Sender: string(s.venue), Target: s.config.CompID}
	duplicate := func(text string) []byte {
		body := fixwire.Append(appendPossDup(header.Append(nil)), tag.Text, text)
		return fixwire.FIX44.Frame(nil, body)
	}
	c := &engineConn{
		header:           header,
		sentinel:         duplicate("sentinel"),
		keepAliveMessage: duplicate("alive"),
		heartbeatPrompt:  fixwire.FIX44.Frame(nil, fixwire.Append(header.Append(nil), tag.PossDupFlag, "Y")),
		sentinelReached:  make(chan struct{}, 1),
		done:             make(chan struct{}),
		socket:           socket,
	}
	go func() {
		// What the engine writes is not needed, since its store has already passed each message to the sender.
		_, _ = io.Copy(io.Discard, socket)
		_ = socket.Close()
		close(c.done)
	}()
	return c, nil
}

// appendPossDup marks a message as a possible duplicate, with an OrigSendingTime(122) that the engine always accepts.
func appendPossDup(body []byte) []byte {
	return fixwire.Append(fixwire.Append(body, tag.PossDupFlag, "Y"), tag.OrigSendingTime, "19700101-00:00:00")
}

// handle gives the engine a message that has passed the frontend's checks, and returns when the engine has finished
// with it.
func (c *engineConn) handle(e *envelope) {
	header := c.header
	header.Type = string(e.msgType)
	header.Sequence = e.sequence
	body := header.Append(nil)
	for i, f := range sessionFields {
		// The header is built above, and the frontend handles NextExpectedMsgSeqNum(789) itself.
		if f.msgType != "" && e.values[i] != nil && f.tag != tag.NextExpectedMsgSeqNum {
			body = fixwire.Append(body, f.tag, e.values[i])
		}
	}
	if !isSessionOnly(e.msgType) {
		body = fixwire.Append(body, wholeBodyTag, base64.StdEncoding.AppendEncode(nil, e.body))
	}
	message := fixwire.FIX44.Frame(nil, body)

	if e.msgType == enum.MsgType_LOGOUT {
		// The engine disconnects as soon as it has answered, and would leak a goroutine if a message were waiting.
		c.finish(message)
		return
	}
	c.write(append(message, c.sentinel...))
	select {
	case <-c.sentinelReached:
	case <-c.done:
	}
}

// onIncoming is called, on the engine's goroutine, with each message that the engine is about to handle.
func (c *engineConn) onIncoming(message []byte) {
	if bytes.Equal(message, c.sentinel) {
		c.sentinelReached <- struct{}{}
	}
}

// keepAlive tells the engine that the venue is alive, so that it sends no TestRequest.
func (c *engineConn) keepAlive() { c.write(c.keepAliveMessage) }

// restartHeartbeats makes the engine send a message, since nothing else starts its heartbeat timer. That message is a
// Reject of heartbeatPrompt, and the venue gets a Heartbeat in its place.
func (c *engineConn) restartHeartbeats() { c.write(c.heartbeatPrompt) }

// rejectsHeartbeatPrompt reports whether one of the engine's messages is its answer to restartHeartbeats. No other
// duplicate that the engine is given lacks OrigSendingTime(122).
func rejectsHeartbeatPrompt(m outgoing) bool {
	refTag, _ := fixwire.Number(fixwire.Find(m.fields, tag.RefTagID))
	return m.msgType == enum.MsgType_REJECT && quickfix.Tag(refTag) == tag.OrigSendingTime
}

func (c *engineConn) write(messages []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.socket != nil {
		_, _ = c.socket.Write(messages) // If this fails, the engine has closed its end.
	}
}

// released returns a channel that is closed when the engine has ended the session.
func (c *engineConn) released() <-chan struct{} { return c.done }

// close disconnects from the engine, and waits until the engine has ended the session.
func (c *engineConn) close() { c.finish(nil) }

// finish gives the engine a last message, which may be empty, and waits until the engine has ended the session.
func (c *engineConn) finish(last []byte) {
	c.mu.Lock()
	if c.socket != nil {
		_, _ = c.socket.Write(last)
		_ = c.socket.CloseWrite()
		c.socket = nil
	}
	c.mu.Unlock()
	<-c.done
}
