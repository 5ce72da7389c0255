package fix

import (
	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fixwire"
)

// outgoing is a message that has no header yet.
type outgoing struct {
	msgType enum.MsgType
	fields  []byte
	// route has the header fields that address the answer to the sender of a message. If it is empty, the route of the
	// last Logon is used.
	route []byte
}

func newLogout(text string) outgoing {
	return outgoing{msgType: enum.MsgType_LOGOUT, fields: fixwire.Append(nil, tag.Text, text)}
}

// newReject returns the session Reject of a message.
func newReject(msgType enum.MsgType, sequence int, route []byte, reason *fixwire.RejectReason) outgoing {
	fields := fixwire.AppendInt(nil, tag.RefSeqNum, sequence)
	if reason.Tag != fixwire.BadTag {
		fields = fixwire.AppendInt(fields, tag.RefTagID, reason.Tag)
	}
	// A venue that checks RefMsgType(372) against its dictionary would refuse a type that does not exist.
	if msgType != "" && reason.Kind != fixwire.UnknownMsgType {
		fields = fixwire.Append(fields, tag.RefMsgType, msgType)
	}
	fields = fixwire.AppendInt(fields, tag.SessionRejectReason, reason.Code())
	fields = fixwire.Append(fields, tag.Text, reason.Error())
	return outgoing{msgType: enum.MsgType_REJECT, fields: fields, route: route}
}

// newBusinessReject returns the answer to a message of a type that the gateway does not support.
func newBusinessReject(e *envelope) outgoing {
	fields := fixwire.AppendInt(nil, tag.RefSeqNum, e.sequence)
	fields = fixwire.Append(fields, tag.RefMsgType, e.msgType)
	fields = fixwire.Append(fields, tag.BusinessRejectReason, enum.BusinessRejectReason_UNSUPPORTED_MESSAGE_TYPE)
	fields = fixwire.Append(fields, tag.Text, "Unsupported Message Type")
	return outgoing{msgType: enum.MsgType_BUSINESS_MESSAGE_REJECT, fields: fields, route: e.appendReturnRoute(nil)}
}
