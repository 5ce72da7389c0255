package monitor

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/market"
)

// These tests check the monitor's status snapshots, and the alerts and metrics that a refresh produces. fixture_test.go
// explains the market and its members.

// expectAlerts refreshes, and compares the text of each open alert, the newest first.
func (f *fixture) expectAlerts(want ...string) {
	f.t.Helper()
	var got []string
	for _, a := range f.advance(0).Alerts {
		if !a.Cleared.IsZero() {
			a.Text += " (cleared)"
		}
		got = append(got, a.Text)
	}
	equal(f.t, "the alerts", fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
}

// decisionCounts returns the Prometheus counter of decisions. A key is its labels, such as "[rejected LRI BVC]".
func (f *fixture) decisionCounts() map[string]float64 {
	registry := prometheus.NewRegistry()
	registry.MustRegister(f.metrics.decisions)
	families, err := registry.Gather()
	must(f.t, err)
	counts := map[string]float64{}
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			var labels []string
			for _, label := range metric.GetLabel() {
				labels = append(labels, label.GetValue())
			}
			counts[fmt.Sprint(labels)] = metric.GetCounter().GetValue()
		}
	}
	return counts
}

// isOutdated reports whether a newer snapshot has been published.
func isOutdated(s *StatusSnapshot) bool {
	select {
	case <-s.Outdated:
		return true
	default:
		return false
	}
}

func TestASnapshotShowsTheGatewayAndNeverChanges(t *testing.T) {
	f := newFixture(t)
	before := f.Latest()
	f.sell("ALFA-P", 40, "FUT")
	f.sell("ALFA-P", 61, "FUT") // This would exceed the LRI, and is rejected.
	equal(t, "outdated before the refresh", isOutdated(before), false)

	s := f.advance(time.Second)
	equal(t, "the time", s.Time, start.Add(time.Second))
	equal(t, "ALFA's LRI", s.Limits[0], "{{ALFA LRI } 10000000.00 4000000.00 40.00 normal reject}")
	equal(t, "decisions, and those accepted", []any{s.Tape.Len(), s.Tape.Accepted()}, "[2 1]")
	equal(t, "the backlogs", []int{s.PendingCommands, s.OfferedGiveUps, s.WebhookBacklog}, "[1 2 3]")
	equal(t, "the venues", s.Venues, []Venue{{Venue: "BVC", LastReport: start}, {Venue: "SEN"}})
	equal(t, "the earlier snapshot", []any{before.Limits[0].Used, before.Tape.Len(), isOutdated(before)},
		"[0.00 0 true]")
}

func TestTheRevisionChangesWithAnAlertOrACommandButNotATrade(t *testing.T) {
	f := newFixture(t)
	changes := func(do func()) bool {
		before := f.Latest().Revision
		do()
		return f.advance(time.Second).Revision != before
	}
	equal(t, "a trade", changes(func() { f.sell("ALFA-P", 1, "FUT") }), false)
	equal(t, "an alert", changes(func() { f.sell("ALFA-P", 90, "FUT") }), true)
	equal(t, "a command", changes(f.Changed), true)
}

func TestNoSnapshotIsPublishedOnceTheJournalHasFailed(t *testing.T) {
	f := newFixture(t)
	last := f.Latest()
	f.sell("ALFA-P", 95, "FUT")
	f.Journal.Resign(errors.New("the disk is gone"))
	equal(t, "the same snapshot, and outdated", []bool{f.advance(time.Second) == last, isOutdated(last)}, "[true false]")
}

func TestLimitsRaiseEscalateAndClearTheirAlerts(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 90, "FUT")
	f.expectAlerts()
	f.sell("ALFA-P", 1, "FUT")
	f.expectAlerts("ALFA is at 91.00% of its LRI")
	f.sell("ALFA-P", 9, "FUT")
	f.expectAlerts("ALFA is at 100.00% of its LRI", "ALFA is at 91.00% of its LRI")
	f.restart()
	f.sell("ALFA-P", -1, "FUT")
	f.expectAlerts("ALFA is at 100.00% of its LRI (cleared)", "ALFA is at 91.00% of its LRI")
	f.set(market.TableAccounts, "account=ALFA-P collateral=5000000")
	f.expectAlerts("ALFA is at 100.00% of its LRI (cleared)", "ALFA is at 91.00% of its LRI (cleared)")
}

func TestAPeakBetweenTwoRefreshesRaisesItsAlert(t *testing.T) {
	f := newFixture(t)
	for _, quantity := range []int{95, -95, 100, -100, 92, -92} {
		f.sell("ALFA-P", quantity, "FUT")
	}
	f.expectAlerts("ALFA is at 100.00% of its LRI (cleared)")
}

