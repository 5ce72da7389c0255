package cli

import (
	"fmt"
	"strconv"
	"sync"
	"testing"

	"github.com/quickfixgo/enum"
	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the load for the tests that kill a gateway, and the check that nothing acknowledged was lost. In every
// trade RICH-P buys from BIG-P. main_test.go describes the market.

// stream is a venue that reports one trade over and over, each time for one unit and under a new id.
type stream struct {
	report  riskcore.Report
	sent    int               // how many reports were sent; their ids count from 0
	next    int               // the sequence number to log on with
	answers map[string]string // registration numbers by id
}

// newStreams returns two venues' streams for the case "decisions", whose limits they will not reach.
func newStreams(c casetest.Case) []*stream {
	today := c.Market.Settings.BusinessDate
	unit := func(r riskcore.Report) *stream {
		r.TradeDate = today
		r.Quantity = "1"
		r.Buyer.Account = "RICH-P"
		r.Seller.Account = "BIG-P"
		return &stream{report: r, next: 1, answers: map[string]string{}}
	}
	return []*stream{
		unit(riskcore.Report{Venue: "BVC", Symbol: "REPO-ECO", Price: "2930", EndDate: today + 7}),
		unit(riskcore.Report{Venue: "SND", Symbol: "NDF", Price: "3157", Maturity: today + 90}),
	}
}

// nth returns the stream's report with the id n.
func (st *stream) nth(n int) *riskcore.Report {
	r := st.report
	r.ID = riskcore.ReportID(strconv.Itoa(n))
	return &r
}

// flood sends reports without waiting for their acks, until the connection dies. It calls onEnough once it has had the
// given number of answers.
func (st *stream) flood(v *venuetest.Venue, answers int, onEnough func()) {
	var sending sync.WaitGroup
	window := make(chan struct{}, 500) // limits the reports that await an ack
	dead := make(chan struct{})
	sending.Go(func() {
		for v.Flush() == nil {
			select {
			case window <- struct{}{}:
				v.QueueReport(st.nth(st.sent))
				st.sent++
			case <-dead:
				return
			}
		}
	})
	for ack, err := v.Receive(); err == nil; ack, err = v.Receive() {
		st.answers[ack.Get(tag.TradeReportID)] = ack.Get(tag.SecondaryTradeReportID)
		<-window
		answers--
		if answers == 0 {
			onEnough()
		}
	}
	close(dead)
	sending.Wait()
	st.next = v.Sequence
}

// checkRecovery checks that a restarted gateway has every acknowledged trade, and then sends every report again. given
// has the registration numbers that have been seen, since none may be used twice.
func (st *stream) checkRecovery(t *testing.T, s *server, given map[string]bool) {
	booked := func() int {
		n := s.position(t, "", "RICH-P", string(st.report.Symbol))
		if other := s.position(t, "", "BIG-P", string(st.report.Symbol)); other != -n {
			t.Errorf("the buyer has %d and the seller %d", n, other)
		}
		return max(n, -n)
	}
	t.Logf("%s: %d sent, %d acknowledged, %d booked", st.report.Venue, st.sent, len(st.answers), booked())
	if len(st.answers) == 0 || booked() < len(st.answers) {
		t.Fatal("acknowledged trades are missing")
	}

	// The session goes on where it was. What the gateway never received is sent below, so its gap is filled.
	v := venuetest.LogOn(t, s.FIX, st.report.Venue, st.next, "")
	v.Say(enum.MsgType_SEQUENCE_RESET, fmt.Sprintf("36=%d|", v.Sequence))
	v.Sequence-- // a reset does not use up a number
	for from := 0; from < st.sent; from += 100 {
		to := min(from+100, st.sent)
		for n := from; n < to; n++ {
			v.QueueReport(st.nth(n))
		}
		must(t, v.Flush())
		for n := from; n < to; n++ {
			ack := v.Expect("")
			if ack.Type() == enum.MsgType_RESEND_REQUEST {
				ack = v.Expect("")
			}
			id := strconv.Itoa(n)
			number := ack.Get(tag.SecondaryTradeReportID)
			first, hadAnswer := st.answers[id]
			isRenumbered := hadAnswer && number != first
			if ack.Get(tag.TradeReportID) != id || !ack.Accepted() || isRenumbered || given[number] {
				t.Fatalf("report %s, first given number %q, got %s", id, first, ack)
			}
			st.answers[id] = number
			given[number] = true
		}
	}
	if booked() != st.sent {
		t.Fatalf("%d trades are booked, of %d", booked(), st.sent)
	}
	v.Say(enum.MsgType_LOGOUT, "")
	v.Expect("35=5|")
	st.next = v.Sequence
	must(t, v.Close())
}
