package monitor

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
)

const (
	historyInterval = 5 * time.Second
	maxPoints       = 720 // in one Series
)

// Series is the use of one limit over the business day, the earliest point first. Each point holds until the next.
type Series struct {
	alert.LimitKey
	Points []Point
}

// Point is a limit's use at the end of an interval, and its highest use within that interval.
type Point struct {
	Time             time.Time
	UsedPct, PeakPct alert.Fixed
}

// history stores, every few seconds, a sample for each member whose use of a limit has changed.
type history struct {
	samples  collection.Collection[sample] // by date, member and time
	storedAt time.Time
	latest   map[alert.LimitKey]reading // the readings of the present interval
}

// sample is the stored record of one member in one interval. It has only the limits whose use changed.
type sample struct {
	Time     time.Time `json:"time"`
	Readings []reading `json:"readings"`
}

// reading is the use of one limit at the end of an interval, and its peak within the interval.
type reading struct {
	Limit      market.Limit  `json:"limit"`
	Underlying market.Symbol `json:"underlying,omitzero"`
	UsedPct    alert.Fixed   `json:"used_pct"`
	PeakPct    alert.Fixed   `json:"peak_pct"`
	changed    bool          // since it was last stored
}

// samplePrefix begins the keys of a member's samples. It ends in a byte that no id has, so that it does not match
// another member whose id begins with this one's.
func samplePrefix(date market.Date, member market.MemberID) string {
	return date.String() + "/" + string(member) + "\x00"
}

// observe records a limit's use for the next sample, if it has changed.
func (h *history) observe(l alert.Limit) {
	if r, known := h.latest[l.LimitKey]; !known || !r.UsedPct.Equal(l.UsedPct.Decimal) {
		h.latest[l.LimitKey] = reading{l.Limit, l.Underlying, l.UsedPct, higher(r.PeakPct, l.UsedPct), true}
	}
}

func higher(a, b alert.Fixed) alert.Fixed {
	if a.GreaterThan(b.Decimal) {
		return a
	}
	return b
}

func (h *history) storeIfDue(date market.Date, now time.Time) {
	if now.Sub(h.storedAt).Abs() >= historyInterval { // The clock may have been set back.
		h.store(date, now)
	}
}

// store appends the readings that have changed to the journal, and starts a new interval.
func (h *history) store(date market.Date, now time.Time) {
	h.storedAt = now
	changed := map[market.MemberID][]reading{}
	for key, r := range h.latest {
		if r.changed {
			changed[key.Member] = append(changed[key.Member], r)
			h.latest[key] = reading{UsedPct: r.UsedPct}
		}
	}
	for member, readings := range changed {
		key := samplePrefix(date, member) + collection.Number(now.UnixNano())
		h.samples.Put(key, sample{now, readings})
	}
}

// History returns the use of each of a clearing member's limits over the business day, up to the latest snapshot.
func (m *Monitor) History(member market.MemberID) (all []Series, err error) {
	// Each series is built backward: first the latest snapshot's point, and then the stored ones.
	points := map[alert.LimitKey][]Point{}
	m.mu.Lock()
	latest := m.Latest()
	for _, l := range latest.Limits {
		if l.Member == member {
			all = append(all, Series{LimitKey: l.LimitKey})
			peak := higher(m.history.latest[l.LimitKey].PeakPct, l.UsedPct)
			points[l.LimitKey] = []Point{{latest.Time, l.UsedPct, peak}}
		}
	}
	m.mu.Unlock()

	err = m.history.samples.Each(samplePrefix(latest.Date(), member), func(_ string, s sample) bool {
		if s.Time.After(latest.Time) { // A later refresh stored it.
			return true
		}
		for _, r := range s.Readings {
			key := alert.LimitKey{Member: member, Limit: r.Limit, Underlying: r.Underlying}
			points[key] = append(points[key], Point{s.Time, r.UsedPct, r.PeakPct})
		}
		return true
	})
	for i := range all {
		all[i].Points = downsample(points[all[i].LimitKey])
		slices.Reverse(all[i].Points)
	}
	return all, err
}

// downsample merges runs of points, which come the latest first, so that at most maxPoints are left. No peak is lost.
func downsample(points []Point) (few []Point) {
	for run := range slices.Chunk(points, (len(points)+maxPoints-1)/maxPoints) {
		merged := run[0]
		for _, p := range run {
			merged.PeakPct = higher(merged.PeakPct, p.PeakPct)
		}
		few = append(few, merged)
	}
	return few
}
