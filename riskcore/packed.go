package riskcore

import (
	"cmp"
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/varint"
)

// Packed is a Record in about a hundred bytes, as the tape and the journal keep it: a row of fields in
// the encoding of package varint. It is stored, so it never changes.
//
// The row ends in flags, which may announce two more parts: the subject of a rejection, and the legs of a spread.
type Packed string

const (
	soldFlag = 1 << iota
	legsFlag // from data format 2 on
	// subjectFlag says that the detail is stored as a cause and a subject. Data format 1 stored its English instead.
	subjectFlag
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
	if rec.detailAsText {
		text(d.Detail.String())
	} else {
		text(string(d.Detail.Cause))
	}
	number(int64(d.Registration))
	number(int64(d.Expiry))
	text(string(r.Strike))
	hasSubject := d.Detail.Cause != "" && !rec.detailAsText
	// The annulment of a spread has the spread's decision, and need not have its legs.
	hasLegs := r.IsSpread() || d.laterExpiries != ""
	number(flagIf(r.Sold, soldFlag) | flagIf(hasLegs, legsFlag) | flagIf(hasSubject, subjectFlag))
	if hasSubject {
		text(string(d.Detail.Account))
		text(string(d.Detail.Member))
		number(int64(d.Detail.Leg))
		text(d.Detail.Field)
		text(d.Detail.Value)
	}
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
	d.Reason = Reason(u.Text())
	detail := u.Text()
	d.Registration, d.Expiry = Registration(u.Int()), market.Date(u.Int())
	r.Strike = market.Numeral(u.Text())
	flags := u.Int()
	r.Sold = flags&soldFlag != 0
	rec.detailAsText = detail != "" && flags&subjectFlag == 0
	switch {
	case detail == "":
		d.Detail = Detail{}
	case rec.detailAsText:
		d.Detail = rejection.Parse(detail)
		d.Detail.Account = cmp.Or(d.Detail.Account, r.accountConcerned(d.Detail.Cause)) // the text may not name it
	default:
		d.Detail = Detail{Cause: rejection.Cause(detail), Subject: subject{
			Account: market.AccountID(u.Text()), Member: market.MemberID(u.Text()), Leg: int(u.Int()),
			Field: u.Text(), Value: u.Text(),
		}}
	}
	r.Legs, d.laterExpiries = nil, ""
	if flags&legsFlag != 0 {
		d.laterExpiries = u.Text()
		r.Legs = unpackLegs(&u)
	}
	if action < 0 || action > int64(GiveUp) || flags&^(soldFlag|legsFlag|subjectFlag) != 0 {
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
