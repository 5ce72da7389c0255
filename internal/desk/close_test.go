package desk_test

import (
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check what survives the close of a day, and what does not. The helpers are in fixture_test.go.

// A venue may send a report again days later. It must get its first decision back, after any number of closes and a
// restart, even if its trade date was not the business date.
func TestAnAnswerOutlastsClosesWhateverItsTradeDate(t *testing.T) {
	slow.Skip(t)
	disk := vfs.NewMem()
	c := casetest.Load(t, "mixed-day")
	c.Market.Settings.Modes = market.Modes{market.Alert, market.Alert, market.Alert}
	d := openDesk(t, disk, c.Market)
	friday := c.Market.Settings.BusinessDate
	saturday, monday := friday+1, friday+3
	var decided []riskcore.Record
	// decide sends a trade, or an annulment if annuls is set. An empty want means that it must be accepted.
	decide := func(id, annuls riskcore.ReportID, date market.Date, want riskcore.Reason) {
		t.Helper()
		r := c.Reports[0]
		r.ID = id
		r.Ref = annuls
		r.TradeDate = date
		if annuls != "" {
			r.Action = riskcore.Annul
		}
		decision := d.Sequencer.Decide(r)
		decided = append(decided, riskcore.Record{Report: r, Decision: decision})
		if decision.Reason != want {
			t.Errorf("%s: got %q, want %q", id, decision.Reason, want)
		}
	}
	decide("T1", "", friday, "")
	decide("annuls, dated before the first day", "T1", friday-1, "")
	decide("T2", "", friday, "")
	decide("annuls, dated ahead", "T2", monday, riskcore.UnknownTrade)
	decide("early, for a Saturday", "", saturday, riskcore.SessionClosed)
	closeDay(t, d)

	decide("T2", "", monday, "") // A repeat of Friday's annulment of T2 must not find this trade.
	decide("T3", "", monday, "")
	decide("annuls, dated on the Saturday", "T3", saturday, "")
	decide("late", "", friday, riskcore.SessionClosed)
	for day := range 5 {
		for _, first := range decided {
			if again := d.Sequencer.Decide(first.Report); again != first.Decision {
				t.Errorf("%d days on, %s is answered %+v, and was %+v", day, first.Report.ID, again, first.Decision)
			}
		}
		closeDay(t, d)
		if day == 2 {
			must(t, d.Journal.Close())
			d = openDesk(t, disk, nil)
		}
	}
	must(t, d.Journal.Close())
}

func TestAPreviewThatACloseOvertakesIsNotKept(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	clock := d.Clock
	d.Clock = func() time.Time { // A preview reads the clock after it has computed the close.
		d.Clock = clock
		closeDay(t, d)
		return clock()
	}
	_, err := d.PreviewClose(officer)
	must(t, err)
	if preview, err := d.Closed(desk.LatestPreview); err == nil {
		t.Errorf("the preview of today's close is of %s, which has closed", preview.Date)
	}
	must(t, d.Journal.Close())
}
