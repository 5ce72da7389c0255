package fix

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file checks the simulated gateway of sim_test.go against a model: the answers that the venues and the operator
// were given, and the positions that those answers add up to.

// reportName identifies a report or a transfer. An id is unique only within its venue.
type reportName struct {
	venue market.VenueID
	id    riskcore.ReportID
}

// answerOf returns what the ack of a decision would say.
func answerOf(d riskcore.Decision) answer {
	if d.Accepted() {
		return answer{registration: fmt.Sprint(d.Registration)}
	}
	return answer{rejection: d.String()}
}

// answersOf returns the answers that a core has, and those of the days that it has closed.
func (s *simulation) answersOf(core riskcore.View) map[reportName]answer {
	tape := core.Tape()
	answers := map[reportName]answer{}
	maps.Copy(answers, s.closes[core.Market().LastClosed])
	for n := range tape.Len() {
		rec := tape.At(n + 1)
		name := reportName{rec.Report.Venue, rec.Report.ID}
		if _, answered := answers[name]; answered {
			violated("report %s of %s was decided on two days", name.id, name.venue)
		}
		answers[name] = answerOf(rec.Decision)
	}
	return answers
}

// checkRecovered checks that a core that has just been recovered has all that has been acknowledged.
func (s *simulation) checkRecovered(core riskcore.View) {
	if today := core.Market().Settings.BusinessDate; today < s.today {
		violated("the close of %s was acknowledged and is lost", today)
	}
	answers := s.answersOf(core)
	for _, transfer := range s.transfers {
		if transfer.answer != (answer{}) && answers[transfer.name] != transfer.answer {
			violated("transfer %s was acknowledged and is lost: it was answered %v", transfer.name.id, transfer.answer)
		}
	}
	for _, v := range s.venues {
		for _, r := range v.reports {
			if acked, ok := v.acks[r.ID]; ok && answers[reportName{v.id, r.ID}] != acked {
				violated("report %s of %s was acknowledged and is lost: it was answered %v", r.ID, v.id, acked)
			}
		}
	}
	s.checkBook(core, answers)

	for _, q := range core.Market().Quotes {
		q.Last = cmp.Or(q.Last, q.Close)
		if q.Symbol == s.unconfirmedQuote.Symbol && *q.Last == *s.unconfirmedQuote.Last {
			s.prices[q.Symbol] = *q.Last
		}
		if want, set := s.prices[q.Symbol]; set && *q.Last != want {
			violated("the price of %s was put in force at %v and is %v", q.Symbol, want, *q.Last)
		}
	}
	s.unconfirmedQuote = market.Quote{}
}

// checkBook requires that a core's positions are exactly the opening positions plus each standing trade and its
// transfers, less the contracts that have ended.
func (s *simulation) checkBook(core riskcore.View, answers map[reportName]answer) {
	type holding struct {
		account market.AccountID
		symbol  market.Symbol
	}
	want := map[holding]market.Quantity{}
	got := map[holding]market.Quantity{}
	net := map[market.Symbol]market.Quantity{}
	contracts := map[market.Symbol]market.Contract{}
	for _, c := range s.Market.Contracts {
		contracts[c.Symbol] = c
	}
	hasEnded := func(symbol market.Symbol, end market.Date) bool {
		return cmp.Or(contracts[symbol].Expiry, end) <= core.Market().LastClosed
	}
	for _, p := range s.Market.Positions {
		if !hasEnded(p.Symbol, p.Expiry) {
			want[holding{p.Account, p.Symbol}] += p.Quantity
		}
	}
	standing := s.standingTrades(answers)
	booked := slices.Collect(maps.Values(standing))
	for _, transfer := range s.transfers {
		if _, stands := standing[answers[transfer.name].registration]; stands {
			booked = append(booked, transfer.equivalent)
		}
	}
	for _, r := range legByLeg(booked) {
		if hasEnded(r.Symbol, cmp.Or(r.Maturity, r.EndDate)) {
			continue
		}
		q, err := r.Quantity.Quantity()
		check(err)
		if contracts[r.Symbol].Kind == market.Repo {
			q = -q
		}
		want[holding{r.Buyer.Account, r.Symbol}] += q
		want[holding{r.Seller.Account, r.Symbol}] -= q
	}
	for _, spec := range s.Market.Accounts {
		a, _ := core.Account(spec.ID)
		for _, p := range a.Positions {
			got[holding{a.ID, p.Symbol}] += p.Quantity
			net[p.Symbol] += p.Quantity
		}
	}
	for symbol, q := range net {
		if q != 0 {
			violated("longs exceed shorts in %s by %d", symbol, q)
		}
	}
	for _, positions := range []map[holding]market.Quantity{want, got} {
		maps.DeleteFunc(positions, func(_ holding, q market.Quantity) bool { return q == 0 })
	}
	if !maps.Equal(got, want) {
		violated("the book has %v, and the answers come to %v", got, want)
	}
}

