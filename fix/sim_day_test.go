package fix

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	refusals "github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// simMove is a transfer that an operator asked for.
type simMove struct {
	name  reportName
	as    riskcore.Report // a trade that would book the same
	heard answer          // nothing if the power went first
}

// move transfers one contract of one of the day's trades, or of a spread's first leg, to another account of the buyer's
// member.
func (w *world) move() {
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
	m := simMove{name: reportName{trade.Venue, riskcore.ReportID(fmt.Sprint("M", len(w.moves)))}, as: trade}
	m.as.Quantity, m.as.Buyer.Account, m.as.Seller.Account = "1", to, from

	var decision riskcore.Decision
	passing := riskcore.TransferRequest{
		ID: m.name.id, Action: riskcore.Transfer, Venue: trade.Venue, Trade: trade.ID, Sold: new(false), From: from,
		To: to, Quantity: "1",
	}
	if trade.Legs != nil {
		passing.Leg = 1
		m.as.Legs = []riskcore.Leg{trade.Legs[0]}
		m.as.Legs[0].Quantity = "1"
	}
	err := w.node.sequencer.Transfer(passing, func(_ riskcore.Serial, rec riskcore.Record) []persistence.Note {
		decision = rec.Decision
		return nil
	})
	if refusals.KindOf(err) == refusals.Invalid {
		return
	}
	if check(err); !w.disk.isDown() {
		m.heard = answerOf(decision)
		w.note(map[bool]string{true: "moved", false: "move rejected"}[decision.Accepted()], m.name, m.heard)
	}
	w.moves = append(w.moves, m)
}

// closeDay leaves the venues' reports on the wire, and those that await a resend, to arrive late.
func (w *world) closeDay() {
	if w.closes[w.today] == nil && len(w.closes) == w.maxCloses {
		return
	}
	if w.random.IntN(3) == 0 {
		w.disk.failAfter(w.random.IntN(2), w.random.Uint64(), writesOfATrade)
	}
	w.closes[w.today] = w.answersOf(w.node.core)
	check(w.node.sequencer.CloseDay(func(*dayend.Result) ([]persistence.Note, error) { return nil, nil }))
	if w.disk.isDown() {
		w.note("power loss in a close")
		return
	}
	w.today = w.node.core.Market().Settings.BusinessDate
	w.note("closed", w.today)
}
