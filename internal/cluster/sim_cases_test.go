package cluster

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/raftlog"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
)

// Each test here runs one scenario in the simulation that sim_harness_test.go describes. All time limits and sleeps are
// in simulated time.

// runScenario runs a scenario with a fixed seed, and fails the test if it breaks an invariant.
func runScenario(t *testing.T, scenario func(*simulation)) {
	t.Helper()
	must(t, simulate(t, 1, scenario))
}

// expectStopped requires that a node soon stops by itself, with the given cause.
func (s *simulation) expectStopped(m *simMachine, cause error) {
	s.eventually(10*time.Second, m.name+" has stopped because "+cause.Error(), func() bool {
		return errors.Is(m.failure(), cause)
	})
}

// replace starts a machine on an empty disk.
func (s *simulation) replace(m *simMachine) {
	m.disk = newSimDisk(vfs.NewCrashableMem())
	m.start()
}

func (m *simMachine) status() Status { return m.node().Status() }

// seenBy returns a node as another sees it.
func (m *simMachine) seenBy(other *simMachine) NodeStatus {
	for _, n := range other.status().Nodes {
		if n.Name == m.name {
			return n
		}
	}
	return NodeStatus{}
}

func TestANodeWhoseRaftLogIsDamagedRefusesToStart(t *testing.T) {
	slow.Skip(t)
	runScenario(t, func(s *simulation) {
		intact := s.damageInTheWorstCase(s.flipAmongTheLastTrades)
		s.expectStopped(s.harmed, persistence.ErrDamaged)
		intact.start()
		s.replace(s.harmed)
		s.checkBooks()
	})
}

// restoreOldCopy copies b's folder, has a and b acknowledge trades while c is down, kills both, and puts the copy back.
// If cSeesLaterWrites is set, c stays up for one trade after the copy, and so can tell that the copy is old. All three
// machines are left down. Here a is the leader, whatever its name.
func (s *simulation) restoreOldCopy(cSeesLaterWrites bool) (a, b, c *simMachine) {
	a, b, c = s.awaitSpare()
	if !cSeesLaterWrites {
		c.kill()
	}
	old := b.disk.clone(100, 0)
	s.trade(1, 5*time.Second)
	time.Sleep(time.Second)
	c.kill()
	s.trade(5, 5*time.Second)
	a.kill()
	b.kill()
	b.disk = old
	return a, b, c
}

func TestAnOldCopyIsStoppedByANodeThatHasSeenItFurtherOn(t *testing.T) {
	slow.Skip(t)
	for name, cKnows := range map[string]bool{"the leader": false, "the node that missed the trades": true} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, func(s *simulation) {
				a, b, c := s.restoreOldCopy(cKnows)
				b.start()
				c.start()
				if !cKnows {
					time.Sleep(time.Second)
					a.start()
				}
				s.expectStopped(b, errOutdated)

				// It refuses to start again, even when no other node can tell it.
				time.Sleep(time.Second)
				s.isolate(b)
				b.kill()
				b.start()
				s.expectStopped(b, errOutdated)

				s.harmed = b
				s.repair(map[string]int{})
				s.checkBooks()
			})
		})
	}
}

func TestANodeWhoseCommittedEntriesDifferFromItsLeadersStopsAndKeepsThem(t *testing.T) {
	runScenario(t, func(s *simulation) {
		a, b, c := s.restoreOldCopy(false)
		// With a down, no node can tell that b is an old copy, so b and c commit entries that differ from a's.
		b.start()
		c.start()
		s.eventually(10*time.Second, "one of them leads", func() bool { return s.leader() != nil })
		for n := range 20 {
			report := s.report(1000 + n)
			term := s.leader().run.Load().term.Load()
			term.sequencer.Decide(report)
			s.must(term.journal.Sync())
		}
		a.start()
		s.expectStopped(a, raftlog.ErrDiverged)
		s.expectBackup(a, s.acknowledged())
	})
}

// expectBackup requires that a backup of a node that is not running has the given number of trades.
func (s *simulation) expectBackup(m *simMachine, trades int) {
	reader, err := persistence.OpenReaderOn(s.ctx, m.disk.clone(100, 0), simData)
	s.must(err)
	defer reader.Close()
	summary, err := reader.Backup(s.ctx, "backup")
	s.must(err)
	if summary.Decisions != trades {
		s.violate("the backup of %s has %d of the %d trades", m.name, summary.Decisions, trades)
	}
}

