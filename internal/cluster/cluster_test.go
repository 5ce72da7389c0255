package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/raftlog"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
)

// These tests run nodes on real files and loopback sockets. Most use three, called a, b and c, which are nodes[0],
// nodes[1] and nodes[2]; a leads. They write metadata as the simplest kind of journal entry. Elections and faults are
// tested in the simulation that sim_harness_test.go describes.

func TestMain(m *testing.M) {
	trailingLogs = 16
	// No test here is about elections, and a busy machine must not cause one. The tests of cmd/riskgate keep the
	// real timing.
	electionTimeout = 3 * time.Second
	m.Run()
}

var must = testkit.Must

// eventually polls until done returns true, and fails the test after a minute.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

// testNode is a started node on real files and sockets. stop closes it, and may be called more than once.
type testNode struct {
	*Node
	stop func()
}

// startNode opens and starts a node, and stops it at the end of the test.
func startNode(t *testing.T, config Config) testNode {
	t.Helper()
	n, err := Open(config)
	must(t, err)
	n.config.Address = n.Address() // for a restart
	r := testNode{n, sync.OnceFunc(func() { must(t, n.Close()) })}
	t.Cleanup(r.stop)
	must(t, n.Start(t.Context()))
	return r
}

// callElection spares a test the wait for the founder's first election timeout.
func callElection(t *testing.T, n testNode) {
	request := raft.TimeoutNowRequest{RPCHeader: raft.RPCHeader{ProtocolVersion: raft.ProtocolVersionMax}}
	must(t, n.transport.TimeoutNow(n.id, n.transport.LocalAddr(), &request, new(raft.TimeoutNowResponse)))
	eventually(t, "the founder leads", n.leads)
}

// startThreeNodes founds a cluster on a, and joins b and c to it as voters. It returns the nodes and the journal of a,
// which leads. The nodes take the keys in turn.
func startThreeNodes(t *testing.T, keys ...string) (nodes []testNode, journal *persistence.Journal) {
	dir := t.TempDir()
	must(t, Found(filepath.Join(dir, "a"), zerolog.Nop(), func() (*market.Market, error) {
		return casetest.Load(t, "decisions").Market, nil
	}))
	var join []string
	for i, name := range []string{"a", "b", "c"} {
		nodes = append(nodes, startNode(t, Config{
			Name: name, DataDir: filepath.Join(dir, name), Address: "127.0.0.1:0", Key: keys[i%len(keys)], Join: join,
		}))
		if i == 0 {
			callElection(t, nodes[0])
		}
		join = []string{nodes[0].Address()}
	}
	eventually(t, "all vote", func() bool { return len(votersAmong(nodes[0].servers())) == 3 })
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, err := nodes[0].AwaitLead(ctx)
	must(t, err)
	journal = nodes[0].replica.Journal()
	t.Cleanup(func() { _ = journal.Close() })
	_, err = journal.Recover()
	must(t, errors.Join(err, journal.Replication().Lead(nodes[0].Commit)))
	return nodes, journal
}

// setMetadata returns once a key's value is committed.
func setMetadata(j *persistence.Journal, key string, value []byte) error {
	j.Metadata().Append(persistence.MetadataRecord{Key: key, Value: value})
	return j.Sync()
}

// awaitMetadata waits until a node's journal has a key with the given value.
func awaitMetadata(t *testing.T, n testNode, key string, value []byte) {
	t.Helper()
	j := n.replica.Journal()
	defer j.Close()
	eventually(t, n.config.Name+" has the key "+key, func() (has bool) {
		must(t, j.Metadata().Each(key, key+"\x00", func(r persistence.MetadataRecord) bool {
			has = bytes.Equal(r.Value, value)
			return false
		}))
		return has
	})
}

func TestAnEntryOfManyChunksArrivesWhole(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, journal := startThreeNodes(t, NewKey())
	value := make([]byte, (maxBatch+3)*raftlog.ChunkBytes)
	rand.Read(value)
	must(t, setMetadata(journal, "large", value))
	for _, follower := range nodes[1:] {
		awaitMetadata(t, follower, "large", value)
	}
}

// Raft refuses records while it tries to hand over the lead, and accepts more in the same term if the hand-over fails.
// So an entry can reach the log with one of its chunks missing.
func TestAnEntryThatLacksAChunkHarmsNoNode(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, journal := startThreeNodes(t, NewKey())
	must(t, journal.Replication().Lead(func(entry []byte) error {
		var answer any
		allButSecond := slices.Delete(slices.Collect(raftlog.Chunks(entry)), 1, 2)
		for _, chunk := range allButSecond {
			f := nodes[0].raft.Apply(chunk, 0)
			if err := f.Error(); err != nil {
				return err
			}
			answer = f.Response()
		}
		if answer == nil {
			t.Error("it was taken without a chunk")
		}
		return nodes[0].Commit(entry)
	}))
	value := make([]byte, 3*raftlog.ChunkBytes)
	must(t, setMetadata(journal, "large", value))
	awaitMetadata(t, nodes[1], "large", value)
}

