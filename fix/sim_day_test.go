package fix

import (
	"fmt"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the operator's transfers and closes in the simulation that sim_test.go describes.

// simTransfer is a transfer that an operator asked for.
type simTransfer struct {
	name       reportName
	equivalent riskcore.Report // a trade that would move the same position
	answer     answer          // empty if the power failed before the answer
}

// transfer moves one contract of one of the day's trades, or of a spread's first leg, to another account of the buyer's
// member.
func (s *simulation) transfer() {
	tape := s.node.core.Tape()
	if tape.Len() == 0 {
		return
	}
	trade := tape.At(1 + riskcore.Serial(s.random.IntN(int(tape.Len())))).Report
	from := trade.Buyer.Account
	if from == "" {
		return
	}
	to := from[:len(from)-1] + market.AccountID(fmt.Sprint(s.random.IntN(3)))
	id := riskcore.ReportID(fmt.Sprint("M", len(s.transfers)))
	transfer := simTransfer{name: reportName{trade.Venue, id}, equivalent: trade}
	transfer.equivalent.Quantity = "1"
	transfer.equivalent.Buyer.Account = to
	transfer.equivalent.Seller.Account = from

	var decision riskcore.Decision
	request := riskcore.TransferRequest{
		ID: transfer.name.id, Action: riskcore.Transfer, Venue: trade.Venue, Trade: trade.ID,
		Sold: new(false), From: from, To: to, Quantity: "1",
	}
	if trade.Legs != nil {
		request.Leg = 1
		transfer.equivalent.Legs = []riskcore.Leg{trade.Legs[0]}
		transfer.equivalent.Legs[0].Quantity = "1"
	}
	keepDecision := func(_ riskcore.Serial, rec riskcore.Record) []persistence.MetadataRecord {
		decision = rec.Decision
		return nil
	}
	err := s.node.sequencer.Transfer(request, keepDecision)
	if refusal.KindOf(err) == refusal.Invalid {
		return
	}
	check(err)
	if !s.disk.isDown() {
		transfer.answer = answerOf(decision)
		event := "transfer rejected"
		if decision.Accepted() {
			event = "transferred"
		}
		s.count(event, transfer.name, transfer.answer)
	}
	s.transfers = append(s.transfers, transfer)
}

// closeDay runs the close. Reports that are on the wire, or that await a resend, arrive after it.
func (s *simulation) closeDay() {
	if s.closes[s.today] == nil && len(s.closes) == s.maxCloses {
		return
	}
	if s.random.IntN(3) == 0 {
		s.disk.failAfter(s.random.IntN(2), s.random.Uint64(), orderedWrites)
	}
	s.closes[s.today] = s.answersOf(s.node.core)
	check(s.node.sequencer.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) { return nil, nil }))
	if s.disk.isDown() {
		s.count("power loss in a close")
		return
	}
	s.today = s.node.core.Market().Settings.BusinessDate
	s.count("closed", s.today)
}
