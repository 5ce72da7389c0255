package monitor

import (
	"fmt"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
)

// The history records each member's use of its limits through the day, at most once every five seconds. fixture_test.go
// explains the market and its members.

// expectLRI checks the history of a member's LRI. A point such as "5s 30.00 95.00" gives the time since the start, the
// use in percent, and the peak since the point before.
func (f *fixture) expectLRI(member market.MemberID, want ...string) {
	f.t.Helper()
	all, err := f.History(member)
	must(f.t, err)
	var got []string
	for _, p := range all[0].Points {
		got = append(got, fmt.Sprint(p.Time.Sub(start), p.UsedPct, p.PeakPct))
	}
	equal(f.t, "the history", fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
}

func TestHistoryHasEachChangeAndItsPeak(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 50, "FUT")
	f.advance(time.Second)
	f.sell("ALFA-P", -30, "FUT")
	f.advance(time.Second)
	f.expectLRI("ALFA", "0s 0.00 0.00", "2s 20.00 50.00")

	f.advance(3 * time.Second)
	f.sell("ALFA-P", 75, "FUT") // No refresh sees this use.
	f.sell("ALFA-P", -75, "FUT")
	f.advance(5 * time.Second)
	f.advance(5 * time.Second)
	f.advance(time.Second)
	f.expectLRI("ALFA", "0s 0.00 0.00", "5s 20.00 50.00", "10s 20.00 95.00", "16s 20.00 20.00")
	f.expectLRI("BETA", "0s 0.00 0.00", "16s 0.00 0.00")
}

func TestHistoryHasEveryLimitOfOneMember(t *testing.T) {
	f := newFixture(t, func(m *market.Market) {
		m.Members = append(m.Members, market.Member{ID: "ALFA2", Kind: market.General, Status: market.Active})
	})
	all, err := f.History("ALFA")
	must(t, err)
	var got []any
	for _, s := range all {
		got = append(got, s.LimitKey, len(s.Points))
	}
	equal(t, "the series", got, "[{ALFA LRI } 2 {ALFA LMC } 2 {ALFA LOLE ECOPETROL} 2]")
}

func TestHistorySurvivesARestart(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 50, "FUT")
	f.advance(time.Second)
	f.sell("ALFA-P", -30, "FUT")
	f.advance(time.Second)
	f.Close()
	must(t, f.Journal.Close())

	f.now = start.Add(time.Minute)
	f.open()
	f.advance(time.Second)
	f.expectLRI("ALFA", "0s 0.00 0.00", "2s 20.00 50.00", "1m0s 20.00 20.00", "1m1s 20.00 20.00")
}

func TestANewDayStartsANewHistory(t *testing.T) {
	f := newFixture(t)
	closed := f.Latest().Date()
	f.sell("ALFA-P", 50, "FUT")
	f.advance(time.Second)
	f.sell("ALFA-P", -30, "FUT")
	revision := f.advance(time.Second).Revision
	f.closeDay()

	s := f.advance(time.Second)
	equal(t, "the date, and a new revision", []any{s.Date(), s.Revision != revision}, "[2019-01-17 true]")
	f.advance(historyInterval)
	f.advance(time.Second)
	f.expectLRI("ALFA", "8s 20.00 20.00", "9s 20.00 20.00")

	var peaks []alert.Fixed
	must(t, f.history.samples.Each(samplePrefix(closed, "ALFA"), func(_ string, s sample) bool {
		for _, r := range s.Readings {
			if r.Limit == market.LRI {
				peaks = append(peaks, r.PeakPct)
			}
		}
		return true
	}))
	equal(t, "the closed day's peaks, the latest first", peaks, "[50.00 0.00]")
}

// The expected keys and values were written by the code of data format 1.
func TestHistoryIsStoredAsInFormat1(t *testing.T) {
	f := newFixture(t)
	f.sell("ALFA-P", 95, "FUT")
	limits := f.advance(0).Limits
	h := history{samples: f.history.samples, latest: map[alert.LimitKey]reading{}}
	h.observe(limits[0]) // ALFA's LRI
	h.observe(limits[5]) // BETA's LOLE
	h.store(f.Latest().Date(), start)

	equal(t, "ALFA's sample", f.stored("history/2019-01-16/ALFA\x0001547650800000000000"),
		`{"time":"2019-01-16T15:00:00Z","readings":[{"limit":"LRI","used_pct":"95.00","peak_pct":"95.00"}]}`)
	equal(t, "BETA's sample", f.stored("history/2019-01-16/BETA\x0001547650800000000000"),
		`{"time":"2019-01-16T15:00:00Z","readings":`+
			`[{"limit":"LOLE","underlying":"ECOPETROL","used_pct":"0.00","peak_pct":"0.00"}]}`)
}

// The 1,441 points are merged in threes, which leaves 481. The peak is in the second three.
func TestDownsamplingLosesNoPeak(t *testing.T) {
	points := make([]Point, 2*maxPoints+1)
	for i := range points {
		points[i].Time = start.Add(-time.Duration(i) * time.Second)
	}
	points[5].PeakPct = alert.Fixed{Decimal: decimal.NewFromInt(97)}
	few := downsample(points)
	equal(t, "the points", len(few), 481)
	equal(t, "the second", []any{few[1].Time.Sub(start), few[1].UsedPct, few[1].PeakPct}, "[-3s 0.00 97.00]")
	equal(t, "a short series", len(downsample(points[:maxPoints])), maxPoints)
}
