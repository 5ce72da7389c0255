package fix

import (
	"cmp"
	"fmt"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// attach makes c the session's connection. It returns false if the session has another connection that is alive.
//
// A venue that dials again has often lost its old connection without the gateway's knowing. So the old connection is
// sent a TestRequest, and is dropped unless it shows activity within probeTimeout.
func (s *session) attach(c *connection) bool {
	if s.attachWithin(c, closingTimeout) {
		return true
	}
	if old := s.connection.Load(); old != nil {
		if !old.isEnding() {
			activity := old.activity.Load()
			go old.sendTestRequest() // It may have to wait behind a full outbox.
			if s.attachWithin(c, probeTimeout) {
				return true
			}
			if old.activity.Load() != activity && !old.isEnding() {
				return false
			}
			s.log.Warn().Msg("the venue has dialled again and its old connection is silent; dropping that one")
		}
		old.drop()
	}
	return s.attachWithin(c, probeTimeout)
}

// attachWithin waits until the session has no connection and then makes c its connection, or gives up at the timeout.
func (s *session) attachWithin(c *connection, timeout time.Duration) bool {
	select {
	case s.slot <- struct{}{}:
		s.connection.Store(c)
		return true
	case <-time.After(timeout):
		return false
	}
}

// detach frees the session for another connection.
func (s *session) detach() {
	s.connection.Store(nil)
	<-s.slot
}

func (c *connection) sendTestRequest() {
	request := outgoing{msgType: enum.MsgType_TEST_REQUEST, fields: fixwire.Append(nil, tag.TestReqID, "PROBE")}
	c.session.sender.sendIfLoggedOn(c.outbox, request)
}

// checkLogon reads a Logon as the connection's current message, and returns a refusal if anything is wrong with it. It
// does not change the session, so a bad Logon cannot disturb a venue that is logged on.
func (c *connection) checkLogon(logon []byte) *Refusal {
	s := c.session
	e := &c.current
	if !e.read(logon, c.version) || e.msgType != enum.MsgType_LOGON {
		return newRefusal(NoLogon, "the first message must be a Logon, with a MsgSeqNum(34)")
	}
	got, want := c.reader.BeginString(), c.version.BeginString()
	if string(got) != want {
		return newRefusal(WrongVersion, "BeginString(8) is %q, and the venue's fix_version needs %s", got, want)
	}
	applVerID := enum.ApplVerID(fixwire.Find(logon, tag.DefaultApplVerID))
	if c.version == fixwire.FIX50SP2 && applVerID != enum.ApplVerID_FIX50SP2 {
		return newRefusal(WrongVersion, "DefaultApplVerID(1137) must be 9, which is FIX 5.0 SP2")
	}
	if target := fixwire.Find(logon, tag.TargetCompID); string(target) != s.config.CompID {
		return newRefusal(UnknownCompID, "TargetCompID(56) is %.70q, and this gateway is %s", target, s.config.CompID)
	}
	if reason := cmp.Or(e.rejectReason, e.fatalReason(s)); reason != nil {
		return newRefusal(InvalidLogon, "%v", reason)
	}
	return nil
}

// sequencesAtLogon returns the next number in each direction, after any reset that the current Logon asks for.
func (c *connection) sequencesAtLogon() (expected, nextSent int) {
	if c.current.flag(tag.ResetSeqNumFlag) {
		return 1, 1
	}
	return c.session.inbox.expectedSequence(), c.session.sender.nextSequence()
}

// checkLogonSequences checks the sequence numbers in the current Logon. It returns the text of the Logout that refuses
// them, or "" if they are right.
func (c *connection) checkLogonSequences() string {
	e := &c.current
	expected, nextSent := c.sequencesAtLogon()
	if e.sequence < expected {
		return tooLowText(e.sequence, expected)
	}
	if venueExpects := e.number(tag.NextExpectedMsgSeqNum); venueExpects > nextSent {
		return fmt.Sprintf("NextExpectedMsgSeqNum(789) too high, the next is %d but received %d",
			nextSent, venueExpects)
	}
	return ""
}

// logOn has the engine answer the current Logon, and then resends what the Logon says that the venue has missed.
func (c *connection) logOn() {
	e := &c.current
	expected, _ := c.sequencesAtLogon()
	c.heartbeatInterval.Store(int64(e.number(tag.HeartBtInt)) * int64(time.Second))
	c.gap = gap{}
	c.gap.observe(e.sequence, expected, 0, false)
	c.engine.handle(e)
	if venueExpects := e.number(tag.NextExpectedMsgSeqNum); venueExpects != 0 && venueExpects < c.logonNumber {
		c.resend(venueExpects, c.logonNumber)
	}
}

// answerLogon sends the engine's Logon to the venue, after adding the fields that the engine knows nothing of.
func (c *connection) answerLogon(fields []byte) {
	e := &c.current
	// With a message missing, the gateway asks for it in the usual way and does not say what it expects.
	// A venue on quickfixgo that was told would gap-fill the missing reports instead of resending them.
	if e.value(tag.NextExpectedMsgSeqNum) != nil && e.sequence == c.session.inbox.expectedSequence() {
		fields = fixwire.AppendInt(fields, tag.NextExpectedMsgSeqNum, e.sequence+1)
	}
	if c.version == fixwire.FIX50SP2 {
		fields = fixwire.Append(fields, tag.DefaultApplVerID, enum.ApplVerID_FIX50SP2)
	}
	c.logonNumber = c.session.sender.sendLogon(c.outbox, fields)
	if c.logonNumber > 1 && e.number(tag.NextExpectedMsgSeqNum) == 0 {
		c.resumedAt.Store(new(time.Now()))
	}
}
