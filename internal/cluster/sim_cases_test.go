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

// Each test here plays one scenario in the simulation. All time limits and sleeps are in simulated time.

func play(t *testing.T, scenario func(*world)) {
	t.Helper()
	must(t, simulate(t, 1, scenario))
}

func (w *world) expectStopped(m *simMachine, cause error) {
	w.within(10*time.Second, m.name+" has stopped because "+cause.Error(), func() bool {
		return errors.Is(m.failure(), cause)
	})
}

func (w *world) replace(m *simMachine) {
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
	play(t, func(w *world) {
		sound := w.damageInTheWorstCase(w.flipAmongTheLastTrades)
		w.expectStopped(w.harmed, persistence.ErrDamaged)
		sound.start()
		w.replace(w.harmed)
		w.checkBooks()
	})
}

// putBack takes a copy of b's folder, has a and b acknowledge trades while c is down, kills both, and puts the copy
// back.
func (w *world) putBack(cHearsOfLaterWrites bool) (a, b, c *simMachine) {
	a, b, c = w.awaitSpare()
	if !cHearsOfLaterWrites {
		c.kill(false)
	}
	old := b.disk.clone(100, 0)
	w.trade(1, 5*time.Second)
	time.Sleep(time.Second)
	c.kill(false)
	w.trade(5, 5*time.Second)
	a.kill(false)
	b.kill(false)
	b.disk = old
	return a, b, c
}

func TestAnOldCopyIsStoppedByANodeThatHasSeenItFurtherOn(t *testing.T) {
	slow.Skip(t)
	for name, cKnows := range map[string]bool{"the leader": false, "the node that missed the trades": true} {
		t.Run(name, func(t *testing.T) {
			play(t, func(w *world) {
				a, b, c := w.putBack(cKnows)
				b.start()
				c.start()
				if !cKnows {
					time.Sleep(time.Second)
					a.start()
				}
				w.expectStopped(b, errOutdated)

				// It refuses to start again, even when no other node can tell it.
				time.Sleep(time.Second)
				w.isolate(b)
				b.kill(false)
				b.start()
				w.expectStopped(b, errOutdated)

				w.harmed = b
				w.mend(map[string]int{})
				w.checkBooks()
			})
		})
	}
}

func TestANodeWhoseCommittedEntriesDifferFromItsLeadersStopsAndKeepsThem(t *testing.T) {
	play(t, func(w *world) {
		a, b, c := w.putBack(false)
		// No node that runs can tell that b is an old copy, and it gets further than it had been.
		b.start()
		c.start()
		w.within(10*time.Second, "one of them leads", func() bool { return w.leader() != nil })
		for n := range 20 {
			report := w.report(1000 + n)
			term := w.leader().run.Load().term.Load()
			term.sequencer.Decide(report)
			w.must(term.journal.Sync())
		}
		a.start()
		w.expectStopped(a, raftlog.ErrDiverged)
		w.expectBackup(a, w.acknowledged())
	})
}

// expectBackup requires that a backup of a node that is not running has the given number of trades.
func (w *world) expectBackup(m *simMachine, trades int) {
	reader, err := persistence.OpenReaderOn(w.ctx, m.disk.clone(100, 0), simData)
	w.must(err)
	defer reader.Close()
	summary, err := reader.Backup(w.ctx, "backup")
	w.must(err)
	if summary.Decisions != trades {
		w.violate("the backup of %s has %d of the %d trades", m.name, summary.Decisions, trades)
	}
}

func TestABackupOfAKilledNodeHasEveryAcknowledgedTrade(t *testing.T) {
	play(t, func(w *world) {
		leader, follower, absent := w.awaitSpare()
		absent.kill(false)
		w.trade(50, 10*time.Second)
		leader.kill(false)
		follower.kill(true)
		w.expectBackup(leader, 50)
		w.expectBackup(follower, 50)

		w.flipAmongTheLastTrades(leader.disk)
		reader, err := persistence.OpenReaderOn(w.ctx, leader.disk, simData)
		w.must(err)
		defer reader.Close()
		if _, err := reader.Backup(w.ctx, "backup"); !errors.Is(err, persistence.ErrDamaged) {
			w.violate("with Raft's log damaged, a backup gives %v", err)
		}
	})
}

