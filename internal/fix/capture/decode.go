package capture

import (
	"strconv"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/fix/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
)

// isRead names the fields of a TradeCaptureReport that the gateway reads.
func isRead(t quickfix.Tag) bool {
	switch t {
	case tag.TradeReportID, tag.TradeReportTransType, tag.TradeReportRefID, tag.Symbol, tag.LastQty, tag.LastPx,
		tag.TradeDate, tag.TransactTime, tag.MaturityDate, tag.EndDate, tag.StrikePrice, tag.Side, tag.OrderID,
		tag.Account, tag.PartyID, tag.NoSides, tag.PartyRole, tag.PreviouslyReported:
		return true
	}
	return false
}

func reject(kind fixwire.RejectKind, t quickfix.Tag) *fixwire.RejectReason {
	return &fixwire.RejectReason{Kind: kind, Tag: t}
}

const maxFields = 128

// checkForm checks a field that is read, given how many such fields came before it.
func checkForm(t quickfix.Tag, value []byte, earlier int) *fixwire.RejectReason {
	_, isNumber := fixwire.Number(value)
	switch {
	case len(value) == 0:
		return reject(fixwire.Empty, t)
	case len(value) > fixwire.MaxValueBytes:
		return reject(fixwire.TooLong, t)
	case earlier == maxFields:
		return reject(fixwire.TooMany, t)
	case t == tag.PreviouslyReported && string(value) != "Y" && string(value) != "N", t == tag.PartyRole && !isNumber:
		return reject(fixwire.Malformed, t)
	}
	return nil
}

var requiredInReport = [...]quickfix.Tag{
	tag.TradeReportID, tag.PreviouslyReported, tag.Symbol, tag.LastQty, tag.LastPx, tag.TradeDate, tag.TransactTime, tag.NoSides,
}

// badTradeType is the reason for a well-formed report that asks for something the gateway does not do.
const badTradeType riskcore.Reason = "BAD_TRADE_TYPE"

// reportDecoder reads a filtered TradeCaptureReport in one pass. The engine's own view of
// it will not do: without a dictionary it keeps only the last of each repeated tag.
type reportDecoder struct {
	report    riskcore.Report
	transType int
	seen      tagSet // of the fields outside the sides

	declaredSides, sides, buyers, sellers int
	side                                  sideDecoder
}

type sideDecoder struct {
	riskcore.Side
	kind  enum.Side
	seen  tagSet
	party string // the PartyID that the next PartyRole is about
}

// tagSet holds tags of FIX 4.4, which are all below 1024.
type tagSet [1024 / 64]uint64

func (s *tagSet) has(t quickfix.Tag) bool { return s[t/64]&(1<<(t%64)) != 0 }

// add returns a flaw if t was there already.
func (s *tagSet) add(t quickfix.Tag) *fixwire.RejectReason {
	if s.has(t) {
		return reject(fixwire.Repeated, t)
	}
	s[t/64] |= 1 << (t % 64)
	return nil
}

// decodeReport returns a report; or a flaw, if the message is not a valid one; or the
// rejection of a report that is valid but of a kind that the gateway does not take.
func decodeReport(message []byte) (report riskcore.Report, unsupported riskcore.Decision, f *fixwire.RejectReason) {
	read := 0
	var d reportDecoder
	whole := string(message) // all the report's text shares this one copy
	for t, value := range fixwire.Fields(message) {
		if t == fixwire.BadTag {
			return report, unsupported, reject(fixwire.NoTag, t)
		}
		if !isRead(t) {
			continue
		}
		if f := checkForm(t, value, read); f != nil {
			return report, unsupported, f
		}
		read++
		start := cap(message) - cap(value) // value is a slice of message
		if f := d.read(t, whole[start:start+len(value)]); f != nil {
			return report, unsupported, f
		}
	}
	if f := d.finish(); f != nil {
		return report, unsupported, f
	}
	switch {
	case d.transType < int(riskcore.Register) || d.transType > int(riskcore.Correct):
		unsupported = riskcore.Decision{Reason: badTradeType, Detail: "TradeReportTransType(487) must be 0, 1 or 2"}
	case d.sides != 2 || d.buyers != 1 || d.sellers != 1:
		unsupported = riskcore.Decision{Reason: badTradeType, Detail: "a report must have one buyer and one seller"}
	}
	return d.report, unsupported, nil
}

