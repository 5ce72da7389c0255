package persistence

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// history is a fixture that writes days of reports to a journal, with no core. Every report is BVC's and is rejected,
// and a close changes nothing but the date, which it moves on by a week.
type history struct {
	*Journal
	t      testing.TB
	market market.Market
	first  market.Date       // the date of day 0
	all    []riskcore.Record // every record that has been journalled
	random *rand.ChaCha8
}

// newHistory seeds a journal with the market of testdata/cases/decisions, without its positions.
func newHistory(t testing.TB, j *Journal) *history {
	h := &history{Journal: j, t: t, market: *casetest.Load(t, "decisions").Market, random: rand.NewChaCha8([32]byte{})}
	h.first = h.today()
	h.market.Positions = nil // they would expire
	must(t, j.Seed(&h.market))
	return h
}

func (h *history) today() market.Date { return h.market.Settings.BusinessDate }

// day returns the date of a day of the history, counted from 0.
func (h *history) day(n int) market.Date { return h.first + market.Date(7*n) }

// report journals a rejected report for a trade date, and returns its record. A ref is the id of the report that it
// refers to.
func (h *history) report(date market.Date, id, ref riskcore.ReportID) riskcore.Record {
	rec := riskcore.Record{
		Report: riskcore.Report{
			Venue: "BVC", TradeDate: date, ID: id, Ref: ref, Received: time.Unix(int64(len(h.all)), 0).UTC(),
		},
		Decision: riskcore.Decision{Reason: riskcore.Halted},
	}
	h.append(rec)
	return rec
}

// append journals a record, and adds it to all.
func (h *history) append(rec riskcore.Record) {
	h.AppendDecision(&rec)
	h.all = append(h.all, rec)
}

// pad adds bytes that do not compress and that no index copies.
func (h *history) pad(size int) {
	padding := make([]byte, size)
	_, _ = h.random.Read(padding)
	h.add(func(e *entry) { e.records = appendRecord(e.records, markerRecord, padding) })
}

// trade adds the reports T0, T1 and so on, each padded with as many bytes as its FIX messages would take.
func (h *history) trade(count int) {
	for i := range count {
		h.report(h.today(), riskcore.ReportID(fmt.Sprint("T", i)), "")
		h.pad(300)
		if i%20 == 19 {
			must(h.t, h.Sync())
		}
	}
}

// closeDay journals a close. The carried records are reports for the next day, which begin its tape.
func (h *history) closeDay(carried ...riskcore.Record) {
	h.market.LastClosed = h.today()
	h.market.Settings.BusinessDate += 7
	opening := riskcore.Snapshot{Market: new(h.market), Accounts: make([]book.Positions, len(h.market.Accounts))}
	for _, rec := range carried {
		opening.Tape = append(opening.Tape, riskcore.Packed(rec.AppendPacked(nil)))
	}
	next, err := riskcore.Resume(opening, nil)
	must(h.t, err)
	appendPrepared, err := h.PrepareOpening(next.View())
	must(h.t, err)
	appendPrepared()
	must(h.t, h.Sync())
}

// tradeDays trades and closes a number of days, each with the same number of reports.
func (h *history) tradeDays(days, reports int) {
	for range days {
		h.trade(reports)
		h.closeDay()
	}
}

// indexAll syncs the journal, and extends its index of reports as far as it can go.
func indexAll(t testing.TB, j *Journal) {
	t.Helper()
	must(t, j.Sync())
	for more := true; more; {
		var err error
		more, err = j.extendIndex()
		must(t, err)
	}
}
