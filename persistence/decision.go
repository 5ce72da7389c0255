package persistence

import (
	"time"

	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

// AppendDecision adds a decision, together with any notes. The caller must append decisions in the order in which they were taken.
func (j *Journal) AppendDecision(rec *riskcore.Record, notes ...Note) {
	j.add(func(e *entry) {
		e.addRecord(decisionRecord, func(body *encoder) { encodeDecision(body, rec) })
		e.addNotes(notes)
	})
}

func encodeDecision(e *encoder, rec *riskcore.Record) {
	r, d := &rec.Report, &rec.Decision
	putText(e, r.Venue)
	putText(e, r.ID)
	e.int(int64(r.Action))
	putText(e, r.Ref)
	e.int(int64(r.TradeDate))
	putText(e, r.Symbol)
	e.int(int64(r.Maturity))
	e.int(int64(r.EndDate))
	putText(e, r.Quantity)
	putText(e, r.Price)
	for _, side := range [...]*riskcore.Side{&r.Buyer, &r.Seller} {
		putText(e, side.Account)
		putText(e, side.Member)
	}
	e.int(r.Received.Unix())
	e.int(int64(r.Received.Nanosecond()))
	putText(e, d.Reason)
	putText(e, d.Detail)
	e.int(int64(d.Registration))
	e.int(int64(d.Expiry))
	putText(e, r.Strike)
	e.bool(r.Sold)
}

func decodeDecision(d *decoder) (riskcore.Record, error) {
	// All the text fields share one copy of the body.
	whole := string(d.rest)
	text := func() string {
		length := len(d.bytes())
		end := len(whole) - len(d.rest)
		return whole[end-length : end]
	}
	side := func() riskcore.Side {
		return riskcore.Side{Account: market.AccountID(text()), Member: market.MemberID(text())}
	}
	rec := riskcore.Record{
		Report: riskcore.Report{
			Venue:     market.VenueID(text()),
			ID:        riskcore.ReportID(text()),
			Action:    riskcore.Action(d.int()),
			Ref:       riskcore.ReportID(text()),
			TradeDate: market.Date(d.int()),
			Symbol:    market.Symbol(text()),
			Maturity:  market.Date(d.int()),
			EndDate:   market.Date(d.int()),
			Quantity:  market.Numeral(text()),
			Price:     market.Numeral(text()),
			Buyer:     side(),
			Seller:    side(),
			Received:  time.Unix(d.int(), d.int()).UTC(),
		},
		Decision: riskcore.Decision{
			Reason:       riskcore.Reason(text()),
			Detail:       text(),
			Registration: riskcore.Registration(d.int()),
			Expiry:       market.Date(d.int()),
		},
	}
	rec.Report.Strike, rec.Report.Sold = market.Numeral(text()), d.int() != 0
	if rec.Report.Action > riskcore.GiveUp {
		return rec, errMalformed
	}
	return rec, d.end()
}
