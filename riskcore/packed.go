package riskcore

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// Packed is a Record in about a hundred bytes, as the tape and the journal keep it: a row of fields with
// no names, numbers as varints and text as its length and its bytes. It is stored, so it never changes.
//
// The row ends in flags. Those may announce a second part, with the legs, which an outright does not have.
type Packed string

const (
	soldFlag = 1 << iota
	legsFlag // from data format 2 on
)

// minLegBytes is the size of a packed leg whose text is all empty.
const minLegBytes = 7

func flagIf(set bool, flag int64) int64 {
	if set {
		return flag
	}
	return 0
}

// AppendPacked appends the record as a Packed.
func (rec *Record) AppendPacked(to []byte) []byte {
	r, d := &rec.Report, &rec.Decision
	text := func(s string) { to = append(binary.AppendUvarint(to, uint64(len(s))), s...) }
	number := func(n int64) { to = binary.AppendVarint(to, n) }
	text(string(r.Venue))
	text(string(r.ID))
	number(int64(r.Action))
	text(string(r.Ref))
	number(int64(r.TradeDate))
	text(string(r.Symbol))
	number(int64(r.Maturity))
	number(int64(r.EndDate))
	text(string(r.Quantity))
	text(string(r.Price))
	for _, side := range [...]*Side{&r.Buyer, &r.Seller} {
		text(string(side.Account))
		text(string(side.Member))
	}
	number(r.Received.Unix())
	number(int64(r.Received.Nanosecond()))
	text(string(d.Reason))
	text(d.Detail)
	number(int64(d.Registration))
	number(int64(d.Expiry))
	text(string(r.Strike))
	hasLegs := r.IsSpread() || d.laterExpiries != "" // the annulment of a spread has its decision, and need not have its legs
	number(flagIf(r.Sold, soldFlag) | flagIf(hasLegs, legsFlag))
	if !hasLegs {
		return to
	}
	text(d.laterExpiries)
	number(int64(len(r.Legs)))
	for i := range r.Legs {
		leg := &r.Legs[i]
		text(string(leg.Symbol))
		number(int64(leg.Maturity))
		number(int64(leg.EndDate))
		text(string(leg.Strike))
		text(string(leg.Quantity))
		text(string(leg.Price))
		number(flagIf(leg.Sold, soldFlag))
	}
	return to
}

var errMalformed = errors.New("a record is malformed")

// Unpack sets rec, whose text is then parts of p and no copy.
func (p Packed) Unpack(rec *Record) error {
	u, r, d := unpacker{packed: string(p)}, &rec.Report, &rec.Decision
	r.Venue, r.ID = market.VenueID(u.text()), ReportID(u.text())
	action := u.number()
	r.Action, r.Ref, r.TradeDate = Action(action), ReportID(u.text()), market.Date(u.number())
	r.Symbol, r.Maturity, r.EndDate = market.Symbol(u.text()), market.Date(u.number()), market.Date(u.number())
	r.Quantity, r.Price = market.Numeral(u.text()), market.Numeral(u.text())
	for _, side := range [...]*Side{&r.Buyer, &r.Seller} {
		side.Account, side.Member = market.AccountID(u.text()), market.MemberID(u.text())
	}
	r.Received = time.Unix(u.number(), u.number()).UTC()
	d.Reason, d.Detail = Reason(u.text()), u.text()
	d.Registration, d.Expiry = Registration(u.number()), market.Date(u.number())
	r.Strike = market.Numeral(u.text())
	flags := u.number()
	r.Sold = flags&soldFlag != 0
	r.Legs, d.laterExpiries = nil, ""
	if flags&legsFlag != 0 {
		d.laterExpiries = u.text()
		r.Legs = u.legs()
	}
	if u.at != len(p) || action < 0 || action > int64(GiveUp) || flags&^(soldFlag|legsFlag) != 0 {
		return errMalformed
	}
	return nil
}

// unpacker reads fields until one is malformed. From then on it gives zeros, and at is past the end.
type unpacker struct {
	packed string
	at     int
}

func (u *unpacker) uvarint() (n uint64) {
	for shift := 0; u.at < len(u.packed) && shift < 64; shift += 7 {
		b := u.packed[u.at]
		if u.at, n = u.at+1, n|uint64(b&0x7f)<<shift; b < 0x80 {
			return n
		}
	}
	u.at = len(u.packed) + 1
	return 0
}

func (u *unpacker) number() int64 {
	n := u.uvarint()
	return int64(n>>1) ^ -int64(n&1)
}

func (u *unpacker) text() string {
	length := u.uvarint()
	if u.at > len(u.packed) || length > uint64(len(u.packed)-u.at) {
		u.at = len(u.packed) + 1
		return ""
	}
	u.at += int(length)
	return u.packed[u.at-int(length) : u.at]
}

// legs does not stop at MaxLegs, since a report that was rejected for having more is kept too.
func (u *unpacker) legs() (legs []Leg) {
	count := u.number()
	if count < 0 || count > int64(len(u.packed)-u.at)/minLegBytes {
		u.at = len(u.packed) + 1
		return nil
	}
	legs = slices.Grow(legs, int(count))
	for range count {
		legs = append(legs, Leg{
			Symbol: market.Symbol(u.text()), Maturity: market.Date(u.number()), EndDate: market.Date(u.number()),
			Strike: market.Numeral(u.text()), Quantity: market.Numeral(u.text()), Price: market.Numeral(u.text()),
			Sold: u.number() != 0,
		})
	}
	return legs
}
