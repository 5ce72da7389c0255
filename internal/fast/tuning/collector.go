package tuning

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/support/ticking"
)

// By default the heap may double between collections. A gateway's is nearly all the book and the tape, which
// stay, so it gets a fixed room for garbage: more than the default while it is small, and less once it is large.
const (
	garbageBytes = 64 << 20
	leastPct     = 10
	// Each collection stops the world several times. So that a price update does not cause one after another, they are
	// a pause apart unless the garbage reaches some times its room. The runtime's own trigger is left beyond that.
	pause            = time.Second
	urgent, backstop = 3, 4
	// While a collection runs, the heap's goal is put out of reach.
	collectingPct = 2000
	lookInterval  = 25 * time.Millisecond
)

// PaceCollector starts the whole process's collections until stop is called, unless the environment has set GOGC.
//
// A collection that the runtime starts has to end before the heap reaches its goal, and so makes whoever
// allocates help to mark. A trade that did so with the core held would stall every venue for tens of milliseconds.
func PaceCollector() (stop func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	var p pacer
	p.look()
	pacers.Add(1)
	stopLooking := ticking.Every(lookInterval, p.look)
	return func() {
		pacers.Add(-1)
		stopLooking()
	}
}

// pacers counts the calls of PaceCollector that are in force.
var pacers atomic.Int32

// AwaitCollector returns once no collection is overdue. Nothing else slows those who allocate under
// PaceCollector, so work that makes much garbage calls it first, or it could outrun the collector without bound.
func AwaitCollector() {
	for pacers.Load() > 0 && readHeap().isUrgent() {
		time.Sleep(lookInterval)
	}
}

type pacer struct {
	collected time.Time
	setFor    uint64 // the live heap that the backstop was set for
}

// heap is in bytes. What is idle is held from the system, and has not been needed since the last collection.
type heap struct{ live, garbage, room, idle uint64 }

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	live := max(1, samples[0].Value.Uint64())
	return heap{
		live, max(live, samples[1].Value.Uint64()) - live, max(garbageBytes, live*leastPct/100),
		samples[2].Value.Uint64(),
	}
}

func (h heap) isUrgent() bool { return h.garbage > urgent*h.room }

func (p *pacer) look() {
	h := readHeap()
	if isUrgent := h.isUrgent(); isUrgent || h.garbage > h.room && time.Since(p.collected) > pause {
		debug.SetGCPercent(collectingPct)
		if !isUrgent && h.idle > h.room/4 {
			debug.FreeOSMemory() // the runtime would keep it, up to the backstop
		} else {
			runtime.GC()
		}
		h, p.collected, p.setFor = readHeap(), time.Now(), 0
	}
	if h.live != p.setFor {
		p.setFor = h.live
		debug.SetGCPercent(int(min(100*backstop*h.room/h.live, collectingPct)))
	}
}