// legByLeg returns the trades with each spread written as one outright for each leg.
func legByLeg(trades []riskcore.Report) (outrights []riskcore.Report) {
	for _, r := range trades {
		if r.Legs == nil {
			outrights = append(outrights, r)
		}
		for _, leg := range r.Legs {
			outright := riskcore.Report{
				Symbol: leg.Symbol, Maturity: leg.Maturity, EndDate: leg.EndDate, Quantity: leg.Quantity,
				Buyer: r.Buyer, Seller: r.Seller,
			}
			if leg.Sold {
				outright.Buyer = r.Seller
				outright.Seller = r.Buyer
			}
			outrights = append(outrights, outright)
		}
	}
	return outrights
}

// standingTrades returns the accepted trades that no accepted report has undone, by registration number.
func (s *simulation) standingTrades(answers map[reportName]answer) map[string]riskcore.Report {
	trades := map[string]riskcore.Report{}
	var undone []string
	for _, v := range s.venues {
		for _, r := range v.reports {
			number := answers[reportName{v.id, r.ID}].registration
			if number != "" && r.Action != riskcore.Register {
				undone = append(undone, answers[reportName{v.id, r.Ref}].registration)
			}
			if number == "" || r.Action == riskcore.Annul {
				continue
			}
			if _, taken := trades[number]; taken {
				violated("two trades have the registration number %s", number)
			}
			trades[number] = r
		}
	}
	for _, number := range undone {
		if _, stands := trades[number]; !stands {
			violated("trade %q was undone when it did not stand", number)
		}
		delete(trades, number)
	}
	return trades
}

// backup copies the running gateway's folder, and requires that the copy restores all that has been acknowledged.
func (s *simulation) backup() {
	s.disk.disarm()
	dest := fmt.Sprint("backup-", s.eventCounts["backup"])
	done := make(chan error)
	go func() {
		reader, err := persistence.OpenReaderOn(context.Background(), s.disk.FS, simData)
		if err == nil {
			_, err = reader.Backup(context.Background(), dest)
			err = errors.Join(err, reader.Close())
		}
		done <- err
	}()
	for waiting := true; waiting; {
		select {
		case err := <-done:
			check(err)
			waiting = false
		case <-time.After(time.Millisecond):
			check(s.node.journal.ServeReaders())
		}
	}
	restored, err := persistence.OpenOn(s.disk.FS, dest, zerolog.Nop())
	check(err)
	core, err := restored.Recover()
	check(errors.Join(err, restored.Close(), s.disk.RemoveAll(dest)))
	s.checkRecovered(core.View())
	s.count("backup")
}

// checkFinalState requires that every report has been answered, that the book agrees with the acks that the venues
// received, and that the journal is whole and would be decided the same way again.
func (s *simulation) checkFinalState() {
	acked := map[reportName]answer{}
	for _, v := range s.venues {
		for _, r := range v.reports {
			if _, ok := v.acks[r.ID]; !ok {
				violated("report %s of %s was never answered", r.ID, v.id)
			}
			acked[reportName{v.id, r.ID}] = v.acks[r.ID]
		}
	}
	answers := s.answersOf(s.node.core)
	for _, transfer := range s.transfers {
		if a, decided := answers[transfer.name]; decided {
			acked[transfer.name] = a
		}
	}
	s.checkBook(s.node.core, acked)
	s.stop()

	reader, err := persistence.OpenReaderOn(context.Background(), s.disk.FS, simData)
	check(err)
	defer reader.Close()
	summary, err := reader.Verify(context.Background(), func(d persistence.Difference) {
		violated("decided again: %+v", d)
	})
	check(err)
	if summary.Decisions != len(acked) {
		violated("the journal has %d decisions for %d reports", summary.Decisions, len(acked))
	}
}
