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

// By default the heap may double between collections. A gateway's heap is nearly all the book and the tape, which stay
// alive, so it gets an allowance of garbage instead. That is more than the default while the heap is small, and less
// once it is large.
const (
	// The allowance is garbageBytes, or minGarbagePct percent of the live heap if that is more.
	garbageBytes  = 64 << 20
	minGarbagePct = 10
	// Each collection stops the world several times. So that a price update does not cause one after another,
	// collections are at least minPause apart, unless the garbage exceeds urgentFactor times the allowance.
	minPause     = time.Second
	urgentFactor = 3
	// The runtime's own trigger stays as a backstop, at this multiple of the allowance.
	backstopFactor = 4
	// collectingPct is the GOGC while a collection runs. It puts the heap's goal out of reach.
	collectingPct = 2000
	checkInterval = 25 * time.Millisecond
)

// PaceCollector takes over from the runtime the decision of when to collect garbage, for the whole process, until stop
// is called. It does nothing if the environment sets GOGC.
//
// A collection that the runtime starts has to end before the heap reaches its goal, and so makes whoever
// allocates help to mark. A trade that did so with the core held would stall every venue for tens of milliseconds.
func PaceCollector() (stop func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	var p pacer
	p.collectIfDue()
	pacers.Add(1)
	stopChecking := ticking.Every(checkInterval, p.collectIfDue)
	return func() {
		pacers.Add(-1)
		stopChecking()
	}
}

// pacers counts the calls of PaceCollector that are in force.
var pacers atomic.Int32

// AwaitCollector returns once no collection is overdue. Nothing else slows those who allocate under
// PaceCollector, so work that makes much garbage calls it first, or it could outrun the collector without bound.
func AwaitCollector() {
	for pacers.Load() > 0 && readHeap().isUrgent() {
		time.Sleep(checkInterval)
	}
}

// pacer is the state of one call of PaceCollector.
type pacer struct {
	collected time.Time // when the last collection ended
	setFor    uint64    // the live heap that the backstop was set for
}

// heap is a reading of the heap, in bytes.
type heap struct {
	live      uint64 // as of the last collection
	garbage   uint64 // allocated since then
	allowance uint64 // the garbage at which a collection is due
	idle      uint64 // free, but not yet returned to the system
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	live := max(1, samples[0].Value.Uint64())
	return heap{
		live:      live,
		garbage:   max(live, samples[1].Value.Uint64()) - live,
		allowance: max(garbageBytes, live*minGarbagePct/100),
		idle:      samples[2].Value.Uint64(),
	}
}

func (h heap) isUrgent() bool { return h.garbage > urgentFactor*h.allowance }

// collectIfDue runs a collection if one is due, and keeps the backstop in step with the live heap.
func (p *pacer) collectIfDue() {
	h := readHeap()
	isDue := h.garbage > h.allowance && time.Since(p.collected) > minPause
	if isDue || h.isUrgent() {
		debug.SetGCPercent(collectingPct)
		if !h.isUrgent() && h.idle > h.allowance/4 {
			debug.FreeOSMemory() // This also collects. The runtime would keep idle memory, up to the backstop.
		} else {
			runtime.GC()
		}
		h = readHeap()
		*p = pacer{collected: time.Now()}
	}
	if h.live != p.setFor {
		p.setFor = h.live
		debug.SetGCPercent(int(min(100*backstopFactor*h.allowance/h.live, collectingPct)))
	}
}