func TestABackupOfAKilledNodeHasEveryAcknowledgedTrade(t *testing.T) {
	runScenario(t, func(s *simulation) {
		leader, follower, absent := s.awaitSpare()
		absent.kill()
		s.trade(50, 10*time.Second)
		leader.kill()
		follower.losePower()
		s.expectBackup(leader, 50)
		s.expectBackup(follower, 50)

		s.flipAmongTheLastTrades(leader.disk)
		reader, err := persistence.OpenReaderOn(s.ctx, leader.disk, simData)
		s.must(err)
		defer reader.Close()
		if _, err := reader.Backup(s.ctx, "backup"); !errors.Is(err, persistence.ErrDamaged) {
			s.violate("with Raft's log damaged, a backup gives %v", err)
		}
	})
}

func TestALeaderWhoseDiskHangsGivesWay(t *testing.T) {
	runScenario(t, func(s *simulation) {
		leader, second, _ := s.awaitSpare()
		s.trade(3, time.Second)
		leader.disk.hang()
		s.trade(1, 2*time.Second)
		s.eventually(time.Second, "the others say why it is no spare", func() bool {
			return !leader.leads() && leader.seenBy(second).Hindrance == DiskStalled && second.status().Spare == 0
		})
		leader.disk.resume()
		s.checkBooks()
	})
}

func TestANodeThatWasLongAwayServesAsSoonAsItIsASpare(t *testing.T) {
	slow.Skip(t)
	runScenario(t, func(s *simulation) {
		_, away, other := s.awaitSpare()
		away.kill()
		s.trade(1, time.Second)
		time.Sleep(22 * time.Second)
		away.start()
		s.eventually(time.Second, "it is a spare", s.hasSpare)
		other.kill()
		s.trade(1, 200*time.Millisecond)
	})
}

func TestANodeWhoseCoreLagsIsNoSpareAndIsNotHandedTheLead(t *testing.T) {
	runScenario(t, func(s *simulation) {
		leader, second, third := s.awaitSpare()
		second.run.Load().lagging.Store(true)
		third.run.Load().lagging.Store(true)
		s.trade(1, time.Second)
		s.eventually(2*time.Second, "both are behind", func() bool {
			return second.seenBy(leader).Hindrance == Behind && third.seenBy(leader).Hindrance == Behind &&
				leader.status().Spare == 0
		})
		node := leader.node()
		if err := node.HandOver(); !isFinal(err) || !leader.leads() {
			s.violate("with no node that could serve, a hand-over gives %v", err)
		}
		time.AfterFunc(3*time.Second, func() { third.run.Load().lagging.Store(false) })
		s.must(node.HandOver())
		s.eventually(time.Second, "the node that has caught up leads", third.leads)
	})
}

func TestANodeOfAnotherClusterWithTheSameKeyAndMarketIsKeptOut(t *testing.T) {
	slow.Skip(t)
	runScenario(t, func(s *simulation) {
		leader, outsider, _ := s.awaitSpare()
		s.trade(3, time.Second)
		outsider.kill()
		outsider.disk = newSimDisk(vfs.NewCrashableMem())
		s.must(outsider.host(nil).found(simData, s.log, func() (*market.Market, error) { return s.market, nil }))
		outsider.start()
		time.Sleep(5 * time.Second)
		own := leader.status()
		other := outsider.status()
		distinctIDs := own.ID != other.ID && len(own.ID) == 2*clusterIDBytes
		if !distinctIDs || outsider.seenBy(leader).Reachable || len(other.Nodes) != 1 || !leader.leads() {
			s.violate("the clusters have met: %+v and %+v", own, other)
		}
		if outsider.node().Replica().Position().Entry != 1 {
			s.violate("the outsider has taken the cluster's entries")
		}
	})
}

func TestAnUpgradedNodeDoesNotStandWhileItsEntriesWouldStopAMajority(t *testing.T) {
	runScenario(t, func(s *simulation) {
		leader, second, third := s.awaitSpare()
		node := second.node()
		s.isolate(second)
		time.Sleep(2 * time.Second)
		// One node of the first release leaves a majority that can read its entries. Two do not.
		for i, old := range []*simMachine{leader, third} {
			node.peers.store(raft.ServerID(old.name), &peerStatus{Started: true})
			if err := node.checkCandidacy(math.MaxUint64); (err != nil) != (i == 1) {
				s.violate("with %d nodes of the first release, the candidacy gives %v", i+1, err)
			}
		}
	})
}

