// Package cluster keeps one journal on several machines, with hashicorp/raft.
//
// Raft orders the journal's entries, and knows nothing of what is in them. The leader's core takes a decision before
// it is in the log, just as a single node's core takes one before it is on disk. Where a single node then waits for a
// sync, the leader waits until a majority has committed the entry.
//
// In this package an entry is one of the journal's, and a record is one of Raft's log. "The library" is hashicorp/raft.
// "The first release" is riskgate's, whose nodes may share a cluster with this one during an upgrade.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/raftlog"
	"github.com/riskgate/riskgate/persistence"
)

const (
	// rpcTimeout bounds one request to another node, which may carry up to maxBatch of Raft's records.
	rpcTimeout = 5 * time.Second
	maxBatch   = 32
	// checkInterval is how often a condition is checked while the node waits for it.
	checkInterval = 20 * time.Millisecond
	closeTimeout  = 5 * time.Second
)

// Tests change these.
var (
	// A follower stands for election once it has heard no leader for one to three times electionTimeout. A leader steps
	// down once it has heard no majority for electionTimeout.
	electionTimeout = 500 * time.Millisecond
	// trailingLogs is how many records Raft keeps behind its snapshot. A node that lags more copies from a journal.
	trailingLogs uint64 = 4096
)

// Config describes one node.
type Config struct {
	Name    string
	DataDir string
	// Address is where the node listens. Advertise is what the other nodes dial, and is needed only if that differs.
	Address, Advertise string
	// Key is the text of the key file.
	Key string
	// Join has the addresses of other nodes. Only a node's first start needs one.
	Join []string
	// FIX and URL are where venues and operators find this node.
	FIX, URL string
	Log      zerolog.Logger
	// Booked returns the last entry of the journal that the node has applied to its core, or 0 while there is no core.
	// If it is nil, the journal is all that the node needs to serve.
	Booked func() uint64

	// FS is the disk of the journal and of Raft's log. If it is nil, the real disk is used; tests and the benchmark set
	// it to make one hang.
	FS vfs.FS

	host *host // nil except in the simulation
}

var (
	// ErrDeposed says that a node is no longer the leader.
	ErrDeposed = errors.New("this node is no longer the cluster's leader")
	// ErrNoCluster says that a data folder has neither founded nor joined a cluster, and Config.Join is empty.
	ErrNoCluster = errors.New("in no cluster")
	// ErrNoPeers says that a node needs another, and has no address from Config.Join or from its own state.
	ErrNoPeers = errors.New("no other node is known")
	// ErrNoAdvertise says that Config.Advertise is needed, as Config.Address is not one that the others can dial.
	ErrNoAdvertise = errors.New("the node listens on every interface")
)

// Node is one member of a cluster.
type Node struct {
	config      Config
	id          raft.ServerID // config.Name
	replica     *persistence.Replica
	credentials *credential.File // nil in the simulation
	port        *port
	server      *http.Server
	client      *http.Client

	ctx    context.Context // ends when the node is closed or fails
	cancel context.CancelCauseFunc
	tasks  sync.WaitGroup

	// log is set by Open or, in a new node, by Start. The others are set before started is.
	log       *raftlog.Log
	snapshots raft.SnapshotStore
	transport transport
	raft      *raft.Raft
	started   atomic.Bool
	// stalled is set while a write to the disk hangs. The node then sends and answers nothing of Raft's.
	stalled        atomic.Bool
	membershipLock chan struct{} // full while the cluster's members are being changed
	peers          peerTable
	folder         folderState
}

// In a data folder, a node's own state is under raftDir. foundingFile exists between Found and the first Start.
const raftDir, foundingFile = raftlog.Dir, "founding"

// IsNode reports whether a data folder belongs to a cluster.
func IsNode(dataDir string) bool { return realHost.has(dataDir, raftDir) }

