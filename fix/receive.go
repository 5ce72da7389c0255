package fix

import (
	"errors"
	"fmt"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// receive reads the venue's messages until the connection is ending or the venue has closed it.
// While the inbox is full it does not read, and TCP carries the pressure back to the venue.
func (c *connection) receive() {
	for c.await(c.session.inbox.hasRoom, c.ending) && !c.isEnding() {
		body, err := c.nextBody()
		switch {
		case err == nil:
			c.take(body, c.reader.BeginString())
		case errors.Is(err, fixwire.ErrGarbled):
			// The next good message shows the gap, and the engine asks for a resend.
			c.session.log.Warn().Err(err).Msg("FIX message ignored")
		case errors.Is(err, fixwire.ErrTooLarge):
			c.end(err.Error())
		default:
			return
		}
	}
}

func (c *connection) nextBody() ([]byte, error) {
	if body, err := c.reader.Buffered(); body != nil || err != nil {
		return body, err
	}
	c.listening.Store(true)
	defer c.listening.Store(false)
	return c.reader.Next()
}

// take deals with one message whose length and checksum are right.
func (c *connection) take(body, beginString []byte) {
	s, e := c.session, &c.message
	if !e.read(body, c.version) {
		s.log.Warn().Msg("FIX message ignored: MsgType(35) is not its third field, or MsgSeqNum(34) is no number")
		return
	}
	c.activity.Add(1)
	expected := s.inbox.next()
	if c.endsSession(beginString, expected) {
		return
	}
	if e.fault == nil && e.msgType == enum.MsgType_TRADE_CAPTURE_REPORT {
		c.takeReport(expected)
		return
	}

	c.awaitEarlierAnswers()
	if e.msgType == enum.MsgType_LOGOUT || e.msgType == enum.MsgType_REJECT ||
		e.msgType == enum.MsgType_BUSINESS_MESSAGE_REJECT {
		logText(s.log, "the venue said", e.msgType, e.body)
	}
	switch {
	case e.fault != nil:
		c.reject(e.fault)
		if e.sequence == expected {
			c.count()
		}
	case e.msgType == enum.MsgType_LOGON:
		if c.await(s.inbox.isEmpty, c.ending) {
			c.logOn()
		}
	case e.msgType == enum.MsgType_LOGOUT:
		if c.await(s.inbox.isEmpty, c.ending) {
			c.engine.handle(e)
			c.end("")
		}
	case e.msgType == enum.MsgType_RESEND_REQUEST:
		c.resend(e.number(tag.BeginSeqNo), e.number(tag.EndSeqNo))
		if e.sequence >= expected && c.watchGap(expected) {
			c.count()
		}
	case e.sequence < expected && e.flag(tag.PossDupFlag) && !e.isReset():
		c.takeDuplicate()
	case e.isReset() || c.watchGap(expected):
		c.engine.handle(e)
	}
}

// count has the engine count a message that the frontend has dealt with, or ask for those that are missing before it.
func (c *connection) count() {
	c.engine.handle(&envelope{msgType: enum.MsgType_HEARTBEAT, sequence: c.message.sequence})
}

// takeReport puts a report in the inbox. One that is next in the sequence takes the fast path, past the engine,
// which would only count it at the price of a second socket, two more goroutines and kilobytes of garbage.
func (c *connection) takeReport(expected int) {
	e := &c.message
	switch {
	case e.sequence == expected && !c.gap.isOpen(expected):
		c.session.inbox.put(e)
		c.session.inbox.advance(expected + 1)
	case e.sequence < expected:
		c.takeDuplicate()
	case c.watchGap(expected):
		c.engine.handle(e)
	}
}

// takeDuplicate ignores a message that has come before, provided that it says when.
func (c *connection) takeDuplicate() {
	firstSent := c.message.value(tag.OrigSendingTime)
	if firstSent == nil {
		c.reject(&fixwire.RejectReason{Kind: fixwire.Missing, Tag: tag.OrigSendingTime})
	} else if _, ok := fixwire.ParseTimestamp(firstSent); !ok {
		c.reject(&fixwire.RejectReason{Kind: fixwire.Malformed, Tag: tag.OrigSendingTime})
	}
}

// endsSession ends the connection if the protocol answers the message at hand with a Logout.
// The engine is not left to do so, since it would disconnect with reports still unanswered.
func (c *connection) endsSession(beginString []byte, expected int) bool {
	s, e := c.session, &c.message
	fatal := e.fatalFault(string(s.venue), s.config.CompID)
	switch {
	case string(beginString) != c.version.BeginString():
		c.end("BeginString(8) must be " + c.version.BeginString())
	case e.value(tag.MsgSeqNum) == nil:
		c.end("MsgSeqNum(34) is missing")
	case fatal != nil:
		c.reject(fatal)
		c.countIfNext()
		c.end(fatal.Error())
	case e.msgType == enum.MsgType_LOGON:
		// After a reset the engine would take messages held from before it for the new ones of the same numbers.
		if e.fault == nil && e.flag(tag.ResetSeqNumFlag) && e.sequence == 1 && !c.gap.isOpen(expected) {
			return false
		}
		c.end("a second Logon must be a sequence reset, with no message missing before it")
	case e.isTooLow(expected):
		c.end(tooLowText(e.sequence, expected))
	default:
		return false
	}
	return true
}

func tooLowText(sequence, expected int) string {
	return fmt.Sprintf("MsgSeqNum too low, expecting %d but received %d", expected, sequence)
}

// reject answers the message at hand with a session Reject.
func (c *connection) reject(reason *fixwire.RejectReason) {
	e := &c.message
	c.awaitEarlierAnswers()
	c.session.sender.send(reject(e.msgType, e.sequence, e.appendReturnRoute(nil), reason))
}

// watchGap tells the gap of the message at hand, and reports whether the engine may be given it.
func (c *connection) watchGap(expected int) bool {
	e := &c.message
	switch c.gap.see(e.sequence, expected, len(e.body), e.flag(tag.PossDupFlag)) {
	case giveUp:
		c.end(fmt.Sprintf("too many messages wait for sequence number %d; log on again and resend", expected))
		return false
	case askAgain:
		fields := fixwire.AppendInt(fixwire.AppendInt(nil, tag.BeginSeqNo, expected), tag.EndSeqNo, 0)
		c.session.sender.send(outgoing{msgType: enum.MsgType_RESEND_REQUEST, fields: fields})
	}
	return true
}

// resend sends earlier messages again, and drops the connection if it cannot send them all.
func (c *connection) resend(first, last int) {
	c.resending.Store(true)
	defer c.resending.Store(false)
	err := c.session.sender.resend(first, last, func() error {
		if c.isEnding() {
			return errors.New("the connection is ending")
		}
		c.activity.Add(1)
		return nil
	})
	if err != nil {
		c.session.log.Warn().Err(err).Msg("resend stopped")
		c.drop()
		c.end("")
	}
}
