// Package monitor watches the core from beside the trades' path. Ten times a second it takes a frame of
// what an officer sees, raises the alerts that follow from it, and adds it to the day's history.
package monitor

import (
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// RefreshInterval is how often Look should be called.
const RefreshInterval = 100 * time.Millisecond

// maxAlerted is some seconds of trading flat out with an alert on every trade. A use that is beyond it still shows in
// the next frame, if it lasts.
const maxAlerted = 1 << 18

// Config is what a Monitor needs.
type Config struct {
	Sequencer *sequencer.Sequencer
	Journal   *persistence.Journal
	Alerts    *alert.Book
	Clock     func() time.Time
	// Backlogs counts the commands that wait for approval, the give-ups on offer, and the alerts that wait for the
	// webhook.
	Backlogs func() (commands, giveUps, alerts int)
	// Cluster returns nil for a single node.
	Cluster func() *api.Cluster
}

// StatusSnapshot is the gateway at one instant, all of it durable. It never changes.
//
// Readers are never queued for: one that is slow just skips to the latest frame.
type StatusSnapshot struct {
	Status api.Status
	Market *market.Market
	Limits []api.Limit
	Tape   riskcore.Tape
	Alerts []api.Alert // the open ones
	// Outdated is closed once there is a later frame.
	Outdated chan struct{}

	gauges    []riskcore.Gauge
	following bool
}

// Date returns the business date, which the tape is of.
func (f *StatusSnapshot) Date() market.Date { return f.Market.Settings.BusinessDate }

// Monitor is safe for concurrent use.
type Monitor struct {
	Config
	frame      atomic.Pointer[StatusSnapshot]
	metrics    *metrics
	check, ack *latency
	venues     venues
	refusals   refusals
	rejections rejections

	// alerted is the uses that decisions have raised alerts with since the last frame. The core's lock guards it.
	alerted []riskcore.Gauge

	mu       failstop.Mutex // one Look at a time
	history  history
	tally    tally
	revision uint64
}

// New returns a Monitor, which has no frame until the first Look.
func New(config Config) *Monitor {
	m := &Monitor{Config: config, revision: uint64(time.Now().UnixMilli())}
	m.metrics = newMetrics(m)
	m.check, m.ack = newLatency("check", m.metrics), newLatency("ack", m.metrics)
	m.rejections.open(config.Journal)
	m.history.open(config.Journal)
	return m
}

// Market returns the market of the latest snapshot.
func (m *Monitor) Market() *market.Market { return m.Latest().Market }

// Latest returns the latest snapshot.
func (m *Monitor) Latest() *StatusSnapshot { return m.frame.Load() }

// OnDecision is called with the core held, so it only sets things aside.
func (m *Monitor) OnDecision(view riskcore.View, r *riskcore.Report, outcome *riskcore.Outcome, check time.Duration) {
	m.check.record(check)
	if outcome.Reason.IsForSize() && !outcome.Repeat {
		m.rejections.add(view, *r)
	}
	if len(m.alerted) < maxAlerted {
		m.alerted = append(m.alerted, outcome.Alerts...)
	}
}

// OnDelivery records how long answers waited to be synced and sent.
func (m *Monitor) OnDelivery(waited time.Duration) { m.ack.record(waited) }

// Changed is Look after something that the core does not show, such as a command that is now pending.
func (m *Monitor) Changed() {
	m.mu.Lock()
	m.revision++
	m.mu.Unlock()
	m.Refresh()
}

// Refresh takes a frame. Once the journal has failed it takes none, since nothing more is durable.
func (m *Monitor) Refresh() {
	m.mu.Lock()
	defer m.mu.Unlock()
	last, f := m.Latest(), &StatusSnapshot{Outdated: make(chan struct{}), following: m.Journal.Following()}
	var alerted []riskcore.Gauge
	// A failure of the journal is met again by the Sync below, which also covers the alerts that are raised here.
	_ = m.Sequencer.Read(func(view riskcore.View) {
		f.Market, f.Tape, f.gauges = view.Market(), view.Tape(), view.Gauges()
		alerted, m.alerted = m.alerted, nil
	})
	now, first := m.Clock().UTC(), last == nil
	if first {
		last = &StatusSnapshot{Outdated: make(chan struct{})}
		m.tally.skip(f.Tape, len(f.Market.Venues))
	}
	if !first && f.Date() != last.Date() {
		m.history.store(last.Date(), now)
		m.history.open(m.Journal)
		m.tally.skip(riskcore.Tape{}, 0)
		m.revision++
	}
	if f.following != last.following { // it has come to lead, and looks for every cause of an alert as at a start
		last = &StatusSnapshot{Outdated: last.Outdated}
	}
	moved := f.readGauges(last)
	m.watchLimits(f, last, moved, peaksOf(alerted), now)
	if f.Status.PricesAt = last.Status.PricesAt; f.Market != last.Market {
		m.Alerts.Reconcile(alert.ForPrices(f.Market, f.Limits), api.MarginCall)
		m.Alerts.Reconcile(alert.ForCapital(f.Market), api.ShortOfCapital)
		f.Status.PricesAt = pricesAt(f.Market)
	}
	// There may be many pairs, and a deadline falls on a whole minute.
	if f.Market != last.Market || now.Minute() != last.Status.Time.Minute() {
		m.Alerts.Reconcile(alert.ForDeliveries(f.Market, now), api.LateDelivery)
	}
	m.Alerts.Reconcile(alert.ForPayments(present.Payments(f.Market, now)), api.LatePayment)
	m.tally.count(f.Tape, m.metrics.count)
	m.describe(f, now)
	if m.Journal.Sync() == nil || first {
		m.frame.Store(f)
		close(last.Outdated)
	}
}

// peaksOf returns the highest use of each limit.
func peaksOf(gauges []riskcore.Gauge) []riskcore.Usage {
	peaks := map[api.LimitKey]riskcore.Usage{}
	for _, g := range gauges {
		if u := g.Usage(); u.Used.GreaterThan(peaks[present.Key(u)].Used) {
			peaks[present.Key(u)] = u
		}
	}
	return slices.Collect(maps.Values(peaks))
}

// readGauges fills in the frame's limits, and returns the places of those that may differ from the last frame's.
func (f *StatusSnapshot) readGauges(last *StatusSnapshot) (moved []int) {
	f.Limits = make([]api.Limit, len(f.gauges))
	for i, g := range f.gauges {
		if f.Market == last.Market && g == last.gauges[i] {
			f.Limits[i] = last.Limits[i]
		} else {
			f.Limits[i], moved = present.Limit(g.Usage(), g.Mode(), &f.Market.Settings), append(moved, i)
		}
	}
	return moved
}

// watchLimits takes the peaks first, so that a use which came and went between two frames is not missed.
func (m *Monitor) watchLimits(f, last *StatusSnapshot, moved []int, peaks []riskcore.Usage, now time.Time) {
	for _, u := range peaks {
		at := slices.IndexFunc(f.Limits, func(l api.Limit) bool { return l.LimitKey == present.Key(u) })
		peak := present.Limit(u, f.Limits[at].Mode, &f.Market.Settings)
		m.history.see(peak)
		m.history.see(f.Limits[at]) // it may be back where the last frame had it, and so not among the moved
		for _, cause := range alert.ForLimit(peak) {
			m.Alerts.Raise(cause)
		}
	}
	levelsMoved := f.Market != last.Market || len(peaks) > 0
	for _, i := range moved {
		m.history.see(f.Limits[i])
		levelsMoved = levelsMoved || f.Limits[i].Level != last.Limits[i].Level
	}
	if levelsMoved {
		var causes []alert.Cause
		for _, l := range f.Limits {
			causes = append(causes, alert.ForLimit(l)...)
		}
		m.Alerts.Reconcile(causes, api.LimitWarning, api.LimitCritical)
	}
	m.history.storeIfDue(f.Date(), now)
}

// Close stores what the monitor still holds. It is for when the venues have gone.
func (m *Monitor) Close() {
	m.Refresh()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.history.store(m.Latest().Date(), m.Clock().UTC())
	for m.rejections.explainOldest() {
	}
}