func TestALeaderWhoseDiskHangsGivesWay(t *testing.T) {
	play(t, func(w *world) {
		leader, second, _ := w.awaitSpare()
		w.trade(3, time.Second)
		leader.disk.hang()
		w.trade(1, 2*time.Second)
		w.within(time.Second, "the others say why it is no spare", func() bool {
			return !leader.leads() && leader.seenBy(second).Hindrance == DiskStalled && second.status().Spare == 0
		})
		leader.disk.resume()
		w.checkBooks()
	})
}

func TestANodeThatWasLongAwayServesAsSoonAsItIsASpare(t *testing.T) {
	slow.Skip(t)
	play(t, func(w *world) {
		_, away, other := w.awaitSpare()
		away.kill(false)
		w.trade(1, time.Second)
		time.Sleep(22 * time.Second)
		away.start()
		w.within(time.Second, "it is a spare", w.hasSpare)
		other.kill(false)
		w.trade(1, 200*time.Millisecond)
	})
}

func TestANodeWhoseCoreLagsIsNoSpareAndIsNotHandedTheLead(t *testing.T) {
	play(t, func(w *world) {
		leader, second, third := w.awaitSpare()
		second.run.Load().lagging.Store(true)
		third.run.Load().lagging.Store(true)
		w.trade(1, time.Second)
		w.within(2*time.Second, "both are behind", func() bool {
			return second.seenBy(leader).Hindrance == Behind && third.seenBy(leader).Hindrance == Behind &&
				leader.status().Spare == 0
		})
		node := leader.node()
		if err := node.HandOver(); !isFinal(err) || !leader.leads() {
			w.violate("with no node that could serve, a hand-over gives %v", err)
		}
		time.AfterFunc(3*time.Second, func() { third.run.Load().lagging.Store(false) })
		w.must(node.HandOver())
		w.within(time.Second, "the node that has caught up leads", third.leads)
	})
}

func TestANodeOfAnotherClusterWithTheSameKeyAndMarketIsKeptOut(t *testing.T) {
	slow.Skip(t)
	play(t, func(w *world) {
		leader, outsider, _ := w.awaitSpare()
		w.trade(3, time.Second)
		outsider.kill(false)
		outsider.disk = newSimDisk(vfs.NewCrashableMem())
		w.must(outsider.host(nil).found(simData, w.log, func() (*market.Market, error) { return w.market, nil }))
		outsider.start()
		time.Sleep(5 * time.Second)
		own := leader.status()
		other := outsider.status()
		if own.ID == other.ID || len(own.ID) != 2*clusterIDBytes || outsider.seenBy(leader).Reachable ||
			len(other.Nodes) != 1 || !leader.leads() {
			w.violate("the clusters have met: %+v and %+v", own, other)
		}
		if outsider.node().Replica().Position().Entry != 1 {
			w.violate("the outsider has taken the cluster's entries")
		}
	})
}

func TestAnUpgradedNodeDoesNotStandWhileItsEntriesWouldStopAMajority(t *testing.T) {
	play(t, func(w *world) {
		leader, second, third := w.awaitSpare()
		node := second.node()
		w.isolate(second)
		time.Sleep(2 * time.Second)
		for i, old := range []*simMachine{leader, third} {
			node.peers.store(raft.ServerID(old.name), &peerStatus{Started: true})
			if err := node.checkCandidacy(math.MaxUint64); (err != nil) != (i == 1) {
				w.violate("with %d nodes of the first release, the candidacy gives %v", i+1, err)
			}
		}
	})
}