// Found makes a data folder a new cluster's first node, and seeds it if it is empty. It is a step of its own so that a
// node which has lost its disk can never start a second cluster by being run with its usual flags.
func Found(dataDir string, log zerolog.Logger, seed func() (*market.Market, error)) error {
	return realHost.found(dataDir, log, seed)
}

func (h *host) found(dataDir string, log zerolog.Logger, seed func() (*market.Market, error)) error {
	if h.has(dataDir, raftDir) {
		return fmt.Errorf("data folder %s already belongs to a cluster", dataDir)
	}
	journal, err := persistence.OpenOn(h.fs, dataDir, log)
	if err != nil {
		return err
	}
	if _, err = journal.RecoverOrSeed(seed); err == nil {
		err = h.fs.MkdirAll(filepath.Join(dataDir, raftDir, foundingFile), 0o700)
	}
	return cmp.Or(err, journal.Close())
}

var validName = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,38}[a-z0-9])?$`)

// Open opens a node's data folder and listens on its port. Start then makes it a part of the cluster.
func Open(config Config) (_ *Node, err error) {
	config.host = cmp.Or(config.host, realHost)
	isNode := config.host.has(config.DataDir, raftDir)
	if !validName.MatchString(config.Name) {
		return nil, fmt.Errorf("a node's name must be 1 to 40 small letters, digits and hyphens, not %.50q",
			config.Name)
	}
	if !isNode && len(config.Join) == 0 {
		return nil, fmt.Errorf("data folder %s is %w", config.DataDir, ErrNoCluster)
	}
	n := &Node{config: config, id: raft.ServerID(config.Name), membershipLock: make(chan struct{}, 1)}
	n.folder.changed = make(chan struct{}, 1)
	n.peers.statuses = map[raft.ServerID]peerStatus{}
	if config.host == realHost {
		n.credentials = credential.In(config.DataDir)
	}
	n.replica, err = persistence.OpenReplica(cmp.Or(config.FS, config.host.fs), config.DataDir, config.Log)
	if err != nil {
		return nil, err
	}
	if isNode {
		if err := n.openLog(); err != nil {
			return nil, errors.Join(err, n.replica.Close())
		}
	}
	if n.port, err = openPort(&n.config, n.folder.clusterID); err != nil {
		return nil, errors.Join(fmt.Errorf("listening for the cluster: %w", err), n.replica.Close())
	}
	n.ctx, n.cancel = context.WithCancelCause(context.Background())
	n.servePeers()
	n.tasks.Go(func() {
		select {
		case <-n.replica.Failed():
			n.cancel(n.replica.Err())
		case <-n.ctx.Done():
		}
	})
	return n, nil
}

// Replica returns the node's journal.
func (n *Node) Replica() *persistence.Replica { return n.replica }

// Address returns where the other nodes find this one.
func (n *Node) Address() string { return n.config.Advertise }

// Listening returns the address that the node listens on.
func (n *Node) Listening() net.Addr { return n.port.listener.Addr() }

// Context ends when the node fails, with that as its cause, or is closed.
func (n *Node) Context() context.Context { return n.ctx }

func (n *Node) raftConfig() *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID = n.id
	c.Logger = raftLogger(n.config.Log)
	c.NoLegacyTelemetry = true
	c.HeartbeatTimeout = electionTimeout
	c.ElectionTimeout = electionTimeout
	c.LeaderLeaseTimeout = electionTimeout
	c.MaxAppendEntries = maxBatch
	c.BatchApplyCh = true
	c.TrailingLogs = trailingLogs
	c.SnapshotThreshold = trailingLogs
	c.SnapshotInterval = 2 * time.Second
	c.ShutdownOnRemove = false // watchPeers stops a removed node, with an error that says why.
	return c
}

// Start returns once the node has a journal and takes part in Raft. A new node first copies the journal and joins, for
// however long that takes.
func (n *Node) Start(ctx context.Context) (err error) {
	stopWatching := context.AfterFunc(ctx, func() {
		if !n.started.Load() {
			n.cancel(context.Cause(ctx))
		}
	})
	defer stopWatching()
	if n.log == nil {
		// Raft's log is created only after the copy, so a folder whose journal is refused remains a single node's.
		if err := n.copyJournal(); err != nil {
			return err
		}
		if err := n.openLog(); err != nil {
			return err
		}
	}
	config := n.raftConfig()
	n.transport = transport{node: n, NetworkTransport: raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: raftStreams{n.port.raft, n}, Logger: config.Logger, MaxPool: 3, Timeout: rpcTimeout,
		// The library's pipeline can deadlock after a refusal, and then sends that node nothing but heartbeats.
		MaxRPCsInFlight: 1,
	})}
	context.AfterFunc(n.ctx, func() { _ = n.transport.Close() })
	if err := n.enrol(config); err != nil {
		return err
	}
	n.tasks.Go(n.saveGossip)
	cache, _ := raft.NewLogCache(2*maxBatch, logStore{n.log, n})
	if n.raft, err = raft.NewRaft(config, &fsm{node: n}, cache, n.log, n.snapshots, n.transport); err != nil {
		return cmp.Or(context.Cause(n.ctx), err)
	}
	n.started.Store(true)
	n.port.raftIsUp.Store(true)
	n.tasks.Go(n.watchPeers)
	n.tasks.Go(n.watchDisk)
	n.tasks.Go(n.serveConfirmations)
	return nil
}

// leadsIn reports whether this node is the leader of a term, and its disk answers.
func (n *Node) leadsIn(term uint64) bool {
	return n.raft.State() == raft.Leader && n.raft.CurrentTerm() == term && !n.stalled.Load()
}

func (n *Node) leads() bool { return n.started.Load() && n.leadsIn(n.raft.CurrentTerm()) }

// AwaitLead returns once this node leads, and its replica has all that was ever committed. The function deposed
// reports whether that term as leader has ended.
func (n *Node) AwaitLead(ctx context.Context) (deposed func() bool, err error) {
	for {
		term := n.raft.CurrentTerm()
		deposed = func() bool { return !n.leadsIn(term) }
		if !deposed() && n.await(n.raft.Barrier(0)) == nil && n.gatherCredentials(ctx) && !deposed() {
			return deposed, nil
		}
		if err := sleep(ctx, checkInterval); err != nil {
			return nil, err
		}
	}
}

// await waits for a future's result, or for the node to end. After a failure the result might never come.
func (n *Node) await(f raft.Future) error {
	done := make(chan error, 1)
	go func() { done <- f.Error() }()
	select {
	case err := <-done:
		return err
	case <-n.ctx.Done():
		return context.Cause(n.ctx)
	}
}

// sleep waits for a time, and returns the context's cause if that ends first.
func sleep(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

var errClosed = errors.New("the node is closed")

// Close hands the lead to another node, if this one has it, and leaves. The replica's Journal must be closed first.
func (n *Node) Close() error {
	if n.ctx.Err() == nil && n.leads() {
		_ = n.transferLead() // If this fails, the others hold an election.
	}
	n.cancel(errClosed)
	_ = n.server.Close()
	n.port.close()
	n.client.CloseIdleConnections()

	// A goroutine that meets a failure of Raft's log never returns, so the wait for the goroutines is bounded.
	closed := make(chan error, 1)
	go func() {
		var err error
		if n.started.Load() {
			err = n.raft.Shutdown().Error()
		}
		n.tasks.Wait()
		closed <- err
	}()
	select {
	case err := <-closed:
		return cmp.Or(n.replica.Close(), err)
	case <-time.After(closeTimeout):
		// The replica is left open, as Raft may still be using its log. That log has the entries that are not yet
		// synced in the journal, so nothing is lost.
		return cmp.Or(n.replica.Err(), errors.New("the cluster's log did not close"))
	}
}
