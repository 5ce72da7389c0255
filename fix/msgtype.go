package fix

import (
	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// readMsgType converts the value of MsgType(35).
func readMsgType(value []byte) enum.MsgType {
	if string(value) == string(enum.MsgType_TRADE_CAPTURE_REPORT) {
		return enum.MsgType_TRADE_CAPTURE_REPORT // This spares the common case an allocation.
	}
	return enum.MsgType(value)
}

// lastMsgTypes gives the last type of two letters in each version. They are numbered from AA with no gaps.
var lastMsgTypes = [...]enum.MsgType{fixwire.FIX44: "BH", fixwire.FIX50SP2: "CG"}

// isMsgType reports whether a version of FIX defines a message type, whether or not the gateway supports it.
func isMsgType(t enum.MsgType, version fixwire.Version) bool {
	isCapital := func(c byte) bool { return 'A' <= c && c <= 'Z' }
	switch {
	case t == "" || t == "I" || t == "O" || t == "U":
		return false
	case t[0] == 'U': // Types that begin with U are user-defined.
		return true
	case len(t) == 1:
		return isCapital(t[0]) || 'a' <= t[0] && t[0] <= 'z' || '0' <= t[0] && t[0] <= '9'
	}
	return len(t) == 2 && isCapital(t[0]) && isCapital(t[1]) && t <= lastMsgTypes[version]
}

// isSessionOnly reports whether a type of message only keeps the session going. Such a message is never resent, and a
// gap fill takes its place. A Reject is not such a message, since it may be the only answer to a report.
func isSessionOnly(t enum.MsgType) bool {
	switch t {
	case enum.MsgType_LOGON, enum.MsgType_LOGOUT, enum.MsgType_HEARTBEAT, enum.MsgType_TEST_REQUEST,
		enum.MsgType_RESEND_REQUEST, enum.MsgType_SEQUENCE_RESET:
		return true
	}
	return false
}
