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

// These tests put the simulated cluster through random faults, and require that no acknowledged trade is lost or booked
// twice. sim_harness_test.go describes the simulation.

var (
	simSeeds = flag.Uint64("sim.seeds", 30, "how many runs to simulate")
	simFirst = flag.Uint64("sim.first", 1, "the seed of the first simulated run")
)

// simFaults is the number of faults in a run.
const simFaults = 8

func TestSimulation(t *testing.T) {
	eventCounts := map[string]int{}
	seeds := uint64(slow.Count(int(*simSeeds), 1))
	for seed := *simFirst; seed < *simFirst+seeds; seed++ {
		err := simulate(t, seed, func(s *simulation) { s.tradeThroughFaults(eventCounts) })
		if err != nil {
			const command = "go test ./internal/cluster -run 'TestSimulation$' -sim.first %d -sim.seeds 1 -sim.log"
			t.Errorf("%v\nrepeat with: "+command, err, seed)
		}
	}
	t.Log(eventCounts)
	for _, event := range []string{
		"partition", "one-way partition", "kill", "power loss", "power loss everywhere", "hung disk", "hand-over",
		"damage in the worst case", "old copy", "replaced: damaged", "replaced: old copy",
	} {
		if eventCounts[event] == 0 && seeds >= 30 {
			t.Errorf("no run had a %q", event)
		}
	}
}

// tradeThroughFaults trades through a series of random faults, one of which harms a folder. It then repairs everything
// and checks the books. It adds each event to eventCounts.
func (s *simulation) tradeThroughFaults(eventCounts map[string]int) {
	harmAt := s.random.IntN(simFaults)
	for i := range simFaults {
		s.tradeFor(time.Duration(s.random.IntN(2500)) * time.Millisecond)
		if i == harmAt {
			eventCounts[s.harmFolder()]++
		} else {
			eventCounts[s.injectFault()]++
		}
		if s.random.IntN(3) > 0 {
			s.tradeFor(time.Duration(s.random.IntN(2500)) * time.Millisecond)
			s.repair(eventCounts)
		}
	}
	s.eventually(time.Minute, "the cluster is whole again", func() bool {
		s.repair(eventCounts)
		return s.hasSpare()
	})
	s.checkBooks()
	eventCounts["acknowledged"] += s.acknowledged()
}

// victim returns the machine for the next fault: the leader half of the time, and otherwise any.
func (s *simulation) victim() *simMachine {
	if leader := s.leader(); s.random.IntN(2) == 0 && leader != nil {
		return leader
	}
	return s.machines[s.random.IntN(len(s.machines))]
}

// injectFault injects one random fault, and returns its name.
func (s *simulation) injectFault() (name string) {
	m := s.victim()
	switch s.random.IntN(7) {
	case 0:
		s.isolate(m)
		return "partition"
	case 1:
		other := s.machines[s.random.IntN(len(s.machines))]
		s.network.change(func() { s.network.cut[[2]string{m.address(), other.address()}] = true })
		return "one-way partition"
	case 2:
		m.kill()
		return "kill"
	case 3:
		m.losePower()
		return "power loss"
	case 4:
		for _, m := range s.machines {
			m.losePower()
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
		s.running.Go(func() { _ = node.HandOver() })
	}
	return "hand-over"
}

// isolate cuts a machine off from the others, in both directions.
func (s *simulation) isolate(m *simMachine) {
	s.network.change(func() {
		for _, other := range s.machines {
			s.network.cut[[2]string{m.address(), other.address()}] = true
			s.network.cut[[2]string{other.address(), m.address()}] = true
		}
	})
}

// repair ends every fault and starts every machine. A node that has refused to run gets an empty disk, as the manual
// prescribes; only the harmed node may have refused.
func (s *simulation) repair(eventCounts map[string]int) {
	s.network.change(func() { clear(s.network.cut) })
	for _, m := range s.machines {
		m.disk.resume()
		if err := m.failure(); err != nil {
			switch {
			case m != s.harmed:
				s.violate("node %s, whose folder was not harmed, has stopped: %w", m.name, err)
			case errors.Is(err, persistence.ErrDamaged):
				eventCounts["replaced: damaged"]++
			case errors.Is(err, errOutdated):
				eventCounts["replaced: old copy"]++
			default:
				s.violate("node %s has stopped: %w", m.name, err)
			}
			s.harmed = nil
			m.disk = newSimDisk(vfs.NewCrashableMem())
		}
		m.start()
	}
}

// harmFolder damages one folder, or puts back an old copy of it.
func (s *simulation) harmFolder() (name string) {
	s.repair(map[string]int{})
	if s.random.IntN(2) == 0 {
		s.damageInTheWorstCase(s.damage)
		return "damage in the worst case"
	}
	s.awaitSpare()
	m := s.victim()
	old := m.disk.clone(100, 0)
	// An old copy can be detected only by a node that has seen later writes.
	s.trade(5, 10*time.Second)
	s.tradeFor(time.Second)
	m.kill()
	m.disk = old
	s.harmed = m
	m.start()
	s.tradeFor(time.Second)
	return "old copy"
}

// damage cuts Raft's log short, or flips one of its bits, within its last 2000 bytes.
func (s *simulation) damage(disk *simDisk) {
	s.must(disk.editRaftLog(func(content []byte) []byte {
		at := len(content) - 1 - s.random.IntN(min(len(content), 2000))
		if s.random.IntN(3) == 0 {
			return content[:at]
		}
		content[at] ^= 1 << s.random.IntN(8)
		return content
	}))
}

// damageInTheWorstCase has two nodes acknowledge trades while the third is down. Both are killed, and the disk of one
// is damaged. The damaged node and the third are then started, and form a majority that may know nothing of those
// trades. It returns the node that has the trades intact, which is still down.
func (s *simulation) damageInTheWorstCase(damage func(*simDisk)) (intact *simMachine) {
	intact, damaged, absent := s.awaitSpare()
	absent.kill()
	s.trade(5, 10*time.Second)
	intact.kill()
	damaged.kill()
	damage(damaged.disk)
	s.harmed = damaged
	damaged.start()
	absent.start()
	s.tradeFor(6 * time.Second)
	return intact
}

// flipAmongTheLastTrades changes one byte, some records before the end of Raft's log.
func (s *simulation) flipAmongTheLastTrades(disk *simDisk) {
	s.must(disk.editRaftLog(func(content []byte) []byte {
		content[len(content)-600] ^= 1
		return content
	}))
}

// This tests the simulation itself. Without the files that record how long Raft's log was, damage passes for a torn
// write, and the simulation must notice that acknowledged trades are lost.
func TestSimulationCatchesALogThatHasLostItsEndUnnoticed(t *testing.T) {
	for seed := range uint64(10) {
		err := simulate(t, seed, func(s *simulation) {
			s.damageInTheWorstCase(func(disk *simDisk) {
				s.flipAmongTheLastTrades(disk)
				s.must(errors.Join(disk.Remove(simData+"/raft/head"), disk.Remove(simData+"/raft/committed")))
			})
		})
		if err != nil && strings.Contains(err.Error(), "was issued twice") {
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("ten runs passed with no file that records the log's length")
}