func TestAMarginCallHasWhatIsDueAtTheNewPrices(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 10, "FUT")
	f.set(market.TablePrices, "symbol=FUT last=1060")
	f.expectAlerts("FUT has moved 6.00%, past the call fluctuation of group USD, 5%")
	// Each of the 10 FUT has lost 60,000, and needs 106,000 of margin.
	equal(t, "the amounts due", f.Latest().Alerts[0].Call.Due, "[{ALFA 1660000.00}]")
	f.set(market.TablePrices, "symbol=FUT last=1050")
	f.expectAlerts("FUT has moved 6.00%, past the call fluctuation of group USD, 5% (cleared)")
}

func TestDeadlinesPassWithNoChangeToTheMarket(t *testing.T) {
	f := newFixture(t, func(m *market.Market) {
		due := m.Settings.BusinessDate + 1
		m.Payments = []market.Payment{{ID: "P1", Member: "BETA", Due: due, Amount: 500 * market.Peso}}
		m.Securities = []market.Security{{Symbol: "ECOPETROL", Kind: market.Share}}
		m.Pairs = []market.Pair{{
			ID: "1", Due: due, Symbol: "ECOF", Security: "ECOPETROL", Quantity: 1, Units: 100,
			Seller: "ALFA-P", Buyer: "BETA-P", SellerPayer: "ALFA", BuyerPayer: "BETA",
			Depository: "DECEVAL", Level: "clearing_house",
		}}
	})
	f.expectAlerts()
	f.now = f.now.Add(48 * time.Hour) // The minute of the hour is the same.
	f.expectAlerts(
		"BETA is late with COP 500.00, due on 2019-01-17", "ALFA-P is late with 100 ECOPETROL, due on 2019-01-17")
}

func TestASessionThatEndsIsAnAlertUnlessTheGatewayIsClosing(t *testing.T) {
	f := newFixture(t)
	f.OnSession("BVC", true)
	f.OnSession("SEN", true)
	f.now = start.Add(time.Minute)
	f.OnSession("BVC", false)
	f.expectAlerts("the FIX session of BVC has ended")
	equal(t, "the venues", f.Latest().Venues,
		[]Venue{{Venue: "BVC", Since: f.now}, {Venue: "SEN", Connected: true, Since: start}})

	f.OnSession("BVC", true)
	f.ExpectLogouts()
	f.OnSession("SEN", false)
	f.expectAlerts("the FIX session of BVC has ended (cleared)")
}

func TestOnlyTheLatestRefusalOfEachVenueAndCauseIsKept(t *testing.T) {
	f := newFixture(t)
	unknown := fix.Refusal{Cause: fix.UnknownCompID, Detail: "who?"}
	again := fix.Refusal{Venue: "BVC", Cause: fix.BadCredentials, Detail: "again"}
	f.OnRefusal(fix.Refusal{Venue: "BVC", Cause: fix.BadCredentials, Detail: "first"})
	f.OnRefusal(unknown)
	earlier := f.advance(time.Second)
	f.OnRefusal(again)
	equal(t, "the refusals", f.advance(0).RefusedLogons, []RefusedLogon{{again, f.now, 2}, {unknown, start, 1}})
	equal(t, "those of the earlier snapshot", earlier.RefusedLogons[1].Detail, "first")
}

func TestDecisionsAreCountedOnceAcrossRestartsAndDays(t *testing.T) {
	f := newFixture(t)
	f.Sequencer.Decide(f.sell("ALFA-P", 1, "FUT")) // The second is a repeat.
	f.sell("ALFA-P", 100, "FUT")
	f.advance(time.Second)
	f.advance(time.Second)
	equal(t, "the counts", f.decisionCounts(), "map[[accepted  BVC]:1 [rejected LRI BVC]:1]")

	f.restart()
	equal(t, "after a restart", f.decisionCounts(), "map[]")
	equal(t, "the last report", f.Latest().Venues[0].LastReport, start)

	f.closeDay()
	equal(t, "the last report of the new day", f.advance(24 * time.Hour).Venues[0].LastReport.IsZero(), true)
	f.sell("ALFA-P", 1, "FUT")
	f.advance(time.Second)
	equal(t, "on the new day", f.decisionCounts(), "map[[accepted  BVC]:1]")
}

func TestLatencyCoversTheLastMinute(t *testing.T) {
	l := newLatency("check", newMetrics().latency)
	for micros := range 100 {
		l.record(time.Duration(micros+1) * time.Microsecond)
	}
	// The figures are the count, and then the 50th, 99th and 99.9th percentiles in microseconds.
	equal(t, "the percentiles", l.percentiles(start), "{check 100 50 99 100}")
	l.record(time.Hour)
	equal(t, "the count within the same second", l.percentiles(start.Add(time.Second/2)).Count, 100)

	var counts []int64
	for window := range time.Duration(7) {
		counts = append(counts, l.percentiles(start.Add((window+1)*latencyWindow)).Count)
	}
	equal(t, "the count every ten seconds", counts, "[101 101 101 101 101 1 0]")
}
