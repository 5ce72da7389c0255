package fixwire

import (
	"strconv"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

// Layouts of FIX's dates and timestamps, for the time package.
const (
	DateLayout      = "20060102"
	TimestampLayout = "20060102-15:04:05.000"
)

// Append adds a field to a body. An SOH in value becomes a space, so that no text can pass for another field.
func Append[T ~string | ~[]byte](body []byte, t quickfix.Tag, value T) []byte {
	body = appendTag(body, t)
	start := len(body)
	body = append(body, value...)
	for i := start; i < len(body); i++ {
		if body[i] == soh {
			body[i] = ' '
		}
	}
	return append(body, soh)
}

// AppendInt adds a field that holds a number.
func AppendInt[T ~int | ~uint8 | ~uint64](body []byte, t quickfix.Tag, n T) []byte {
	return append(strconv.AppendInt(appendTag(body, t), int64(n), 10), soh)
}

// AppendTime adds a field that holds a date or a timestamp, in UTC.
func AppendTime(body []byte, t quickfix.Tag, at time.Time, layout string) []byte {
	return append(at.UTC().AppendFormat(appendTag(body, t), layout), soh)
}

func appendTag(body []byte, t quickfix.Tag) []byte {
	return append(strconv.AppendInt(body, int64(t), 10), '=')
}

// Header is the standard header, without the fields that Frame adds.
type Header struct {
	Type           string
	Sender, Target string
	Sequence       int
}

// Append begins a body with the header, stamped with the present time.
func (h Header) Append(body []byte) []byte {
	body = Append(body, tag.MsgType, h.Type)
	body = AppendInt(body, tag.MsgSeqNum, h.Sequence)
	body = Append(body, tag.SenderCompID, h.Sender)
	body = AppendTime(body, tag.SendingTime, time.Now(), TimestampLayout)
	return Append(body, tag.TargetCompID, h.Target)
}

// Frame appends to out the whole message for a body: BeginString, BodyLength, the body and CheckSum.
func (v Version) Frame(out, body []byte) []byte {
	start := len(out)
	out = Append(out, tag.BeginString, v.BeginString())
	out = AppendInt(out, tag.BodyLength, len(body))
	out = append(out, body...)
	sum := trailer(out[start:])
	return append(out, sum[:]...)
}

const trailerBytes = len("10=000\x01")

// trailer returns the CheckSum field that must follow text.
func trailer(text []byte) [trailerBytes]byte {
	var sum byte
	for _, c := range text {
		sum += c
	}
	return [...]byte{'1', '0', '=', '0' + sum/100, '0' + sum/10%10, '0' + sum%10, soh}
}
