package tuning

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestCostlyWorkWaitsForACollectionThatIsOverdue(t *testing.T) {
	// Turn the collector off, and make enough garbage for a collection to be overdue.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.GC()
	runtime.KeepAlive(make([]byte, (urgentFactor+1)*garbageBytes))
	AwaitCollector() // it returns at once, because no pacer is running that would collect

	pacers.Add(1)
	defer pacers.Add(-1)
	synctest.Test(t, func(t *testing.T) {
		var returned atomic.Bool
		go func() {
			AwaitCollector()
			returned.Store(true)
		}()
		time.Sleep(10 * checkInterval)
		if returned.Load() {
			t.Error("AwaitCollector did not wait")
		}
		runtime.GC()
		time.Sleep(2 * checkInterval)
		if !returned.Load() {
			t.Error("AwaitCollector still waits after a collection")
		}
	})
}
