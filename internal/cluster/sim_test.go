package cluster

import (
	"errors"
	"flag"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
)

var (
	simSeeds = flag.Uint64("sim.seeds", 30, "how many runs to simulate")
	simFirst = flag.Uint64("sim.first", 1, "the seed of the first simulated run")
)

const simFaults = 8

func TestSimulation(t *testing.T) {
	met := map[string]int{} // how often each event has happened
	seeds := uint64(slow.Count(int(*simSeeds), 1))
	for seed := *simFirst; seed < *simFirst+seeds; seed++ {
		if err := simulate(t, seed, func(w *world) { w.tradeThroughFaults(met) }); err != nil {
			t.Errorf("%v\nrepeat with: go test ./internal/cluster -run 'TestSimulation$' -sim.first %d "+
				"-sim.seeds 1 -sim.log", err, seed)
		}
	}
	t.Log(met)
	for _, event := range []string{
		"partition", "one-way partition", "kill", "power loss", "power loss everywhere", "hung disk", "hand-over",
		"damage in the worst case", "old copy", "replaced: damaged", "replaced: old copy",
	} {
		if met[event] == 0 && seeds >= 30 {
			t.Errorf("no run had a %q", event)
		}
	}
}

// tradeThroughFaults trades through a series of random faults, one of which harms a folder. It then repairs everything
// and checks the books. It counts each event in met.
func (w *world) tradeThroughFaults(met map[string]int) {
	harmAt := w.random.IntN(simFaults)
	for i := range simFaults {
		w.tradeFor(time.Duration(w.random.IntN(2500)) * time.Millisecond)
		if i == harmAt {
			met[w.harm()]++
		} else {
			met[w.fault()]++
		}
		if w.random.IntN(3) > 0 {
			w.tradeFor(time.Duration(w.random.IntN(2500)) * time.Millisecond)
			w.mend(met)
		}
	}
	w.within(time.Minute, "the cluster is whole again", func() bool {
		w.mend(met)
		return w.hasSpare()
	})
	w.checkBooks()
	met["acknowledged"] += w.acknowledged()
}

// victim returns the machine for the next fault: the leader half of the time, and otherwise any.
func (w *world) victim() *simMachine {
	if leader := w.leader(); w.random.IntN(2) == 0 && leader != nil {
		return leader
	}
	return w.machines[w.random.IntN(len(w.machines))]
}

// fault injects one random fault, and returns its name.
func (w *world) fault() (name string) {
	m := w.victim()
	switch w.random.IntN(7) {
	case 0:
		w.isolate(m)
		return "partition"
	case 1:
		other := w.machines[w.random.IntN(len(w.machines))]
		w.network.change(func() { w.network.cut[[2]string{m.address(), other.address()}] = true })
		return "one-way partition"
	case 2:
		m.kill(false)
		return "kill"
	case 3:
		m.kill(true)
		return "power loss"
	case 4:
		for _, m := range w.machines {
			m.kill(true)
		}
		return "power loss everywhere"
	case 5:
		// A start syncs with a lock of Pebble's held, and the simulated clock stands still while a goroutine
		// waits for a lock. So only the disk of a node that has started may hang.
		if node := m.node(); node != nil && node.started.Load() && m.isUp() {
			m.disk.hang()
		}
		return "hung disk"
	}
	if m.leads() {
		node := m.node()
		w.running.Go(func() { _ = node.HandOver() })
	}
	return "hand-over"
}

func (w *world) isolate(m *simMachine) {
	w.network.change(func() {
		for _, other := range w.machines {
			w.network.cut[[2]string{m.address(), other.address()}] = true
			w.network.cut[[2]string{other.address(), m.address()}] = true
		}
	})
}

// mend ends every fault, and does as the manual says with a node that has refused to run.
func (w *world) mend(met map[string]int) {
	w.network.change(func() { clear(w.network.cut) })
	for _, m := range w.machines {
		m.disk.resume()
		if err := m.failure(); err != nil {
			switch {
			case m != w.harmed:
				w.violate("node %s, whose folder was not harmed, has stopped: %w", m.name, err)
			case errors.Is(err, persistence.ErrDamaged):
				met["replaced: damaged"]++
			case errors.Is(err, errOutdated):
				met["replaced: old copy"]++
			default:
				w.violate("node %s has stopped: %w", m.name, err)
			}
			w.harmed = nil
			m.disk = newSimDisk(vfs.NewCrashableMem())
		}
		m.start()
	}
}

// harm damages one folder, or puts back an old copy of it.
func (w *world) harm() (name string) {
	w.mend(map[string]int{})
	if w.random.IntN(2) == 0 {
		w.damageInTheWorstCase(w.damage)
		return "damage in the worst case"
	}
	w.awaitSpare()
	m := w.victim()
	old := m.disk.clone(100, 0)
	// An old copy can be detected only by a node that has heard of later writes.
	w.trade(5, 10*time.Second)
	w.tradeFor(time.Second)
	m.kill(false)
	m.disk = old
	w.harmed = m
	m.start()
	w.tradeFor(time.Second)
	return "old copy"
}

func (w *world) damage(disk *simDisk) {
	w.must(disk.editRaftLog(func(content []byte) []byte {
		at := len(content) - 1 - w.random.IntN(min(len(content), 2000))
		if w.random.IntN(3) == 0 {
			return content[:at]
		}
		content[at] ^= 1 << w.random.IntN(8)
		return content
	}))
}

// damageInTheWorstCase has two nodes acknowledge trades while the third is down. Both are killed, and one
// is damaged. That one and the third are then started, and are a majority that may know nothing of those trades.
func (w *world) damageInTheWorstCase(damage func(*simDisk)) (sound *simMachine) {
	sound, damaged, absent := w.awaitSpare()
	absent.kill(false)
	w.trade(5, 10*time.Second)
	sound.kill(false)
	damaged.kill(false)
	damage(damaged.disk)
	w.harmed = damaged
	damaged.start()
	absent.start()
	w.tradeFor(6 * time.Second)
	return sound
}

// flipAmongTheLastTrades changes one byte, some records before the end of Raft's log.
func (w *world) flipAmongTheLastTrades(disk *simDisk) {
	w.must(disk.editRaftLog(func(content []byte) []byte {
		content[len(content)-600] ^= 1
		return content
	}))
}

func TestSimulationCatchesALogThatHasLostItsEndUnnoticed(t *testing.T) {
	for seed := range uint64(10) {
		err := simulate(t, seed, func(w *world) {
			w.damageInTheWorstCase(func(disk *simDisk) {
				w.flipAmongTheLastTrades(disk)
				w.must(errors.Join(disk.Remove(simData+"/raft/head"), disk.Remove(simData+"/raft/committed")))
			})
		})
		if err != nil && strings.Contains(err.Error(), "was issued twice") {
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("ten runs passed with no file that records the log's length")
}
