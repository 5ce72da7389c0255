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

// wholeBodyTag carries a message's own body through the engine, in base 64. The engine keeps it while an earlier
// message is missing.
const wholeBodyTag quickfix.Tag = 9999

// engineLine is a connection's way to the engine. The simulation, which has no sockets, brings its own.
type engineLine interface {
	handle(*envelope)
	noteTaken(message []byte)
	keepAlive()
	restartHeartbeats()
	released() <-chan struct{}
	close()
}

// engineConn is the engineLine over the engine's private port.
//
// The engine never sees a peer's own bytes, some of which would make it panic. It gets messages built from
// fields that have been checked. That also keeps from it a Logon's password, and SubIDs, which it would take for
// another session's.
type engineConn struct {
	header fixwire.Header // The type and the number are each message's own.
	// The engine takes these for duplicates, and only notes that the venue is alive. The marker follows each
	// message, because the engine does not say when it has finished with one, but does when it begins the next.
	marker, keepAliveMessage []byte
	// prompt is a duplicate with no OrigSendingTime(122), to which the engine must say something.
	prompt []byte

	markerTaken chan struct{}
	done        chan struct{}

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
		marker:           duplicate("marker"),
		keepAliveMessage: duplicate("alive"),
		prompt:           fixwire.FIX44.Frame(nil, fixwire.Append(header.Append(nil), tag.PossDupFlag, "Y")),
		markerTaken:      make(chan struct{}, 1),
		done:             make(chan struct{}),
		socket:           socket,
	}
	go func() {
		// What the engine writes is a copy. Its store has passed the original to the sender.
		_, _ = io.Copy(io.Discard, socket)
		_ = socket.Close()
		close(c.done)
	}()
	return c, nil
}

// appendPossDup marks a message as a possible duplicate, with a first time that the engine finds no fault with.
func appendPossDup(body []byte) []byte {
	return fixwire.Append(fixwire.Append(body, tag.PossDupFlag, "Y"), tag.OrigSendingTime, "19700101-00:00:00")
}

// handle gives the engine a message that has no fault, and returns when the engine has finished with it.
func (c *engineConn) handle(e *envelope) {
	header := c.header
	header.Type = string(e.msgType)
	header.Sequence = e.sequence
	body := header.Append(nil)
	for i, f := range sessionFields {
		// The frontend serves NextExpectedMsgSeqNum(789).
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
	c.write(append(message, c.marker...))
	select {
	case <-c.markerTaken:
	case <-c.done:
	}
}

// noteTaken is told of each message that the engine begins.
func (c *engineConn) noteTaken(message []byte) {
	if bytes.Equal(message, c.marker) {
		c.markerTaken <- struct{}{}
	}
}

// keepAlive keeps the engine from taking the venue for silent.
func (c *engineConn) keepAlive() { c.write(c.keepAliveMessage) }

// restartHeartbeats has the engine send a message, which is the only thing that starts its heartbeat timer.
// That message is a Reject of the prompt, and the venue gets a Heartbeat in its place.
func (c *engineConn) restartHeartbeats() { c.write(c.prompt) }

// rejectsPrompt reports whether one of the engine's messages is its answer to restartHeartbeats.
// No other message that the engine is given lacks that field.
func rejectsPrompt(m outgoing) bool {
	refTag, _ := fixwire.Number(fixwire.Find(m.fields, tag.RefTagID))
	return m.msgType == enum.MsgType_REJECT && quickfix.Tag(refTag) == tag.OrigSendingTime
}

func (c *engineConn) write(messages []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.socket != nil {
		_, _ = c.socket.Write(messages) // If this fails, the engine has let go.
	}
}

// released is closed when the engine has let go of the session.
func (c *engineConn) released() <-chan struct{} { return c.done }

// close returns once the engine has let go of the session.
func (c *engineConn) close() { c.finish(nil) }

// finish gives the engine a last message, which may be empty, and waits for it to let go.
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
