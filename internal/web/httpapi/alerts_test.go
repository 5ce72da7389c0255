package httpapi_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests show when alerts are raised, cleared, acknowledged and sent to the webhook. harness_test.go explains the
// market, the operators and the syntax of trades and edits.

func kindOf(a api.Alert) alert.Kind { return a.Kind }

func TestAnAlertIsRaisedClearedAcknowledgedAndRaisedAgain(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("ALFA-P sells 90 FUT to BIG-P", accepted)
	g.awaitMonitor()
	g.alerts(0)
	step := g.trade("ALFA-P sells 1 FUT to BIG-P", accepted)
	a := g.alerts(1)[0]
	g.expect("the warning", []any{a.Kind, a.Text, a.Limit.Used, a.Cleared.IsZero()},
		"[limit_warning ALFA is at 91.00% of its LRI 9100000.00 true]")

	// While the alert is open, it counts how often its cause returns.
	g.annul(step)
	g.await("it to clear", func() bool { return !g.alerts(1)[0].Cleared.IsZero() })
	step = g.trade("ALFA-P sells 2 FUT to BIG-P", accepted)
	g.await("it to recur", func() bool { return g.alerts(1)[0].Times == 2 })
	rest := g.trade("ALFA-P sells 8 FUT to BIG-P", accepted)
	g.expect("at 100%", g.alerts(2)[0].Kind, alert.LimitCritical)

	post[api.Alert](g, "officer", "/alerts/1/acknowledge", api.Remark{Comment: "called them"}, 200)
	a = post[api.Alert](g, "second", "/alerts/1/acknowledge", api.Remark{Comment: "me too"}, 200)
	g.expect("the first name stays", []any{a.AcknowledgedBy, a.Comment, a.Limit.UsedPct}, "[officer called them 92.00]")
	g.expect("open", get[api.Status](g, "viewer", "/status").OpenAlerts, 1)

	// A restart raises nothing: no cause is new, and the venue was logged out.
	all := g.call("viewer", "GET "+v1+"/alerts", nil, 200)
	g.restart()
	g.expect("after a restart", g.call("viewer", "GET "+v1+"/alerts", nil, 200), all)
	g.expect("open", mapEach(get[api.Alerts](g, "viewer", "/alerts?open=true").Alerts, kindOf), "[limit_critical]")

	// Once it is acknowledged and has cleared, a return of its cause raises a new alert.
	g.annul(rest)
	g.annul(step)
	g.await("it to clear", func() bool { return !g.alerts(2)[1].Cleared.IsZero() })
	g.trade("ALFA-P sells 3 FUT to BIG-P", accepted)
	a = g.alerts(3)[0]
	g.expect("the new one", []any{a.Number, a.Kind, a.Times}, "[3 limit_warning 1]")
}

func TestAlertsFollowTheConfiguredThresholds(t *testing.T) {
	g := startGateway(t)
	g.trade("ALFA-P sells 60 FUT to BIG-P", accepted)
	g.submit("admin", "set settings name=warning_pct value=50; set settings name=critical_pct value=75", 200)
	g.expect("at 60%", []any{g.alerts(1)[0].Kind, g.limit("ALFA", "LRI").Level}, "[limit_warning warning]")
	g.trade("ALFA-P sells 15 FUT to BIG-P", accepted)
	g.expect("at 75%", []any{g.alerts(2)[0].Kind, g.limit("ALFA", "LRI").Level}, "[limit_critical critical]")
	g.trade("ALFA-P sells 25 FUT to BIG-P", accepted)
}

func TestAPeakBetweenTwoSnapshotsRaisesAnAlert(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.enact("set members member=BETA lole_mode=alert")
	near := g.report("ALFA-P sells 95 FUT to BIG-P")
	over := g.report("BETA-P sells 360 ECOF to BIG-P")
	g.burst(near, g.annulment(near), over, g.annulment(over))
	g.awaitMonitor()
	texts := mapEach(g.alerts(2), func(a api.Alert) string {
		if a.Cleared.IsZero() {
			t.Errorf("it has not cleared: %+v", a)
		}
		return a.Text
	})
	g.expect("the alerts", slices.Sorted(slices.Values(texts)),
		"[ALFA is at 95.00% of its LRI BETA is at 120.00% of its LOLE ECOPETROL]")
}

