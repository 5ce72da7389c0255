package fix

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// This file has the disk of the simulation that sim_test.go describes.

// simData is the gateway's data folder.
const simData = "data"

// simDisk loses power just before a chosen write. It keeps what a reboot would then find, and lets
// the gateway run on to the end of its step, though nothing that it then sends is delivered.
type simDisk struct {
	vfs.FS
	memory *vfs.MemFS

	mu         sync.Mutex
	counts     func(errorfs.Op) bool // which operations count down to the failure; nil unless one is due
	writesLeft int
	random     *rand.Rand // decides what the failure leaves on the disk
	afterCrash *vfs.MemFS // nil while there is power
	events     []string   // what the power loss interrupted, for reboot to return
}

func newSimDisk() *simDisk {
	d := &simDisk{memory: vfs.NewCrashableMem()}
	d.FS = errorfs.Wrap(d.memory, errorfs.InjectorFunc(d.beforeOperation))
	return d
}

func everyWrite(op errorfs.Op) bool { return op.Kind.ReadOrWrite() == errorfs.OpIsWrite }

// orderedWrites selects the writes whose order a seed can fix, which leaves out Pebble's background work. Of Pebble's
// log it selects only the syncs: failing before a sync, with any part of the data kept, covers a failure at any of its
// writes.
func orderedWrites(op errorfs.Op) bool {
	if strings.HasPrefix(op.Path, simData+"/journal/") {
		return strings.HasSuffix(op.Path, ".log") &&
			(op.Kind == errorfs.OpFileSyncData || op.Kind == errorfs.OpFileSync)
	}
	return everyWrite(op) && (op.Path == simData+"/head" || strings.HasPrefix(op.Path, simData+"/snapshots"))
}

// failAfter arranges a power loss once a number of writes, of those that counts selects, have succeeded.
func (d *simDisk) failAfter(writes int, seed uint64, counts func(errorfs.Op) bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.counts = counts
	d.writesLeft = writes
	d.random = rand.New(rand.NewPCG(seed, 0))
}

// disarm cancels any power loss that failAfter has arranged.
func (d *simDisk) disarm() { d.failAfter(0, 0, nil) }

// beforeOperation counts an operation towards the arranged power loss, and cuts the power when it is due.
func (d *simDisk) beforeOperation(op errorfs.Op) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.afterCrash != nil || d.counts == nil || !d.counts(op) {
		return nil
	}
	d.writesLeft--
	if d.writesLeft < 0 {
		d.fail(op.Path)
	}
	return nil
}

// failNow cuts the power, unless it is off already.
func (d *simDisk) failNow() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.afterCrash == nil {
		d.fail("")
	}
}

// fail cuts the power. The disk keeps all that was not synced, or none of it, or tears the file that was being written.
// CrashClone can keep a random part itself, but draws in the order of a map.
func (d *simDisk) fail(path string) {
	synced := d.memory.CrashClone(vfs.CrashCloneCfg{})
	written := d.memory.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: rand.New(rand.NewPCG(0, 0))})
	d.afterCrash = []*vfs.MemFS{synced, written}[d.random.IntN(2)]
	isLog := strings.HasSuffix(path, ".log")
	if d.random.IntN(2) == 0 && (isLog || strings.HasSuffix(path, ".partial")) {
		d.tear(path, contentOf(synced, path), contentOf(written, path))
	}
	if isLog {
		d.events = append(d.events, "power loss in a sync")
	} else if strings.Contains(path, "snapshots") {
		d.events = append(d.events, "power loss in a snapshot")
	}
}

// tear leaves a file with a part of its new bytes: the first ones, or, as a disk may, the last.
func (d *simDisk) tear(path string, before, after []byte) {
	share := d.random.Float64()
	keepsLast := d.random.IntN(2) == 0
	before = append(before, make([]byte, max(0, len(after)-len(before)))...)
	// Narrow the range to the bytes that the write changed.
	from, to := 0, len(after)
	for from < to && before[from] == after[from] {
		from++
	}
	for from < to && before[to-1] == after[to-1] {
		to--
	}
	if _, err := d.afterCrash.Stat(path); err != nil || to-from < 2 {
		return
	}
	cut := from + 1 + int(share*float64(to-from-1))
	if keepsLast {
		copy(before[cut:], after[cut:])
	} else {
		copy(before, after[:cut])
	}
	file, err := d.afterCrash.OpenReadWrite(path, vfs.WriteCategoryUnspecified)
	if err == nil {
		_, err = file.WriteAt(before, 0)
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if err != nil {
		panic(err)
	}
	d.events = append(d.events, "torn write")
}

// contentOf returns the bytes of a file, or nil if it cannot be opened.
func contentOf(fs vfs.FS, path string) []byte {
	file, err := fs.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	content, _ := io.ReadAll(file) // memory does not fail
	return content
}

func (d *simDisk) isDown() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.afterCrash != nil
}

// reboot brings the power back, and returns the events that describe the power loss.
func (d *simDisk) reboot() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	events := d.events
	d.memory = d.afterCrash
	d.afterCrash = nil
	d.counts = nil
	d.events = nil
	d.FS = errorfs.Wrap(d.memory, errorfs.InjectorFunc(d.beforeOperation))
	return events
}
