package fix

import (
	"errors"
	"time"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
)

// forward passes the venue's messages to the engine, or down the lane. When either is slow this blocks,
// and TCP carries the pressure back to the venue.
//
// It sends nothing behind a message that may end the session. The engine disconnects the moment
// that it has sent a Logout, and leaks a goroutine if another message is waiting.
func (l *link) forward(reader *fixwire.Reader) error {
	if err := l.flush(); err != nil {
		return err
	}
	select {
	case <-l.loggedOn:
	case <-l.engineDone:
		return nil
	case <-time.After(logonTimeout):
		return l.engine.Close()
	}
	for {
		body, err := reader.Buffered()
		if body == nil && err == nil {
			if err := l.flush(); err != nil {
				return err
			}
			l.listening.Store(true)
			body, err = reader.Next()
			l.listening.Store(false)
		}
		if err != nil && !errors.Is(err, fixwire.ErrGarbled) {
			return errors.Join(err, l.flush())
		}
		if err == nil {
			l.body, err = filter(l.body[:0], body)
		}
		if err != nil {
			// The next good message shows the gap, and the engine asks for a resend.
			l.session.log.Warn().Err(err).Msg("FIX message ignored")
		} else if !l.pass(readEnvelope(l.body)) {
			return l.flush()
		}
	}
}

// pass queues the message in l.body, and reports whether any may follow it.
func (l *link) pass(e envelope) (more bool) {
	if l.closing.Load() {
		if e.msgType == enum.MsgType_LOGOUT {
			l.logoutReply = e.sequence
		}
		return l.logoutReply == 0
	}
	if e.msgType == enum.MsgType_LOGON {
		// After a reset the engine would take messages held from before it for the new ones of the same numbers.
		if l.catchUp(); !e.reset || e.sequence != 1 || flawIn(l.body) != nil || l.gap.isOpen() {
			l.interrupt("a second Logon must be a sequence reset, with no message missing before it")
			return false
		}
		l.highest = 0
	}
	plain := e.sequence == l.highest+1 && e.isPlainReport(l.session)
	if plain && l.takeLane(e.sequence) {
		return true
	}
	mayBeTooLow := e.sequence <= l.highest && !e.resent
	l.queue(e)
	switch {
	case plain:
		l.awaitLane()
	case e.endsSession(l.session):
		return false
	case mayBeTooLow:
		l.catchUp() // if it is, the session sets closing
	}
	return true
}

func (l *link) queue(e envelope) {
	l.batch = fixwire.Frame(l.batch, l.body)
	l.highest = max(l.highest, e.sequence, e.newSequence-1)
	l.forwarded.Add(1)
	l.session.store.lane.close() // after the count, so that the engine does not open it again
}

func (l *link) flush() (err error) {
	if len(l.batch) > 0 {
		_, err = l.engine.Write(l.batch)
		l.batch = l.batch[:0]
	}
	return err
}

// catchUp flushes, and waits for the engine.
func (l *link) catchUp() {
	if l.flush() == nil {
		l.awaitEngine()
	}
}
