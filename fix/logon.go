package fix

import (
	"cmp"
	"fmt"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// attach makes c the session's connection, and returns false if the session has another that is alive.
//
// A venue that dials again has often lost its line without the gateway's knowing. So the other connection is
// sent a TestRequest, and is dropped unless it shows life within probeTimeout.
func (s *session) attach(c *connection) bool {
	if s.attachWithin(c, closingTimeout) {
		return true
	}
	if old := s.connection.Load(); old != nil {
		if !old.isEnding() {
			activity := old.activity.Load()
			go old.probe() // It may wait behind a full outbox.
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

func (s *session) attachWithin(c *connection, timeout time.Duration) bool {
	select {
	case s.slot <- struct{}{}:
		s.connection.Store(c)
		return true
	case <-time.After(timeout):
		return false
	}
}

func (s *session) detach() {
	s.connection.Store(nil)
	<-s.slot
}

func (c *connection) probe() {
	request := outgoing{msgType: enum.MsgType_TEST_REQUEST, fields: fixwire.Append(nil, tag.TestReqID, "PROBE")}
	c.session.sender.sendIfLoggedOn(c.outbox, request)
}

// checkLogon makes a Logon the connection's message at hand, and finds what is wrong with it.
// It does not touch the session, so a refusal cannot disturb the one that it names.
func (c *connection) checkLogon(logon []byte) *Refusal {
	s, e, version := c.session, &c.message, c.version
	if !e.read(logon, version) || e.msgType != enum.MsgType_LOGON {
		return refusal(NoLogon, "the first message must be a Logon, with a MsgSeqNum(34)")
	}
	if begins := c.reader.BeginString(); string(begins) != version.BeginString() {
		return refusal(WrongVersion, "BeginString(8) is %q, and the venue's fix_version needs %s", begins,
			version.BeginString())
	}
	applVerID := enum.ApplVerID(fixwire.Find(logon, tag.DefaultApplVerID))
	if version == fixwire.FIX50SP2 && applVerID != enum.ApplVerID_FIX50SP2 {
		return refusal(WrongVersion, "DefaultApplVerID(1137) must be 9, which is FIX 5.0 SP2")
	}
	if target := fixwire.Find(logon, tag.TargetCompID); string(target) != s.config.CompID {
		return refusal(UnknownCompID, "TargetCompID(56) is %.70q, and this gateway is %s", target, s.config.CompID)
	}
	if fault := cmp.Or(e.fault, e.fatalFault(string(s.venue), s.config.CompID)); fault != nil {
		return refusal(InvalidLogon, "%v", fault)
	}
	return nil
}

// sequencesAtLogon returns the next number in each direction, after any reset that the Logon at hand asks for.
func (c *connection) sequencesAtLogon() (expected, nextSent int) {
	if c.message.flag(tag.ResetSeqNumFlag) {
		return 1, 1
	}
	return c.session.inbox.next(), c.session.sender.nextSequence()
}

// sequenceFault returns the text of the Logout that the numbers of the Logon at hand call for, or "".
func (c *connection) sequenceFault() string {
	e := &c.message
	expected, nextSent := c.sequencesAtLogon()
	if e.sequence < expected {
		return tooLowText(e.sequence, expected)
	}
	if awaited := e.number(tag.NextExpectedMsgSeqNum); awaited > nextSent {
		return fmt.Sprintf("NextExpectedMsgSeqNum(789) too high, the next is %d but received %d", nextSent, awaited)
	}
	return ""
}

// logOn has the engine answer the Logon at hand, and then resends what the Logon says that the venue has missed.
func (c *connection) logOn() {
	e := &c.message
	expected, _ := c.sequencesAtLogon()
	c.heartbeatInterval.Store(int64(e.number(tag.HeartBtInt)) * int64(time.Second))
	c.gap = gap{}
	c.gap.see(e.sequence, expected, 0, false)
	c.engine.handle(e)
	if awaited := e.number(tag.NextExpectedMsgSeqNum); awaited != 0 && awaited < c.logonNumber {
		c.resend(awaited, c.logonNumber)
	}
}

// answerLogon sends the engine's Logon, with the fields that the engine knows nothing of.
func (c *connection) answerLogon(fields []byte) {
	s, e := c.session, &c.message
	// With a message missing, the gateway asks for it in the usual way and does not say what it expects.
	// A venue on quickfixgo that was told would gap-fill the missing reports instead of resending them.
	if e.value(tag.NextExpectedMsgSeqNum) != nil && e.sequence == s.inbox.next() {
		fields = fixwire.AppendInt(fields, tag.NextExpectedMsgSeqNum, e.sequence+1)
	}
	if c.version == fixwire.FIX50SP2 {
		fields = fixwire.Append(fields, tag.DefaultApplVerID, enum.ApplVerID_FIX50SP2)
	}
	c.logonNumber = s.sender.sendLogon(c.outbox, fields)
	if c.logonNumber > 1 && e.number(tag.NextExpectedMsgSeqNum) == 0 {
		now := time.Now()
		c.resumedAt.Store(&now)
	}
}
