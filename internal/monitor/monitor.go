// Package monitor watches the core without slowing the trades. Ten times a second it takes a status snapshot of what
// an officer sees, raises the alerts that follow from it, and adds the limits' use to the day's history. It also
// explains the trades that were rejected for their size, and measures latency.
package monitor

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// RefreshInterval is how often Refresh should be called.
const RefreshInterval = 100 * time.Millisecond

// maxAlerted bounds Monitor.alerted. It allows for some seconds of trading at full speed with an alert on every trade.
// Beyond that, a high use of a limit is noticed only if it lasts until the next snapshot.
const maxAlerted = 1 << 18

// Config is what a Monitor needs.
type Config struct {
	Sequencer *sequencer.Sequencer
	Journal   *persistence.Journal
	Alerts    *alert.Tracker
	Clock     func() time.Time
	// Backlogs counts the commands that wait for approval, the give-ups on offer, and the alerts that wait for the
	// webhook.
	Backlogs func() (commands, giveUps, alerts int)
	// Cluster returns nil for a single node.
	Cluster func() *cluster.Status
}

// Monitor publishes status snapshots. Between two snapshots, its On methods collect what the sequencer and the FIX
// acceptor report. It is safe for concurrent use.
type Monitor struct {
	Config
	latest     atomic.Pointer[StatusSnapshot]
	metrics    metrics
	check      *latencyRecorder // the core's check of a report
	ack        *latencyRecorder // an answer's wait to be synced and sent
	sessions   sessions
	rejections rejections

	// alerted has a gauge for each time that a trade took a limit above its warning level since the last refresh.
	// The sequencer's lock guards it.
	alerted []riskcore.Gauge

	mu       failstop.Mutex // guards the fields below, and is held throughout a refresh
	history  history
	tape     tapeReader
	revision uint64 // starts from the time, so that a restarted gateway does not repeat a revision
}

// New returns a Monitor, which has no snapshot until the first Refresh.
func New(config Config) *Monitor {
	m := &Monitor{Config: config, metrics: newMetrics(), revision: uint64(time.Now().UnixMilli())}
	m.check = newLatency("check", m.metrics.latency)
	m.ack = newLatency("ack", m.metrics.latency)
	m.sessions.venues = map[market.VenueID]Venue{}
	m.rejections.stored = collection.New[explanationRecord](config.Journal, "explanation")
	m.history.samples = collection.New[sample](config.Journal, "history")
	m.history.latest = map[alert.LimitKey]reading{}
	return m
}

// Latest returns the latest snapshot.
func (m *Monitor) Latest() *StatusSnapshot { return m.latest.Load() }

// Market returns the market of the latest snapshot.
func (m *Monitor) Market() *market.Market { return m.Latest().Market }

// OnDecision records a decision. It is called with the sequencer's lock held, so it only queues work for later.
func (m *Monitor) OnDecision(view riskcore.View, r *riskcore.Report, outcome *riskcore.Outcome, check time.Duration) {
	m.check.record(check)
	if outcome.Reason.DependsOnSize() && !outcome.Repeat {
		m.rejections.add(view, *r)
	}
	if len(m.alerted) < maxAlerted {
		m.alerted = append(m.alerted, outcome.Alerts...)
	}
}

// OnDelivery records how long answers waited to be synced and sent.
func (m *Monitor) OnDelivery(waited time.Duration) { m.ack.record(waited) }

// Changed advances the revision and refreshes. It is for a change that the monitor cannot see for itself, such as a
// command that is now pending.
func (m *Monitor) Changed() {
	m.mu.Lock()
	m.revision++
	m.mu.Unlock()
	m.Refresh()
}