// leaveBehind kills a follower, and trades until the leader's log has dropped what it lacks.
func (s *simulation) leaveBehind() (away *simMachine) {
	leader, away, _ := s.awaitSpare()
	stoppedAt := away.node().raft.LastIndex()
	away.kill()
	s.trade(4*int(trailingLogs), 10*time.Second)
	s.eventually(10*time.Second, "the leader's log is cut", func() bool {
		first, _ := leader.node().log.FirstIndex()
		return first > stoppedAt+2*trailingLogs
	})
	return away
}

func TestANodeThatIsKilledWhileItInstallsASnapshotIsNotTakenForDamaged(t *testing.T) {
	slow.Skip(t)
	runScenario(t, func(s *simulation) {
		away := s.leaveBehind()
		away.start()
		deadline := time.Now().Add(5 * time.Second)
		for !away.host(nil).has(simSnapshotPath) {
			time.Sleep(simLatency / 4)
			if time.Now().After(deadline) {
				s.must(errors.New("the node was sent no snapshot"))
			}
		}
		away.kill()
		// The same leader would send the snapshot again, but a new leader goes on from the snapshot that was sent.
		s.must(s.leader().node().HandOver())
		away.start()
		s.checkBooks()
		away.kill()
		away.start()
		s.checkBooks()
	})
}

func TestANodeThatHasLostRaftsSnapshotRefusesToStart(t *testing.T) {
	slow.Skip(t)
	for name, laterTrades := range map[string]int{"its log is empty": 0, "its log goes on from there": 3} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, func(s *simulation) {
				away := s.leaveBehind()
				away.start()
				s.awaitSpare()
				s.trade(laterTrades, time.Second)
				time.Sleep(time.Second)
				away.kill()
				s.must(away.disk.Remove(simSnapshotPath))
				away.start()
				s.expectStopped(away, persistence.ErrDamaged)
			})
		})
	}
}

func TestALeaderWhoseDiskHangsAfterTheSyncGivesWay(t *testing.T) {
	runScenario(t, func(s *simulation) {
		leader, _, _ := s.awaitSpare()
		leader.disk.hangWritesTo("committed")
		s.trade(1, 2*time.Second)
		leader.disk.resume()
		s.checkBooks()
	})
}

func TestNodesThatHaveYetToJoinDoNotVouchForEachOthersJournal(t *testing.T) {
	runScenario(t, func(s *simulation) {
		s.trade(3, time.Second)
		founder := s.machines[0]
		joiners := s.machines[1:]
		for _, m := range s.machines {
			m.run.Load().stop()
		}
		s.running.Wait()
		// The two have backups with trades that the new cluster lacks.
		for _, m := range joiners {
			m.kill()
			s.must(m.disk.RemoveAll(simData + "/" + raftDir))
			m.start()
		}
		founder.kill()
		founder.disk = newSimDisk(vfs.NewCrashableMem())
		s.must(founder.host(nil).found(simData, s.log, func() (*market.Market, error) { return s.market, nil }))
		founder.start()
		time.Sleep(5 * time.Second)
		if nodes := founder.status().Nodes; len(nodes) != 1 {
			s.violate("the cluster has taken in a journal that is not its own: %+v", nodes)
		}
	})
}

// A request that a partition has held up can arrive after the one that was sent in its place, and after later records.
func TestASnapshotThatArrivesLateDropsNoLaterRecord(t *testing.T) {
	runScenario(t, func(s *simulation) {
		away := s.leaveBehind()
		away.start()
		leader, _, _ := s.awaitSpare()
		s.trade(3, time.Second)
		time.Sleep(100 * time.Millisecond)
		sender, receiver := leader.node(), away.node()
		meta, content, err := receiver.snapshots.Open("")
		s.must(err)
		before, _ := receiver.log.LastIndex()
		request := &raft.InstallSnapshotRequest{
			RPCHeader: raft.RPCHeader{
				ProtocolVersion: raft.ProtocolVersionMax, ID: []byte(leader.name), Addr: []byte(leader.address()),
			},
			SnapshotVersion: meta.Version, Term: sender.raft.CurrentTerm(), LastLogIndex: meta.Index,
			LastLogTerm: meta.Term, Size: meta.Size,
			Configuration: raft.EncodeConfiguration(meta.Configuration), ConfigurationIndex: meta.ConfigurationIndex,
		}
		var response raft.InstallSnapshotResponse
		id, address := raft.ServerID(away.name), raft.ServerAddress(away.address())
		s.must(sender.transport.InstallSnapshot(id, address, request, &response, content))
		if after, _ := receiver.log.LastIndex(); !response.Success || before <= meta.Index || after != before {
			s.must(fmt.Errorf("the log ended at %d, and after a snapshot of %d it ends at %d",
				before, meta.Index, after))
		}
		s.checkBooks()
	})
}
