package monitor

import (
	"slices"
	"time"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	historyInterval = 5 * time.Second
	maxPoints       = 720
)

// history stores, every few seconds, a sample of each member whose limits have moved.
type history struct {
	journal *persistence.Journal
	samples collection.Collection[sample] // by date, member and time
	stored  time.Time
	latest  map[api.LimitKey]*reading
}

type sample struct {
	Time     time.Time `json:"time"`
	Readings []reading `json:"readings"`
}

type reading struct {
	Limit      riskcore.Limit `json:"limit"`
	Underlying market.Symbol  `json:"underlying,omitzero"`
	UsedPct    api.Decimal    `json:"used_pct"`
	PeakPct    api.Decimal    `json:"peak_pct"`
	moved      bool           // since it was last stored
}

// samplePrefix ends in a byte that no id has.
func samplePrefix(date market.Date, member market.MemberID) string {
	return date.String() + "/" + string(member) + "\x00"
}

func (h *history) open(journal *persistence.Journal) {
	h.journal, h.samples, h.latest = journal, collection.New[sample](journal, "history"), map[api.LimitKey]*reading{}
}

func (h *history) see(l api.Limit) {
	r := h.latest[l.LimitKey]
	if r == nil {
		r = &reading{Limit: l.Limit, Underlying: l.Underlying}
		h.latest[l.LimitKey] = r
	}
	if r.UsedPct != l.UsedPct {
		r.UsedPct, r.PeakPct, r.moved = l.UsedPct, higher(r.PeakPct, l.UsedPct), true
	}
}

func higher(a, b api.Decimal) api.Decimal {
	if float(b) >= float(a) {
		return b
	}
	return a
}

func (h *history) storeIfDue(date market.Date, now time.Time) {
	if now.Sub(h.stored).Abs() >= historyInterval {
		h.store(date, now)
	}
}

func (h *history) store(date market.Date, now time.Time) {
	h.stored = now
	moved := map[market.MemberID][]reading{}
	for key, r := range h.latest {
		if r.moved {
			moved[key.Member] = append(moved[key.Member], *r)
			r.PeakPct, r.moved = "", false
		}
	}
	for member, readings := range moved {
		h.journal.AppendNotes(h.samples.Note(samplePrefix(date, member)+collection.Number(now.UnixNano()),
			sample{now, readings}))
	}
}

// History returns the use of a clearing member's limits over the business day, up to the latest frame.
func (m *Monitor) History(member market.MemberID) (api.History, error) {
	points := map[api.LimitKey][]api.Point{} // the latest first
	var keys []api.LimitKey
	m.mu.Lock()
	f, samples := m.Latest(), m.history.samples
	for _, l := range f.Limits {
		if l.Member == member {
			keys = append(keys, l.LimitKey)
			points[l.LimitKey] = []api.Point{
				{
					Time: f.Status.Time, UsedPct: l.UsedPct,
					PeakPct: higher(m.history.latest[l.LimitKey].PeakPct, l.UsedPct),
				},
			}
		}
	}
	m.mu.Unlock()

	err := samples.Each(samplePrefix(f.Date(), member), func(_ string, s sample) bool {
		for _, r := range s.Readings {
			if key := (api.LimitKey{Member: member, Limit: r.Limit,
				Underlying: r.Underlying}); !s.Time.After(f.Status.Time) {
				points[key] = append(points[key], api.Point{Time: s.Time, UsedPct: r.UsedPct, PeakPct: r.PeakPct})
			}
		}
		return true
	})
	h := api.History{Series: make([]api.Series, len(keys))}
	for i, key := range keys {
		h.Series[i] = api.Series{LimitKey: key, Points: thinned(points[key])}
		slices.Reverse(h.Series[i].Points)
	}
	return h, err
}

// thinned merges runs of points, the latest first, until there are few enough. No peak is lost.
func thinned(points []api.Point) (few []api.Point) {
	for run := range slices.Chunk(points, (len(points)+maxPoints-1)/maxPoints) {
		merged := run[0]
		for _, p := range run {
			merged.PeakPct = higher(merged.PeakPct, p.PeakPct)
		}
		few = append(few, merged)
	}
	return few
}
