package fix

import (
	"runtime"
	"time"

	"github.com/quickfixgo/enum"
)

// watch runs beside a connection's reader until the connection is ending.
func (c *connection) watch(shutdown <-chan struct{}, revoked func() bool) {
	keepAlives := time.NewTicker(keepAliveInterval)
	defer keepAlives.Stop()
	revocations := time.NewTicker(revocationInterval)
	defer revocations.Stop()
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
		case <-revocations.C:
			if revoked != nil && revoked() {
				c.end("the password has been revoked")
			}
		case <-keepAlives.C:
			// The engine sees nothing of the fast path, or of what the venue sends while the reader is waiting for the
			// core.
			if c.loggedOn.Load() && !c.isQuietSince(activity) {
				activity = c.activity.Load()
				c.keepAlive()
			}
		}
	}
}

// keepAlive tells the engine that the venue is alive.
//
// While the engine waits for the answer to a TestRequest, it passes over a Heartbeat that falls due, and does not
// set its timer again. A venue that answers so late would then hear nothing more.
func (c *connection) keepAlive() {
	c.engine.keepAlive()
	due := c.heartbeatDue.Load()
	if due != nil && time.Now().After(*due) && c.heartbeatDue.CompareAndSwap(due, nil) {
		c.engine.restartHeartbeats()
	}
}

// noteEngineSent is told of each message that the engine sends.
func (c *connection) noteEngineSent(msgType enum.MsgType) {
	if msgType != enum.MsgType_TEST_REQUEST {
		c.heartbeatDue.Store(nil)
		return
	}
	// It is a little early, since the engine's timer may fire before a keep-alive has reached it.
	due := time.Now().Add(time.Duration(c.heartbeatInterval.Load()) - keepAliveInterval)
	c.heartbeatDue.Store(&due)
}

// isQuietSince reports whether the reader has had nothing to do since the count of activity was as given.
func (c *connection) isQuietSince(activity int64) bool {
	return c.listening.Load() && c.activity.Load() == activity
}

// drain returns once the venue has been quiet for drainQuiet, or after drainTimeout.
func (c *connection) drain() {
	const checks = 4
	deadline := time.Now().Add(drainTimeout)
	for quiet := 0; quiet < checks && time.Now().Before(deadline) && !c.isEnding(); quiet++ {
		activity := c.activity.Load()
		time.Sleep(drainQuiet / checks)
		// On a busy machine the venue may only seem quiet, because its reader has not had a turn.
		runtime.Gosched()
		if !c.isQuietSince(activity) || c.mayAskForResend() {
			quiet = -1
		}
	}
}

// mayAskForResend reports whether the venue's answer to the gateway's Logon may be a ResendRequest that is still on
// its way. QuickFIX would take a Logout for the first ack that it is missing, and never ask for that one again.
func (c *connection) mayAskForResend() bool {
	resumedAt := c.resumedAt.Load()
	return resumedAt != nil && c.activity.Load() == 0 && time.Since(*resumedAt) < resendRequestTimeout
}