// leaveBehind kills a follower, and trades until the leader's log has dropped what it lacks.
func (w *world) leaveBehind() (away *simMachine) {
	leader, away, _ := w.awaitSpare()
	stoppedAt := away.node().raft.LastIndex()
	away.kill(false)
	w.trade(4*int(trailingLogs), 10*time.Second)
	w.within(10*time.Second, "the leader's log is cut", func() bool {
		first, _ := leader.node().log.FirstIndex()
		return first > stoppedAt+2*trailingLogs
	})
	return away
}

func TestANodeThatIsKilledWhileItInstallsASnapshotIsNotTakenForDamaged(t *testing.T) {
	slow.Skip(t)
	play(t, func(w *world) {
		away := w.leaveBehind()
		away.start()
		deadline := time.Now().Add(5 * time.Second)
		for !away.host(nil).has(simSnapshotPath) {
			time.Sleep(simLatency / 4)
			if time.Now().After(deadline) {
				w.must(errors.New("the node was sent no snapshot"))
			}
		}
		away.kill(false)
		// The same leader would send the snapshot again. Another goes on from it.
		w.must(w.leader().node().HandOver())
		away.start()
		w.checkBooks()
		away.kill(false)
		away.start()
		w.checkBooks()
	})
}

func TestANodeThatHasLostRaftsSnapshotRefusesToStart(t *testing.T) {
	slow.Skip(t)
	for name, laterTrades := range map[string]int{"its log is empty": 0, "its log goes on from there": 3} {
		t.Run(name, func(t *testing.T) {
			play(t, func(w *world) {
				away := w.leaveBehind()
				away.start()
				w.awaitSpare()
				w.trade(laterTrades, time.Second)
				time.Sleep(time.Second)
				away.kill(false)
				w.must(away.disk.Remove(simSnapshotPath))
				away.start()
				w.expectStopped(away, persistence.ErrDamaged)
			})
		})
	}
}

func TestALeaderWhoseDiskHangsAfterTheSyncGivesWay(t *testing.T) {
	play(t, func(w *world) {
		leader, _, _ := w.awaitSpare()
		leader.disk.hangWritesTo("committed")
		w.trade(1, 2*time.Second)
		leader.disk.resume()
		w.checkBooks()
	})
}

func TestNodesThatHaveYetToJoinDoNotVouchForEachOthersJournal(t *testing.T) {
	play(t, func(w *world) {
		w.trade(3, time.Second)
		founder := w.machines[0]
		joiners := w.machines[1:]
		for _, m := range w.machines {
			m.run.Load().stop()
		}
		w.running.Wait()
		// The two have backups with trades that the new cluster lacks.
		for _, m := range joiners {
			m.kill(false)
			w.must(m.disk.RemoveAll(simData + "/" + raftDir))
			m.start()
		}
		founder.kill(false)
		founder.disk = newSimDisk(vfs.NewCrashableMem())
		w.must(founder.host(nil).found(simData, w.log, func() (*market.Market, error) { return w.market, nil }))
		founder.start()
		time.Sleep(5 * time.Second)
		if nodes := founder.status().Nodes; len(nodes) != 1 {
			w.violate("the cluster has taken in a journal that is not its own: %+v", nodes)
		}
	})
}

// A request that a partition has held up can arrive after the one that was sent in its place, and after later records.
func TestASnapshotThatArrivesLateDropsNoLaterRecord(t *testing.T) {
	play(t, func(w *world) {
		away := w.leaveBehind()
		away.start()
		leader, _, _ := w.awaitSpare()
		w.trade(3, time.Second)
		time.Sleep(100 * time.Millisecond)
		sender, receiver := leader.node(), away.node()
		meta, content, err := receiver.snapshots.Open("")
		w.must(err)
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
		w.must(sender.transport.InstallSnapshot(raft.ServerID(away.name), raft.ServerAddress(away.address()), request,
			&response, content))
		if after, _ := receiver.log.LastIndex(); !response.Success || before <= meta.Index || after != before {
			w.must(fmt.Errorf("the log ended at %d, and after a snapshot of %d it ends at %d", before, meta.Index,
				after))
		}
		w.checkBooks()
	})
}