func TestEachCallFluctuationOfAPriceRaisesAMarginCall(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("ALFA-C sells 20 FUT to BIG-P", accepted)
	g.trade("NANO-P sells 10 FUT to BIG-P", accepted)
	g.setPrice("FUT", "1050")
	g.alerts(0)
	g.setPrice("FUT", "1060")
	// Each of the 30 contracts has lost 60,000 and needs 106,000, and ALFA-C has posted 1,000,000.
	g.expect("the call", *g.alerts(1)[0].Call, "{USD FUT 1000 1060 6.00 5 [{ALFA 3980000.00}]}")
	g.setPrice("FUT", "1070")
	g.restart()
	g.alerts(1)
	g.setPrice("FUT", "1110")
	// 30 × (110,000 + 111,000) − 1,000,000.
	g.expect("at twice the fluctuation", g.alerts(2)[0].Call.Due, "[{ALFA 5630000.00}]")
	g.setPrice("FUT", "940")
	g.expect("cleared", mapEach(g.alerts(3), func(a api.Alert) bool { return !a.Cleared.IsZero() }), "[false true true]")
}

// disconnect closes a venue's connection without a logout. A venue that is not logged on logs on first.
func (g *testGateway) disconnect(venue market.VenueID) {
	g.t.Helper()
	must(g.t, g.venue(venue).Close())
	delete(g.venues, venue)
}

func TestAVenueThatDropsRaisesAnAlertUntilItIsBack(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.venue("BVC")
	g.disconnect("SEN")
	a := g.alerts(1)[0]
	g.expect("the alert", []any{a.Kind, a.Venue}, "[venue_dropped SEN]")
	g.awaitMonitor()
	venues := get[api.Status](g, "viewer", "/status").Venues
	g.expect("connected", mapEach(venues, func(v api.Venue) bool { return v.Connected }), "[true false]")
	g.expect("for a member", get[api.Alerts](g, "alfa", "/alerts").Alerts, "[]")
	g.restart()
	g.expect("it lasts", g.alerts(1)[0].Cleared.IsZero(), true)
	g.venue("SEN")
	g.await("it to clear", func() bool { return !g.alerts(1)[0].Cleared.IsZero() })
}

func TestTheWebhookGetsEveryAlertInOrder(t *testing.T) {
	slow.Skip(t)
	g := newTestGateway(t)
	var up atomic.Bool
	var refused atomic.Int64
	var mu sync.Mutex
	var delivered []api.AlertNumber
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var a api.Alert
		if err := json.NewDecoder(r.Body).Decode(&a); err != nil || !up.Load() {
			refused.Add(1)
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		mu.Lock()
		defer mu.Unlock()
		delivered = append(delivered, a.Number)
	}))
	t.Cleanup(receiver.Close)
	g.config.Webhook = receiver.URL
	g.start()
	awaitBacklog := func(want int) {
		g.awaitMonitor()
		g.await("the backlog", func() bool { return get[api.Status](g, "viewer", "/status").WebhookBacklog == want })
	}

	g.setPrice("FUT", "1060")
	g.setPrice("ECOF", "1060")
	g.await("a failure", func() bool { return refused.Load() > 0 })
	awaitBacklog(2)
	up.Store(true)
	awaitBacklog(0)

	up.Store(false)
	g.setPrice("FUT", "1110")
	g.setPrice("ECOF", "1110")
	g.stop()
	up.Store(true)
	g.start()
	awaitBacklog(0)
	mu.Lock()
	defer mu.Unlock()
	// A post that the shutdown cut short may come twice.
	g.expect("delivered", slices.Compact(delivered), "[1 2 3 4]")
}

func TestACauseThatReturnsAfterAQuietSpellRaisesANewAlert(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	for count := range 2 {
		sale := g.trade("ALFA-P sells 95 FUT to BIG-P", accepted)
		g.alerts(count + 1)
		g.annul(sale)
		g.awaitMonitor()
		g.clockOffset.Add(int64(6 * time.Minute)) // the quiet period is five minutes
	}
	g.restart()
	g.expect("open alerts", len(get[api.Alerts](g, "viewer", "/alerts?open=true").Alerts), 2)
	earlier := post[api.Alert](g, "officer", "/alerts/1/acknowledge", nil, 200)
	g.expect("the earlier one", earlier.AcknowledgedBy, "officer")
}

func TestALimitUsedUpBetweenTwoSnapshotsIsCritical(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	g.trade("ALFA-P sells 92 FUT to BIG-P", accepted)
	g.alerts(1)
	g.burst(g.report("ALFA-P sells 8 FUT to BIG-P"), g.report("ALFA-P buys 8 FUT from BIG-P"))
	g.expect("the alert", g.alerts(2)[0].Kind, alert.LimitCritical)
}
