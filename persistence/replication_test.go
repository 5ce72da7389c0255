package persistence

import (
	"errors"
	"fmt"
	"reflect"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show how a follower's core catches up with the entries that its leader has committed.

// replicaPair is a leader that trades a generated market, and a follower that is given every entry but catches up
// only when it is told to.
type replicaPair struct {
	t        testing.TB
	workload *workload.Workload
	updates  int // how many prices have been journalled

	leader, follower replicaNode
}

// replicaNode is one node's replica, its journal on that replica, and its core.
type replicaNode struct {
	replica *Replica
	journal *Journal
	core    *riskcore.Core
}

func openReplicaNode(t testing.TB) replicaNode {
	replica, err := OpenReplica(vfs.Default, t.TempDir(), zerolog.Nop())
	must(t, err)
	t.Cleanup(func() { _ = replica.Close() })
	return replicaNode{replica: replica}
}

// recover opens a new journal on the node's replica and recovers a core from it, as a start would.
func (n *replicaNode) recover(t testing.TB) {
	journal := n.replica.Journal()
	t.Cleanup(func() { _ = journal.Close() })
	core, err := journal.Recover()
	must(t, err)
	n.journal = journal
	n.core = core
}

// newReplicaPair returns a pair on a market with the given number of accounts. Both cores are at the seed.
func newReplicaPair(t testing.TB, accounts int) *replicaPair {
	w, err := workload.New(1, accounts)
	must(t, err)
	p := &replicaPair{t: t, workload: w, leader: openReplicaNode(t), follower: openReplicaNode(t)}
	p.leader.recover(t)
	must(t, p.leader.journal.Replication().Lead(func(entry []byte) error {
		return errors.Join(p.leader.replica.Apply(entry), p.follower.replica.Apply(entry))
	}))
	p.leader.core, err = p.leader.journal.RecoverOrSeed(func() (*market.Market, error) { return w.Market, nil })
	must(t, err)
	p.follower.recover(t)
	return p
}

// trade has the leader decide and commit count reports.
func (p *replicaPair) trade(count int) {
	for _, report := range p.workload.Reports(count) {
		decision := p.leader.core.Decide(report).Decision
		p.leader.journal.AppendDecision(&riskcore.Record{Report: report, Decision: decision})
	}
	must(p.t, p.leader.journal.Sync())
}

// journalPrice journals a new price of one contract and returns its patch, which the leader's core has yet to take.
func (p *replicaPair) journalPrice() *market.Patch {
	p.updates++
	quotes := p.workload.Market.Quotes
	quote := quotes[p.updates%3]
	quote.Last = new(*quote.Close + *quote.Close/100_000*market.Price(p.updates))
	amendment := riskcore.Amendment{Patch: market.Patch{Quotes: []market.Quote{quote}}}
	appendPrepared, err := p.leader.journal.PrepareAmendment(&amendment)
	must(p.t, err)
	appendPrepared()
	must(p.t, p.leader.journal.Sync())
	return &amendment.Patch
}

// tradeAndReprice has the leader make 20 trades and then change a price, a number of times.
func (p *replicaPair) tradeAndReprice(times int) {
	for range times {
		p.trade(20)
		must(p.t, p.leader.core.Amend(p.journalPrice()))
	}
}

// catchUp brings the follower's core up to date, and returns how often it revalued its accounts. Each revaluation ends
// by replacing the core's market.
func (p *replicaPair) catchUp() (revaluations int) {
	f := &p.follower
	var coreLock sync.Mutex
	_, err := f.journal.Replication().CatchUp(f.core, func(do func()) {
		coreLock.Lock()
		defer coreLock.Unlock()
		before := f.core.Market()
		do()
		if f.core.Market() != before {
			revaluations++
		}
	})
	must(p.t, err)
	f.journal.snapshots.background.Wait()
	return revaluations
}

// expectCaughtUp requires that the follower's core has the leader's last entry, state and limits.
func (p *replicaPair) expectCaughtUp() {
	p.t.Helper()
	if got, want := uint64(p.follower.journal.replayed), p.leader.replica.Position().Entry; got != want {
		p.t.Errorf("the follower's core is at entry %d of %d", got, want)
	}
	if hashOf(p.t, p.follower.core) != hashOf(p.t, p.leader.core) {
		p.t.Error("the follower's state is not the leader's")
	}
	if got, want := fmt.Sprint(p.follower.core.Limits()), fmt.Sprint(p.leader.core.Limits()); got != want {
		p.t.Errorf("the follower's limits are\n%s\nand the leader's\n%s", got, want)
	}
}

func TestAFollowerRevaluesOnceForAllThePricesThatItMissed(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	p := newReplicaPair(t, workload.MinAccounts)
	p.tradeAndReprice(6)
	p.trade(20)
	if got := p.catchUp(); got != 1 {
		t.Errorf("it revalued %d times", got)
	}
	p.expectCaughtUp()

	p.trade(20)
	if got := p.catchUp(); got != 0 {
		t.Errorf("with no new price it revalued %d times", got)
	}
	p.expectCaughtUp()
}

func TestAFollowerThatIsBehindWritesOnlyTheLatestSnapshot(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	p := newReplicaPair(t, workload.MinAccounts)
	for range 3 {
		p.tradeAndReprice(2)
		p.trade(20)
		must(t, p.leader.journal.Snapshots().Write(p.leader.core.View(), riskcore.NoLock))
	}
	p.tradeAndReprice(2)
	if got := p.catchUp(); got != 2 {
		t.Errorf("it revalued %d times, want once up to the last marker and once after it", got)
	}
	p.expectCaughtUp()
	got := p.follower.replica.StateDigests()
	want := p.leader.replica.StateDigests()[2:] // the last of the leader's three
	if !reflect.DeepEqual(got, want) {
		t.Errorf("its digests are %x, want %x", got, want)
	}

	must(t, p.follower.journal.Close())
	p.follower.recover(t)
	p.expectCaughtUp()
}

// BenchmarkMissedPrices times a follower's catching up, and a restart, after missed price updates on 10,000 accounts.
func BenchmarkMissedPrices(b *testing.B) {
	for _, missed := range []int{1, 10, 100, 1000} {
		p := newReplicaPair(b, 10_000)
		b.Run(fmt.Sprint("follower/", missed), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				for range missed {
					p.journalPrice()
				}
				b.StartTimer()
				p.catchUp()
			}
		})
		p = newReplicaPair(b, 10_000)
		for range missed {
			p.journalPrice()
		}
		b.Run(fmt.Sprint("restart/", missed), func(b *testing.B) {
			for b.Loop() {
				must(b, p.follower.journal.Close())
				p.follower.recover(b)
			}
		})
	}
}

func TestAFollowerThatHasReadAheadOfItsReplicasPositionKeepsItsPlace(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	follower := newReplicaPair(t, workload.MinAccounts).follower
	reached := follower.journal.replayed
	follower.replica.end.Store(&Position{Entry: uint64(reached) - 1})
	_, err := follower.journal.Replication().CatchUp(follower.core, riskcore.NoLock)
	must(t, err)
	if follower.journal.replayed != reached {
		t.Errorf("its core has entry %d, and it would go on from entry %d", reached, follower.journal.replayed)
	}
}
