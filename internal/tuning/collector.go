package tuning

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/riskgate/riskgate/internal/ticking"
)

// By default the heap may double between collections. A gateway's is nearly all the book and the tape, which
// stay, so it gets a fixed room for garbage: more than the default while it is small, and less once it is large.
const (
	garbageBytes = 96 << 20
	leastPct     = 15
	mostPct      = 400
)

// PaceCollector sets the whole process's GOGC until stop is called, unless the environment has set it.
func PaceCollector() (stop func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	live, pct := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, uint64(0)
	adjust := func() {
		metrics.Read(live)
		// Each change stops the world for a moment, so small ones are not made.
		if next := min(max(100*garbageBytes/max(1, live[0].Value.Uint64()), leastPct), mostPct); 10*max(next, pct) > 11*min(next, pct) {
			pct = next
			debug.SetGCPercent(int(pct))
		}
	}
	adjust()
	return ticking.Every(250*time.Millisecond, adjust)
}
