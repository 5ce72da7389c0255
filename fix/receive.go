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
			c.handleMessage(body, c.reader.BeginString())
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

// nextBody returns the next message. It sets readerIdle only if it has to wait for the venue.
func (c *connection) nextBody() ([]byte, error) {
	if body, err := c.reader.Buffered(); body != nil || err != nil {
		return body, err
	}
	c.readerIdle.Store(true)
	defer c.readerIdle.Store(false)
	return c.reader.Next()
}

// handleMessage handles one message whose length and checksum are right.
func (c *connection) handleMessage(body, beginString []byte) {
	e := &c.current
	if !e.read(body, c.version) {
		c.session.log.Warn().Msg(
			"FIX message ignored: MsgType(35) is not its third field, or MsgSeqNum(34) is no number")
		return
	}
	c.activity.Add(1)
	expected := c.session.inbox.expectedSequence()
	if c.endIfFatal(beginString, expected) {
		return
	}
	if e.rejectReason == nil && e.msgType == enum.MsgType_TRADE_CAPTURE_REPORT {
		c.handleReport(expected)
	} else {
		c.handleOther(expected)
	}
}

// handleOther handles a message that is not a valid report: a session message, one of an unsupported type, or one whose
// session fields are wrong.
func (c *connection) handleOther(expected int) {
	s := c.session
	e := &c.current
	c.awaitEarlierAnswers()
	switch e.msgType {
	case enum.MsgType_LOGOUT, enum.MsgType_REJECT, enum.MsgType_BUSINESS_MESSAGE_REJECT:
		logText(s.log, "the venue said", e.msgType, e.body)
	}
	switch {
	case e.rejectReason != nil:
		c.reject(e.rejectReason)
		if e.sequence == expected {
			c.countInEngine()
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
		if e.sequence >= expected && c.trackGap(expected) {
			c.countInEngine()
		}
	case e.sequence < expected && e.flag(tag.PossDupFlag) && !e.isReset():
		c.handleDuplicate()
	case e.isReset() || c.trackGap(expected):
		c.engine.handle(e)
	}
}

// countInEngine gives the engine a Heartbeat in place of the current message, which the frontend has handled itself.
// The engine then advances the sequence, or asks for the messages that are missing before this one.
func (c *connection) countInEngine() {
	c.engine.handle(&envelope{msgType: enum.MsgType_HEARTBEAT, sequence: c.current.sequence})
}

// handleReport puts a report in the inbox. A report that is next in the sequence takes the fast path and skips the
// engine, which would only count it, at the price of a second socket, two more goroutines and kilobytes of garbage.
func (c *connection) handleReport(expected int) {
	e := &c.current
	switch {
	case e.sequence == expected && !c.gap.isOpen(expected):
		c.session.inbox.put(e)
		c.session.inbox.advance(expected + 1)
	case e.sequence < expected:
		c.handleDuplicate()
	case c.trackGap(expected):
		c.engine.handle(e)
	}
}

// handleDuplicate ignores a message that has come before, or rejects it if it has no valid OrigSendingTime(122).
func (c *connection) handleDuplicate() {
	firstSent := c.current.value(tag.OrigSendingTime)
	if firstSent == nil {
		c.reject(fixwire.Missing.At(tag.OrigSendingTime))
	} else if _, ok := fixwire.ParseTimestamp(firstSent); !ok {
		c.reject(fixwire.Malformed.At(tag.OrigSendingTime))
	}
}

// endIfFatal ends the connection if the protocol answers the current message with a Logout, and reports whether it did.
// This is not left to the engine, which would disconnect with reports still unanswered.
func (c *connection) endIfFatal(beginString []byte, expected int) bool {
	e := &c.current
	fatal := e.fatalReason(c.session)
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
		// A reset is not allowed across a gap. The engine would mistake the messages that it holds from before the
		// reset for the new ones with the same numbers.
		isReset := e.rejectReason == nil && e.flag(tag.ResetSeqNumFlag) && e.sequence == 1
		if isReset && !c.gap.isOpen(expected) {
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

// reject answers the current message with a session Reject.
func (c *connection) reject(reason *fixwire.RejectReason) {
	e := &c.current
	c.awaitEarlierAnswers()
	c.session.sender.send(newReject(e.msgType, e.sequence, e.appendReturnRoute(nil), reason))
}

// trackGap records the current message in c.gap and acts on the result. It reports whether the engine may have it.
func (c *connection) trackGap(expected int) bool {
	e := &c.current
	switch c.gap.observe(e.sequence, expected, len(e.body), e.flag(tag.PossDupFlag)) {
	case gapOverflow:
		c.end(fmt.Sprintf("too many messages wait for sequence number %d; log on again and resend", expected))
		return false
	case gapAskAgain:
		fields := fixwire.AppendInt(nil, tag.BeginSeqNo, expected)
		fields = fixwire.AppendInt(fields, tag.EndSeqNo, 0)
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
