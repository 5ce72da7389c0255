package fix

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// simTransfer is a transfer that an operator asked for.
type simTransfer struct {
	name       reportName
	equivalent riskcore.Report // a trade that would move the same position
	answer     answer          // empty if the power failed before the answer
}

// transfer moves one contract of one of the day's trades, or of a spread's first leg, to another account of the buyer's
// member.
func (w *world) transfer() {
	tape := w.node.core.Tape()
	if tape.Len() == 0 {
		return
	}
	trade := tape.At(1 + riskcore.Serial(w.random.IntN(int(tape.Len())))).Report
	from := trade.Buyer.Account
	if from == "" {
		return
	}
	to := from[:len(from)-1] + market.AccountID(fmt.Sprint(w.random.IntN(3)))
	id := riskcore.ReportID(fmt.Sprint("M", len(w.transfers)))
	m := simTransfer{name: reportName{trade.Venue, id}, equivalent: trade}
	m.equivalent.Quantity = "1"
	m.equivalent.Buyer.Account = to
	m.equivalent.Seller.Account = from

	var decision riskcore.Decision
	request := riskcore.TransferRequest{
		ID: m.name.id, Action: riskcore.Transfer, Venue: trade.Venue, Trade: trade.ID, Sold: new(false), From: from,
		To: to, Quantity: "1",
	}
	if trade.Legs != nil {
		request.Leg = 1
		m.equivalent.Legs = []riskcore.Leg{trade.Legs[0]}
		m.equivalent.Legs[0].Quantity = "1"
	}
	err := w.node.sequencer.Transfer(request,
		func(_ riskcore.Serial, rec riskcore.Record) []persistence.MetadataRecord {
			decision = rec.Decision
			return nil
		})
	if refusal.KindOf(err) == refusal.Invalid {
		return
	}
	check(err)
	if !w.disk.isDown() {
		m.answer = answerOf(decision)
		w.count(map[bool]string{true: "transferred", false: "transfer rejected"}[decision.Accepted()], m.name, m.answer)
	}
	w.transfers = append(w.transfers, m)
}

// closeDay runs the close. Reports that are on the wire, or that await a resend, arrive after it.
func (w *world) closeDay() {
	if w.closes[w.today] == nil && len(w.closes) == w.maxCloses {
		return
	}
	if w.random.IntN(3) == 0 {
		w.disk.failAfter(w.random.IntN(2), w.random.Uint64(), writesOfATrade)
	}
	w.closes[w.today] = w.answersOf(w.node.core)
	check(w.node.sequencer.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) { return nil, nil }))
	if w.disk.isDown() {
		w.count("power loss in a close")
		return
	}
	w.today = w.node.core.Market().Settings.BusinessDate
	w.count("closed", w.today)
}
