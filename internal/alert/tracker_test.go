package alert

import (
	"fmt"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// These tests follow alerts as they are raised, repeated, cleared and acknowledged. fixture_test.go explains the
// market, and the form in which expect lists the alerts.

func TestAWarningEscalatesAndClears(t *testing.T) {
	f := newFixture(t)
	useOfLRI := func(pct market.Numeral) {
		f.Reconcile(ForLimits(limitsAfterSale(t, pct)...), LimitWarning, LimitCritical)
	}
	useOfLRI("90")
	f.expect()
	useOfLRI("91")
	useOfLRI("99")
	f.expect("1 limit_warning x1")
	useOfLRI("100")
	f.expect("2 limit_critical x1", "1 limit_warning x1")
	useOfLRI("95")
	f.expect("2 limit_critical x1 cleared", "1 limit_warning x1")
	useOfLRI("10")
	f.expect("2 limit_critical x1 cleared", "1 limit_warning x1 cleared")
}

func TestAJumpToCriticalRaisesNoWarning(t *testing.T) {
	f := newFixture(t)
	f.Raise(ForLimits(limitsAfterSale(t, "100")...)...)
	f.expect("1 limit_critical x1")
}

func TestReconcileClearsOnlyItsKinds(t *testing.T) {
	f := newFixture(t)
	f.Raise(dropped)
	f.Reconcile(nil, LimitWarning)
	f.expect("1 venue_dropped x1")
	f.Reconcile(nil, VenueDropped)
	f.expect("1 venue_dropped x1 cleared")
}

func TestACauseThatSoonReturnsIsCountedWithItsNewFigures(t *testing.T) {
	f := newFixture(t)
	f.Raise(ForLimits(limitsAfterSale(t, "91")...)...)
	f.Reconcile(nil, LimitWarning)
	f.now = start.Add(quietPeriod)
	f.Raise(ForLimits(limitsAfterSale(t, "97")...)...)
	f.expect("1 limit_warning x2")
	open, _ := f.Unacknowledged()
	equal(t, "first and latest", []time.Time{open[0].Raised, open[0].Latest}, []time.Time{start, f.now})
	equal(t, "the text", open[0].Text, "ALFA is at 97.00% of its LRI")
}

func TestACauseThatReturnsLaterIsANewAlert(t *testing.T) {
	f := newFixture(t)
	f.Raise(dropped)
	f.Clear(dropped.Key)
	f.now = start.Add(quietPeriod + time.Nanosecond)
	f.Raise(dropped)
	f.expect("2 venue_dropped x1", "1 venue_dropped x1 cleared")

	f.restart()
	open, _ := f.Unacknowledged()
	equal(t, "open alerts", len(open), 2)
	f.acknowledge(1)
	f.expect("2 venue_dropped x1", "1 venue_dropped x1 cleared acknowledged")
	equal(t, "live alerts", len(f.live), 1)
}

func TestAFullTrackerCountsRepeatsHoweverLate(t *testing.T) {
	f := newFixture(t)
	f.Raise(dropped)
	f.Clear(dropped.Key)
	for i := range maxLive - 1 {
		f.Raise(ForVenue(market.VenueID(fmt.Sprint(i))))
	}
	f.now = start.Add(time.Hour)
	f.Raise(dropped)
	equal(t, "the last number", f.lastNumber(), maxLive)
	equal(t, "the count", f.live[dropped.Key].Times, 2)
}

func TestTheFirstAcknowledgementStands(t *testing.T) {
	f := newFixture(t)
	f.Raise(dropped)
	f.now = start.Add(time.Minute)
	first := f.acknowledge(1)
	equal(t, "when, who and why", []any{first.Acknowledged, first.AcknowledgedBy, first.Comment},
		[]any{f.now, "ana", "seen"})

	f.now = start.Add(time.Hour)
	second, err := f.Acknowledge(1, "beto", "me too")
	must(t, err)
	equal(t, "the alert", second, first)

	_, err = f.Acknowledge(2, "ana", "")
	equal(t, "an unknown alert", []any{refusal.KindOf(err), err}, []any{refusal.NotFound, "there is no alert 2"})
}

func TestAnAcknowledgedCauseIsSilentUntilItClearsAndReturns(t *testing.T) {
	f := newFixture(t)
	f.Raise(dropped)
	f.acknowledge(1)
	f.restart()
	f.Raise(dropped)
	f.expect("1 venue_dropped x1 acknowledged")
	f.Clear(dropped.Key)
	f.restart()
	f.Raise(dropped)
	f.expect("2 venue_dropped x1", "1 venue_dropped x1 cleared acknowledged")
}

func TestTheCountOfChangesRisesOnlyWhenAnAlertChanges(t *testing.T) {
	f := newFixture(t)
	warning := ForLimits(limitsAfterSale(t, "95")...)
	changes := func(do func()) bool {
		_, before := f.Unacknowledged()
		do()
		_, after := f.Unacknowledged()
		return after != before
	}
	reload := func() { must(t, f.Reload()) }
	equal(t, "a new cause", changes(func() { f.Raise(warning...) }), true)
	equal(t, "a known cause", changes(func() { f.Raise(warning...) }), false)

	leader := f.Tracker
	f.restart()
	equal(t, "a reload of the same", changes(reload), false)
	leader.Clear(warning[0].Key)
	equal(t, "a reload after it cleared", changes(reload), true)
	equal(t, "when it cleared", f.live[warning[0].Key].Cleared, start)
}

func TestPagesListTheNewestAlertsFirst(t *testing.T) {
	f := newFixture(t)
	for _, venue := range []market.VenueID{"A", "B", "HIDDEN", "D", "E", "F"} {
		f.Raise(ForVenue(venue))
	}
	f.acknowledge(5)
	keep := func(a *Alert) bool {
		a.Text = "" // This must change only a copy.
		return a.Venue != "HIDDEN"
	}
	for onlyOpen, want := range map[bool]string{false: "[[6 5] [4 2] [1]]", true: "[[6 4] [2 1]]"} {
		var pages [][]Number
		for cursor := collection.Cursor(""); cursor != "" || pages == nil; {
			page, next, err := f.Page(onlyOpen, cursor, 2, keep)
			must(t, err)
			var numbers []Number
			for _, a := range page {
				numbers = append(numbers, a.Number)
			}
			pages = append(pages, numbers)
			cursor = next
		}
		equal(t, fmt.Sprint("only open: ", onlyOpen), pages, want)
	}
	open, _ := f.Unacknowledged()
	equal(t, "the tracker's own copy", open[0].Text, "the FIX session of F has ended")
}

func TestAFollowerRaisesAndAcknowledgesNothing(t *testing.T) {
	replica, err := persistence.OpenReplica(vfs.NewMem(), "data", zerolog.Nop())
	must(t, err)
	defer replica.Close()
	journal := replica.Journal()
	defer journal.Close()
	f := &fixture{t: t, now: start}
	f.open(journal)

	f.Raise(dropped)
	equal(t, "live alerts", len(f.live), 0)
	_, err = f.Acknowledge(1, "ana", "")
	equal(t, "the acknowledgement", err, journal.CheckLeads())
}
