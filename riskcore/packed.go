package riskcore

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/varint"
)

// Packed is a Record in about a hundred bytes, as the tape and the journal keep it: a row of fields in
// the encoding of package varint. It is stored, so it never changes.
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
	text := func(s string) { to = varint.AppendText(to, s) }
	number := func(n int64) { to = varint.AppendInt(to, n) }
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

// Unpack sets rec, whose text is then parts of p and no copy.
func (p Packed) Unpack(rec *Record) error {
	u := varint.Decoder[string]{Rest: string(p)}
	r, d := &rec.Report, &rec.Decision
	r.Venue, r.ID = market.VenueID(u.Text()), ReportID(u.Text())
	action := u.Int()
	r.Action, r.Ref, r.TradeDate = Action(action), ReportID(u.Text()), market.Date(u.Int())
	r.Symbol, r.Maturity, r.EndDate = market.Symbol(u.Text()), market.Date(u.Int()), market.Date(u.Int())
	r.Quantity, r.Price = market.Numeral(u.Text()), market.Numeral(u.Text())
	for _, side := range [...]*Side{&r.Buyer, &r.Seller} {
		side.Account, side.Member = market.AccountID(u.Text()), market.MemberID(u.Text())
	}
	r.Received = time.Unix(u.Int(), u.Int()).UTC()
	d.Reason, d.Detail = Reason(u.Text()), u.Text()
	d.Registration, d.Expiry = Registration(u.Int()), market.Date(u.Int())
	r.Strike = market.Numeral(u.Text())
	flags := u.Int()
	r.Sold = flags&soldFlag != 0
	r.Legs, d.laterExpiries = nil, ""
	if flags&legsFlag != 0 {
		d.laterExpiries = u.Text()
		r.Legs = unpackLegs(&u)
	}
	if action < 0 || action > int64(GiveUp) || flags&^(soldFlag|legsFlag) != 0 {
		return varint.ErrMalformed
	}
	return u.End()
}

// unpackLegs does not stop at MaxLegs, since a report that was rejected for having more is kept too.
func unpackLegs(u *varint.Decoder[string]) (legs []Leg) {
	count := u.Int()
	if count < 0 || count > int64(len(u.Rest))/minLegBytes {
		u.Fail()
		return nil
	}
	legs = slices.Grow(legs, int(count))
	for range count {
		legs = append(legs, Leg{
			Symbol: market.Symbol(u.Text()), Maturity: market.Date(u.Int()), EndDate: market.Date(u.Int()),
			Strike: market.Numeral(u.Text()), Quantity: market.Numeral(u.Text()), Price: market.Numeral(u.Text()),
			Sold: u.Int() != 0,
		})
	}
	return legs
}
