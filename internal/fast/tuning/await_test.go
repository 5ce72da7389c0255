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
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.GC()
	runtime.KeepAlive(make([]byte, (urgentFactor+1)*garbageBytes))
	AwaitCollector() // with no pacer, nobody would collect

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
			t.Error("it did not wait")
		}
		runtime.GC()
		time.Sleep(2 * checkInterval)
		if !returned.Load() {
			t.Error("it still waits after a collection")
		}
	})
}