// Refresh publishes a new snapshot. Once the journal has failed it publishes none, since nothing more is durable.
func (m *Monitor) Refresh() {
	m.mu.Lock()
	defer m.mu.Unlock()
	next := &StatusSnapshot{Outdated: make(chan struct{}), following: m.Journal.Following()}
	var alerted []riskcore.Gauge
	// If the journal has failed, the Sync below says so. That Sync also covers the alerts that are raised here.
	_ = m.Sequencer.Read(func(view riskcore.View) {
		next.Market = view.Market()
		next.Tape = view.Tape()
		next.gauges = view.Gauges()
		alerted = m.alerted
		m.alerted = nil
	})
	next.Time = m.Clock().UTC()

	last := m.Latest()
	if last == nil {
		m.tape.skip(next.Tape, len(next.Market.Venues))
	} else if next.Date() != last.Date() {
		m.startDay(last.Date(), next.Time)
	}
	// Only what differs from the baseline is computed again. At the start, and when this node has become the leader,
	// the baseline is empty, so that every cause of an alert is looked for.
	baseline := last
	if last == nil || next.following != last.following {
		baseline = new(StatusSnapshot)
	}
	m.updateLimits(next, baseline, alerted)
	m.updateMarket(next, baseline)
	m.tape.catchUp(next.Tape, &m.metrics)
	m.addActivity(next)

	err := m.Journal.Sync()
	if last == nil {
		m.latest.Store(next) // Readers need a snapshot, even of a journal that has failed.
	} else if err == nil {
		m.latest.Store(next)
		close(last.Outdated)
	}
}

// startDay stores the end of the closed day's history, and starts the new day's history and tape.
func (m *Monitor) startDay(closed market.Date, now time.Time) {
	m.history.store(closed, now)
	clear(m.history.latest)
	m.tape.skip(riskcore.Tape{}, 0)
	m.revision++
}

// updateLimits fills in a snapshot's limits, adds them to the history, and raises and clears their alerts.
func (m *Monitor) updateLimits(next, last *StatusSnapshot, alerted []riskcore.Gauge) {
	// The peaks go first, so that a use which rose and fell between two refreshes is not missed.
	for _, peak := range peaksOf(alerted, &next.Market.Settings) {
		m.history.observe(peak)
		m.Alerts.Raise(alert.ForLimits(peak)...)
	}
	sameMarket := next.Market == last.Market // If so, the two snapshots list the same limits in the same order.
	mustReconcile := !sameMarket || len(alerted) > 0
	next.Limits = make([]alert.Limit, len(next.gauges))
	for i, g := range next.gauges {
		if sameMarket && g == last.gauges[i] {
			next.Limits[i] = last.Limits[i]
		} else {
			next.Limits[i] = alert.ReadLimit(g, &next.Market.Settings)
		}
		m.history.observe(next.Limits[i])
		mustReconcile = mustReconcile || next.Limits[i].Level != last.Limits[i].Level
	}
	if mustReconcile {
		m.Alerts.Reconcile(alert.ForLimits(next.Limits...), alert.LimitWarning, alert.LimitCritical)
	}
	m.history.storeIfDue(next.Date(), next.Time)
}

// peaksOf returns the highest use of each limit among some gauges.
func peaksOf(gauges []riskcore.Gauge, s *market.Settings) map[alert.LimitKey]alert.Limit {
	peaks := map[alert.LimitKey]alert.Limit{}
	// The latest use is usually the highest, so going backward reads few of the gauges in full.
	for _, g := range slices.Backward(gauges) {
		if u := g.Usage(); u.Used.GreaterThan(peaks[alert.KeyOf(u)].Used.Decimal) {
			peaks[alert.KeyOf(u)] = alert.ReadLimit(g, s)
		}
	}
	return peaks
}

// updateMarket fills in a snapshot's payments and the time of its prices. It raises and clears the alerts that follow
// from the market's tables: margin calls, short capital, and late deliveries and payments.
func (m *Monitor) updateMarket(next, last *StatusSnapshot) {
	next.PricesAt = last.PricesAt
	isNewMarket := next.Market != last.Market
	if isNewMarket {
		next.PricesAt = pricesAt(next.Market)
		m.Alerts.Reconcile(alert.ForPrices(next.Market, next.Limits), alert.MarginCall)
		m.Alerts.Reconcile(alert.ForCapital(next.Market), alert.ShortOfCapital)
	}
	// Deliveries are costly to go through, and their deadlines fall on whole minutes.
	if isNewMarket || !next.Time.Truncate(time.Minute).Equal(last.Time.Truncate(time.Minute)) {
		m.Alerts.Reconcile(alert.ForDeliveries(next.Market, next.Time), alert.LateDelivery)
	}
	next.Payments = alert.Payments(next.Market, next.Time)
	m.Alerts.Reconcile(alert.ForPayments(next.Payments), alert.LatePayment)
}

// Close stores the history and the explanations that are still in memory. Call it after the venues have gone.
func (m *Monitor) Close() {
	m.Refresh()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.history.store(m.Latest().Date(), m.Clock().UTC())
	for m.rejections.explainOldest() { // until the queue is empty
	}
}
