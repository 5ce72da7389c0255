// Package cluster keeps one journal on several machines, with hashicorp/raft.
//
// Raft orders the journal's entries, and knows nothing of what is in them. The leader's core decides ahead of
// the log, as a single node's does ahead of its disk; "synced" becomes "committed by a majority".
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/gateway/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/persistence"
)

const (
	// rpcTimeout bounds one exchange of up to maxBatch pieces.
	rpcTimeout   = 5 * time.Second
	maxBatch     = 32
	lookInterval = 20 * time.Millisecond
	closeTimeout = 5 * time.Second
)

// Tests change these.
var (
	// A follower stands for election after one to three times this silence, and a leader steps down after one.
	patience = 500 * time.Millisecond
	// trailingLogs is how far a node may lag before it has to copy from the journal instead.
	trailingLogs uint64 = 4096
)

// Config describes one node.
type Config struct {
	Name    string
	DataDir string
	// Address is listened on, and Advertise is what the others dial, if that differs.
	Address, Advertise string
	// Key is the text of the key file.
	Key string
	// Join has the addresses of other nodes. Only a node's first start needs one.
	Join []string
	// FIX and URL are where venues and operators find this node.
	FIX, URL string
	Log      zerolog.Logger
}

// ErrDeposed says that a node is no longer the leader.
var ErrDeposed = errors.New("this node is no longer the cluster's leader")

// Node is one member of a cluster.
type Node struct {
	config      Config
	replica     *persistence.Replica
	credentials *credential.File
	port        *port
	server      *http.Server
	client      *http.Client

	ctx    context.Context // ends when the node is closed or fails
	cancel context.CancelCauseFunc
	tasks  sync.WaitGroup

	log       *raftLog
	snapshots raft.SnapshotStore
	raft      *raft.Raft // set before started is
	started   atomic.Bool
	changing  sync.Mutex // the cluster's members
	view      view
}

// In a data folder, a node's own state is under raftDir. foundingFile marks a folder that has yet to start the cluster that it founds.
const raftDir, foundingFile = "raft", "founding"

// IsNode reports whether a data folder belongs to a cluster.
func IsNode(dataDir string) bool {
	_, err := os.Stat(filepath.Join(dataDir, raftDir))
	return err == nil
}

// Found makes a data folder a new cluster's first node, and seeds it if it is empty. It is a step of its own so that a node
// which has lost its disk can never start a second cluster by being run with its usual flags.
func Found(dataDir string, log zerolog.Logger, seed func() (*market.Market, error)) error {
	if IsNode(dataDir) {
		return fmt.Errorf("data folder %s already belongs to a cluster", dataDir)
	}
	journal, err := persistence.Open(dataDir, log)
	if err != nil {
		return err
	}
	if _, err = journal.RecoverOrSeed(seed); err == nil {
		err = os.MkdirAll(filepath.Join(dataDir, raftDir, foundingFile), 0o700)
	}
	return cmp.Or(err, journal.Close())
}

