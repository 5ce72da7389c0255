package fix

import (
	"runtime"
	"time"

	"github.com/quickfixgo/enum"
)

// watch runs beside a connection's reader until the connection is ending. It ends the connection at a shutdown, when
// the password is revoked or when the engine ends the session, and it sends the engine keep-alives.
func (c *connection) watch(shutdown <-chan struct{}, revoked func() bool) {
	keepAlives := time.Tick(keepAliveInterval)
	revocations := time.Tick(revocationInterval)
	var activity int64
	for {
		select {
		case <-c.ending:
			return
		case <-c.engine.released():
			c.end("")
		case <-shutdown:
			c.drain()
			c.end("the gateway is shutting down, or handing over to another node")
		case <-revocations:
			if revoked != nil && revoked() {
				c.end("the password has been revoked")
			}
		case <-keepAlives:
			// The engine does not see reports on the fast path, or what the venue sends while the reader is waiting
			// for the core, so it would think that the venue is silent.
			if c.loggedOn.Load() && !c.isQuietSince(activity) {
				activity = c.activity.Load()
				c.keepAlive()
			}
		}
	}
}

// keepAlive tells the engine that the venue is alive, and restarts the engine's heartbeats if they have stopped.
//
// While the engine waits for the answer to a TestRequest, it skips a Heartbeat that falls due, and does not set its
// timer again. A venue that answers so late would then hear nothing more.
func (c *connection) keepAlive() {
	c.engine.keepAlive()
	due := c.heartbeatDue.Load()
	if due != nil && time.Now().After(*due) && c.heartbeatDue.CompareAndSwap(due, nil) {
		c.engine.restartHeartbeats()
	}
}

// trackHeartbeat updates c.heartbeatDue for a message that the engine sends.
func (c *connection) trackHeartbeat(msgType enum.MsgType) {
	if msgType != enum.MsgType_TEST_REQUEST {
		c.heartbeatDue.Store(nil)
		return
	}
	// This is a little early, since the engine's timer may fire before a keep-alive has reached it.
	due := time.Now().Add(time.Duration(c.heartbeatInterval.Load()) - keepAliveInterval)
	c.heartbeatDue.Store(&due)
}

// isQuietSince reports whether the reader is idle, and has been since c.activity had the given value.
func (c *connection) isQuietSince(activity int64) bool {
	return c.readerIdle.Load() && c.activity.Load() == activity
}

// drain lets the reader go on during a shutdown, until the venue has been quiet for drainQuiet, or for drainTimeout at
// the most.
func (c *connection) drain() {
	const checks = 4 // how often the venue is checked in one drainQuiet
	deadline := time.Now().Add(drainTimeout)
	quietChecks := 0
	for quietChecks < checks && time.Now().Before(deadline) && !c.isEnding() {
		activity := c.activity.Load()
		time.Sleep(drainQuiet / checks)
		// On a busy machine the venue may only seem quiet, because its reader has not had a turn.
		runtime.Gosched()
		quietChecks++
		if !c.isQuietSince(activity) || c.mayAskForResend() {
			quietChecks = 0
		}
	}
}

// mayAskForResend reports whether the venue may be answering the gateway's Logon with a ResendRequest that is still on
// its way. If the gateway logged out now, QuickFIX would count the Logout as the first ack that it is missing, and
// never ask for that ack again.
func (c *connection) mayAskForResend() bool {
	resumedAt := c.resumedAt.Load()
	return resumedAt != nil && c.activity.Load() == 0 && time.Since(*resumedAt) < resendRequestTimeout
}
