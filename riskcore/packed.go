package riskcore

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/internal/varint"
)

// Packed is a Record in about a hundred bytes, as the tape and the journal keep it: a row of fields in
// the encoding of package varint. The layout is stored on disk, so it must not change.
//
// The row ends in flags, which may announce two more parts: the subject of a rejection, and the legs of a spread.
type Packed string

const (
	soldFlag = 1 << iota
	// legsFlag says that the legs of a spread follow. Data format 1 had no spreads.
	legsFlag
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

// AppendPacked appends the record to a buffer, in the layout of [Packed].
func (rec *Record) AppendPacked(to []byte) []byte {
	r := &rec.Report
	d := &rec.Decision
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
	for _, leg := range r.Legs {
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

// Unpack decodes p into rec. The strings in rec then share p's memory.
func (p Packed) Unpack(rec *Record) error {
	in := varint.Decoder[string]{Rest: string(p)}
	*rec = Record{}
	r := &rec.Report
	d := &rec.Decision
	r.Venue = VenueID(in.Text())
	r.ID = ReportID(in.Text())
	action := in.Int()
	r.Action = Action(action)
	r.Ref = ReportID(in.Text())
	r.TradeDate = Date(in.Int())
	r.Symbol = Symbol(in.Text())
	r.Maturity = Date(in.Int())
	r.EndDate = Date(in.Int())
	r.Quantity = Numeral(in.Text())
	r.Price = Numeral(in.Text())
	r.Buyer = Side{AccountID(in.Text()), MemberID(in.Text())}
	r.Seller = Side{AccountID(in.Text()), MemberID(in.Text())}
	r.Received = time.Unix(in.Int(), in.Int()).UTC()
	d.Reason = Reason(in.Text())
	detail := in.Text()
	d.Registration = Registration(in.Int())
	d.Expiry = Date(in.Int())
	r.Strike = Numeral(in.Text())
	flags := in.Int()
	r.Sold = flags&soldFlag != 0

	switch {
	case detail == "":
	case flags&subjectFlag != 0:
		d.Detail.Cause = rejection.Cause(detail)
		d.Detail.Subject = subject{
			Account: AccountID(in.Text()), Member: MemberID(in.Text()), Leg: int(in.Int()),
			Field: in.Text(), Value: in.Text(),
		}
	default:
		rec.detailAsText = true
		d.Detail = rejection.Parse(detail)
		d.Detail.Account = cmp.Or(d.Detail.Account, r.accountAtFault(d.Detail.Cause)) // The text may not name it.
	}
	if flags&legsFlag != 0 {
		d.laterExpiries = in.Text()
		r.Legs = unpackLegs(&in)
	}
	if action < 0 || action > int64(GiveUp) || flags&^(soldFlag|legsFlag|subjectFlag) != 0 {
		return varint.ErrMalformed
	}
	return in.End()
}

// unpackLegs reads a spread's legs. It allows more than MaxLegs, because a report rejected for that is stored too.
func unpackLegs(in *varint.Decoder[string]) (legs []Leg) {
	count := in.Int()
	if count < 0 || count > int64(len(in.Rest))/minLegBytes {
		in.Fail()
		return nil
	}
	legs = slices.Grow(legs, int(count))
	for range count {
		legs = append(legs, Leg{
			Symbol: Symbol(in.Text()), Maturity: Date(in.Int()), EndDate: Date(in.Int()),
			Strike: Numeral(in.Text()), Quantity: Numeral(in.Text()), Price: Numeral(in.Text()),
			Sold: in.Int() != 0,
		})
	}
	return legs
}

// record unpacks a record that this package has packed or has already checked.
func (p Packed) record() (rec Record) {
	_ = p.Unpack(&rec)
	return rec
}

// packer packs records end to end into shared blocks, so that it seldom allocates. Each block is twice the size of the
// one before, up to maxBlockBytes.
type packer struct {
	block   *strings.Builder
	scratch []byte
}

const maxBlockBytes = 256 << 10

func (p *packer) pack(rec *Record) Packed {
	p.scratch = rec.AppendPacked(p.scratch[:0])
	if p.block == nil {
		p.block = new(strings.Builder)
	}
	if size := p.block.Cap(); size-p.block.Len() < len(p.scratch) {
		p.block.Reset()
		p.block.Grow(max(len(p.scratch), min(2*size, maxBlockBytes)))
	}
	start := p.block.Len()
	p.block.Write(p.scratch)
	return Packed(p.block.String()[start:])
}