var validName = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,38}[a-z0-9])?$`)

// Open takes a node's folder and its port. Start then makes it a part of the cluster.
func Open(config Config) (_ *Node, err error) {
	if !validName.MatchString(config.Name) {
		return nil, fmt.Errorf("a node's name must be 1 to 40 small letters, digits and hyphens, not %.50q", config.Name)
	} else if !IsNode(config.DataDir) && len(config.Join) == 0 {
		return nil, fmt.Errorf("data folder %s is in no cluster: give --join with another node's address or, to found a new cluster, run riskgate cluster init", config.DataDir)
	}
	n := &Node{credentials: credential.In(config.DataDir)}
	if n.replica, err = persistence.OpenReplica(config.DataDir, config.Log); err != nil {
		return nil, err
	} else if n.port, err = openPort(&config); err != nil {
		return nil, errors.Join(fmt.Errorf("listening for the cluster: %w", err), n.replica.Close())
	}
	n.config = config
	n.ctx, n.cancel = context.WithCancelCause(context.Background())
	n.servePeers()
	n.tasks.Go(func() {
		select {
		case <-n.replica.Failed():
			n.fail(n.replica.Err())
		case <-n.ctx.Done():
		}
	})
	return n, nil
}

// Replica returns the node's journal.
func (n *Node) Replica() *persistence.Replica { return n.replica }

// Address returns where the other nodes find this one.
func (n *Node) Address() string { return n.config.Advertise }

// Listening returns the address behind that one.
func (n *Node) Listening() net.Addr { return n.port.listener.Addr() }

func (n *Node) fail(cause error) { n.cancel(cause) }

// Context ends when the node fails, with that as its cause, or is closed.
func (n *Node) Context() context.Context { return n.ctx }

func (n *Node) raftConfig() *raft.Config {
	c := raft.DefaultConfig()
	c.LocalID, c.Logger, c.NoLegacyTelemetry = raft.ServerID(n.config.Name), raftLogger(n.config.Log), true
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = patience, patience, patience
	c.MaxAppendEntries, c.BatchApplyCh = maxBatch, true
	c.TrailingLogs, c.SnapshotThreshold, c.SnapshotInterval = trailingLogs, trailingLogs, 2*time.Second
	c.ShutdownOnRemove = false // the watcher tells why it ends
	return c
}

// Start returns once the node has a journal and takes part. A new one first copies the journal and joins, for however long that takes.
func (n *Node) Start(ctx context.Context) (err error) {
	defer context.AfterFunc(ctx, func() {
		if !n.started.Load() {
			n.cancel(context.Cause(ctx))
		}
	})()
	dir, config := filepath.Join(n.config.DataDir, raftDir), n.raftConfig()
	if !IsNode(n.config.DataDir) {
		// A folder that is refused here is left as a single node's.
		if err := n.copyJournal(); err != nil {
			return err
		}
	}
	if n.snapshots, err = raft.NewFileSnapshotStoreWithLogger(dir, 1, config.Logger); err != nil {
		return err
	} else if n.log, err = openLog(filepath.Join(dir, "log"), n.fail); err != nil {
		return err
	}
	transport := raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: raftStreams{n.port.raft, n.port, n.ctx}, Logger: config.Logger, MaxPool: 3, Timeout: rpcTimeout,
	})
	context.AfterFunc(n.ctx, func() { _ = transport.Close() })
	if err := n.enrol(dir, config, transport); err != nil {
		return err
	}
	cache, _ := raft.NewLogCache(2*maxBatch, n.log)
	if n.raft, err = raft.NewRaft(config, &machine{node: n}, cache, n.log, n.snapshots, transport); err != nil {
		return cmp.Or(context.Cause(n.ctx), err)
	}
	n.started.Store(true)
	n.port.raftIsUp.Store(true)
	n.tasks.Go(n.watch)
	n.tasks.Go(n.serveConfirmations)
	return nil
}

var nameKey, addressKey = []byte("Name"), []byte("Address")

// enrol makes a node that has never run a member: the only one if it is the founder, and otherwise by asking the leader.
func (n *Node) enrol(dir string, config *raft.Config, transport raft.Transport) error {
	hasState, err := raft.HasExistingState(n.log, n.log, n.snapshots)
	name, _ := n.log.Get(nameKey)
	address, _ := n.log.Get(addressKey)
	remember := func() error {
		return cmp.Or(n.log.Set(nameKey, []byte(n.config.Name)), n.log.Set(addressKey, []byte(n.config.Advertise)))
	}
	_, notFounder := os.Stat(filepath.Join(dir, foundingFile))
	switch {
	case err != nil:
	case hasState && string(name) != n.config.Name:
		return fmt.Errorf("data folder %s is that of the node %s, not of %s", n.config.DataDir, name, n.config.Name)
	case hasState && string(address) != n.config.Advertise:
		return fmt.Errorf("the cluster knows this node at %s, not at %s; to move it, start it on an empty data folder or, if it is the only node, found a cluster on a backup", address, n.config.Advertise)
	case hasState:
	case notFounder == nil:
		self := raft.Server{ID: config.LocalID, Address: transport.LocalAddr()}
		err = cmp.Or(remember(), raft.BootstrapCluster(config, n.log, n.log, n.snapshots, transport, raft.Configuration{Servers: []raft.Server{self}}))
	default:
		err = cmp.Or(remember(), n.join())
	}
	if err != nil {
		return err
	}
	return os.RemoveAll(filepath.Join(dir, foundingFile))
}

// AwaitLead returns once this node leads, and its replica has all that was ever committed. deposed reports when that is over.
func (n *Node) AwaitLead(ctx context.Context) (deposed func() bool, err error) {
	for {
		term := n.raft.CurrentTerm()
		deposed = func() bool { return n.raft.State() != raft.Leader || n.raft.CurrentTerm() != term }
		if !deposed() && n.await(n.raft.Barrier(0)) == nil && n.gatherCredentials(ctx) && !deposed() {
			return deposed, nil
		} else if err := pause(ctx, lookInterval); err != nil {
			return nil, err
		}
	}
}

// await is a future's Error, which might never return once the node has failed.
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

func pause(ctx context.Context, length time.Duration) error {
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
	if n.started.Load() && n.ctx.Err() == nil && n.raft.State() == raft.Leader && len(n.voters()) > 1 {
		_ = n.HandOver() // otherwise the others hold an election
	}
	n.cancel(errClosed)
	_ = n.server.Close()
	n.port.close()
	n.client.CloseIdleConnections()

	// After a failure of the log, whoever met it never returns.
	closed := make(chan error, 1)
	go func() {
		var err error
		if n.started.Load() {
			err = n.raft.Shutdown().Error()
		}
		if n.tasks.Wait(); n.log != nil {
			err = cmp.Or(err, n.log.db.Close())
		}
		closed <- err
	}()
	select {
	case err := <-closed:
		return cmp.Or(n.replica.Close(), err)
	case <-time.After(closeTimeout):
		return cmp.Or(n.replica.Close(), errors.New("the cluster's log did not close"))
	}
}