func TestANodeThatTheLogHasLeftBehindCatchesUpFromTheJournal(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, journal := startThreeNodes(t, NewKey())
	nodes[2].stop()
	stoppedAt := nodes[0].raft.LastIndex()
	for i := range 10 * int(trailingLogs) {
		must(t, setMetadata(journal, strconv.Itoa(i), []byte("missed")))
	}
	eventually(t, "the leader's log has dropped what c lacks", func() bool {
		first, _ := nodes[0].log.FirstIndex()
		return first > stoppedAt+1
	})
	back := startNode(t, nodes[2].config)
	awaitMetadata(t, back, "0", []byte("missed"))

	// It now counts towards the majority.
	eventually(t, "c has caught up", func() bool { return back.raft.AppliedIndex() == nodes[0].raft.LastIndex() })
	nodes[1].stop()
	must(t, setMetadata(journal, "after", []byte("with c")))
	awaitMetadata(t, back, "after", []byte("with c"))
}

func TestALeaderWithNoMajorityCommitsNothing(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, journal := startThreeNodes(t, NewKey())
	must(t, setMetadata(journal, "before", []byte("kept")))
	before := nodes[0].replica.Position()
	nodes[1].stop()
	eventually(t, "only b is unreachable", func() bool {
		return slices.EqualFunc(nodes[0].Status().Nodes, []bool{true, false, true}, func(n NodeStatus, up bool) bool {
			return n.Reachable == up
		})
	})
	if err := nodes[0].Remove("c"); !isFinal(err) {
		t.Errorf("removing the only other node that runs gives %v", err)
	}
	nodes[2].stop()
	err := setMetadata(journal, "after", []byte("lost"))
	if !errors.Is(err, ErrDeposed) || nodes[0].replica.Position().Entry != before.Entry {
		t.Errorf("got %v, and the journal went from %d to %d", err, before.Entry, nodes[0].replica.Position().Entry)
	}
}

func TestNodesHalfWayThroughAChangeOfKeyTrustEachOther(t *testing.T) {
	t.Parallel()
	old, fresh := NewKey(), NewKey()
	nodes, journal := startThreeNodes(t, old+fresh, fresh+old)
	must(t, setMetadata(journal, "key", []byte("either")))
	awaitMetadata(t, nodes[1], "key", []byte("either"))

	// A node that trusts the cluster's key, but does not sign with it, is not served.
	outsider, err := Open(Config{
		Name: "x", DataDir: t.TempDir(), Address: "127.0.0.1:0", Key: NewKey() + old,
		Join: []string{nodes[0].Address()},
	})
	must(t, err)
	defer outsider.Close()
	if err := outsider.fetch(nodes[0].Address()); err == nil || outsider.replica.Position().Entry > 0 {
		t.Errorf("an outsider copied the journal: %v", err)
	}
}

func TestAFolderIsRefusedAtAnotherAddress(t *testing.T) {
	t.Parallel()
	config := Config{Name: "a", DataDir: t.TempDir(), Address: "127.0.0.1:0", Advertise: "127.0.0.1:1", Key: NewKey()}
	must(t, Found(config.DataDir, zerolog.Nop(), func() (*market.Market, error) {
		return casetest.Load(t, "decisions").Market, nil
	}))
	first, err := Open(config)
	must(t, err)
	must(t, errors.Join(first.Start(t.Context()), first.Close()))

	config.Advertise = ""
	moved, err := Open(config)
	must(t, err)
	defer moved.Close()
	if err := moved.Start(t.Context()); err == nil || !strings.Contains(err.Error(), "knows this node at 127.0.0.1:1") {
		t.Errorf("got %v", err)
	}
}

// A follower learns that an entry is committed only after the leader has acknowledged it.
func TestABackupOfARunningFollowerHasWhatItHasYetToApply(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	nodes, journal := startThreeNodes(t, NewKey())
	follower := nodes[1]
	view := follower.replica.Journal()
	defer view.Close()
	nodes[2].stop()
	must(t, follower.raft.Shutdown().Error())
	applied := follower.replica.Position().Entry
	stored := errors.New("the entry has only been stored")
	must(t, journal.Replication().Lead(func(entry []byte) error {
		last, _ := follower.log.LastIndex()
		for chunk := range raftlog.Chunks(entry) {
			must(t, follower.log.StoreLog(&raft.Log{Index: last + 1, Term: 2, Data: chunk}))
		}
		return stored
	}))
	if err := setMetadata(journal, "stored", []byte("yes")); !errors.Is(err, stored) {
		t.Fatal(err)
	}

	stopServing := ticking.Every(checkInterval, func() { _ = view.ServeReaders() })
	defer stopServing()
	reader, err := persistence.OpenReader(t.Context(), follower.config.DataDir)
	must(t, err)
	defer reader.Close()
	unapplied, err := reader.Unapplied()
	must(t, err)
	summary, err := reader.Backup(t.Context(), filepath.Join(t.TempDir(), "backup"))
	must(t, err)
	if unapplied != 1 || uint64(summary.Entries) != applied+1 {
		t.Errorf("the journal had %d entries and %d were unapplied; the backup has %d",
			applied, unapplied, summary.Entries)
	}
}