func (d *reportDecoder) read(t quickfix.Tag, value string) *fixwire.RejectReason {
	switch t {
	case tag.Side, tag.OrderID, tag.Account, tag.PartyID, tag.PartyRole:
		return d.readSide(t, value)
	}
	if f := d.seen.add(t); f != nil {
		return f
	}
	r, ok := &d.report, true
	switch t {
	case tag.TradeReportID:
		r.ID = riskcore.ReportID(value)
	case tag.TradeReportRefID:
		r.Ref = riskcore.ReportID(value)
	case tag.TradeReportTransType:
		var err error
		d.transType, err = strconv.Atoi(value)
		ok = err == nil
	case tag.Symbol:
		r.Symbol = market.Symbol(value)
	case tag.LastQty:
		r.Quantity = market.Numeral(value)
		ok = r.Quantity.Valid()
	case tag.LastPx:
		r.Price = market.Numeral(value)
		ok = r.Price.Valid()
	case tag.TradeDate:
		r.TradeDate, ok = readDate(value)
	case tag.MaturityDate:
		r.Maturity, ok = readDate(value)
	case tag.EndDate:
		r.EndDate, ok = readDate(value)
	case tag.StrikePrice:
		r.Strike = market.Numeral(value)
		ok = r.Strike.Valid()
	case tag.TransactTime:
		_, ok = fixwire.ParseTimestamp(value)
	case tag.NoSides:
		d.declaredSides, ok = fixwire.Number(value)
	}
	if !ok {
		return reject(fixwire.Malformed, t)
	}
	return nil
}

func readDate(value string) (market.Date, bool) {
	t, err := time.Parse(fixwire.DateLayout, value)
	return market.DateOf(t), err == nil && t.Year() > 0
}

func (d *reportDecoder) readSide(t quickfix.Tag, value string) *fixwire.RejectReason {
	s := &d.side
	switch {
	case t == tag.Side:
		if f := d.closeSide(); f != nil {
			return f
		}
		*s = sideDecoder{kind: enum.Side(value)}
		d.sides++
	case d.sides == 0:
		return reject(fixwire.Missing, tag.Side)
	case t == tag.PartyID:
		s.party = value
	case t == tag.PartyRole:
		if s.party == "" {
			return reject(fixwire.Misplaced, t)
		}
		if role, _ := fixwire.Number(value); role == executingFirm {
			s.nameMember(market.MemberID(s.party))
		}
		s.party = ""
	case t == tag.Account && !s.seen.has(t):
		s.Account = market.AccountID(value)
		fallthrough
	default:
		return s.seen.add(t)
	}
	return nil
}

const executingFirm = 1 // PartyRole(452)

// nameMember records who is said to own the account. Two different members cannot both own it,
// so they are joined into a name that the core will find does not match.
func (s *sideDecoder) nameMember(member market.MemberID) {
	if s.Member == "" || s.Member == member {
		s.Member = member
	} else if len(s.Member) <= fixwire.MaxValueBytes {
		s.Member += " and " + member
	}
}

func (d *reportDecoder) closeSide() *fixwire.RejectReason {
	if d.sides == 0 {
		return nil
	}
	for _, t := range [...]quickfix.Tag{tag.OrderID, tag.Account} {
		if !d.side.seen.has(t) {
			return reject(fixwire.Missing, t)
		}
	}
	switch d.side.kind {
	case enum.Side_BUY:
		d.report.Buyer, d.buyers = d.side.Side, d.buyers+1
	case enum.Side_SELL:
		d.report.Seller, d.sellers = d.side.Side, d.sellers+1
	}
	return nil
}

func (d *reportDecoder) finish() *fixwire.RejectReason {
	for _, t := range requiredInReport {
		if !d.seen.has(t) {
			return reject(fixwire.Missing, t)
		}
	}
	if f := d.closeSide(); f != nil {
		return f
	}
	if d.declaredSides != d.sides {
		return reject(fixwire.Miscounted, tag.NoSides)
	}
	if d.transType == int(riskcore.Annul) || d.transType == int(riskcore.Correct) {
		d.report.Action = riskcore.Action(d.transType)
		if d.report.Ref == "" {
			return reject(fixwire.Missing, tag.TradeReportRefID)
		}
	}
	return nil
}
