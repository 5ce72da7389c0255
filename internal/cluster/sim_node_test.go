package cluster

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/persistence"
)

// This file has the machines and the processes of the simulation that sim_harness_test.go describes.

// simMachine is where one node runs. Only the simulation's own goroutine changes it.
type simMachine struct {
	*simulation
	name string
	disk *simDisk
	run  atomic.Pointer[simRun] // the latest, which may have ended
}

// simRun is one run of a node's process. It follows and leads as a gateway does, with no FIX and no HTTP.
type simRun struct {
	*simProcess
	node    atomic.Pointer[Node]
	booked  atomic.Uint64 // the last journal entry that its core has applied
	lagging atomic.Bool   // While this is set, its core does not catch up with its journal.
	term    atomic.Pointer[simTerm]
	stop    context.CancelFunc
	failure atomic.Pointer[error] // why it has stopped by itself
}

// simTerm is one journal and its core, which follow, then lead, and are thrown away when the node is deposed.
type simTerm struct {
	journal   *persistence.Journal
	sequencer *sequencer.Sequencer
	leads     atomic.Bool
}

func (m *simMachine) address() string { return m.name + ":9900" }

// node returns the Node of the machine's latest process, or nil if that has yet to open.
func (m *simMachine) node() *Node { return m.run.Load().node.Load() }

func (m *simMachine) isUp() bool { return !m.run.Load().hasEnded() }

// host returns the disk and the network that a process of this machine uses. A caller that needs only the disk passes
// nil.
func (m *simMachine) host(p *simProcess) *host {
	disk := m.disk
	return &host{
		fs: disk, listen: p.listen, dial: p.dial,
		openSnapshots: func(string, hclog.Logger) (raft.SnapshotStore, error) { return simSnapshots{disk}, nil },
	}
}

// start runs the node, unless it is running.
func (m *simMachine) start() {
	if m.run.Load() != nil && m.isUp() {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	run := &simRun{simProcess: &simProcess{simNetwork: m.network, address: m.address()}, stop: stop}
	config := Config{
		Name: m.name, DataDir: simData, Address: m.address(), Advertise: m.address(), Key: m.key,
		Log:  m.log.With().Str("on", m.name).Logger(),
		Join: []string{"a:9900", "b:9900", "c:9900"}, Booked: run.booked.Load, host: m.host(run.simProcess),
	}
	m.run.Store(run)
	m.running.Go(func() {
		if err := run.serve(ctx, config, m.simulation); !run.hasEnded() {
			run.failure.Store(&err)
			run.end(false)
		}
	})
}

// kill ends the process at once. The disk keeps all that was written to it.
func (m *simMachine) kill() { m.crash(false) }

// losePower ends the process without its peers being told. The disk keeps none, half or all of what was not synced.
func (m *simMachine) losePower() { m.crash(true) }

func (m *simMachine) crash(losesPower bool) {
	run := m.run.Load()
	old := m.disk
	run.end(losesPower)
	percent := 100
	if losesPower {
		percent = 50 * m.random.IntN(3)
	}
	m.disk = old.clone(percent, m.random.Uint64())
	old.resume()
	run.stop()
}

// failure returns the error with which the latest process stopped by itself, or nil.
func (m *simMachine) failure() error {
	if err := m.run.Load().failure.Load(); err != nil {
		return *err
	}
	return nil
}

// leads reports whether the machine is up and believes that it leads.
func (m *simMachine) leads() bool {
	t := m.run.Load().term.Load()
	return m.isUp() && t != nil && t.leads.Load() && t.journal.Err() == nil
}

// serve opens and starts a node, and serves one term after another until the node fails or is stopped.
func (r *simRun) serve(ctx context.Context, config Config, s *simulation) error {
	node, err := Open(config)
	if err != nil {
		return err
	}
	defer node.Close()
	r.node.Store(node)
	defer context.AfterFunc(ctx, func() { node.cancel(context.Canceled) })()
	for err = node.Start(ctx); err == nil; {
		err = r.serveTerm(node, s)
	}
	return errors.Join(err, context.Cause(node.Context()))
}

// serveTerm recovers a core, follows until the node is elected, and then leads until it is deposed.
func (r *simRun) serveTerm(node *Node, s *simulation) error {
	t := &simTerm{journal: node.Replica().Journal()}
	defer t.journal.Close()
	defer context.AfterFunc(node.Context(), func() { t.journal.Resign(context.Cause(node.Context())) })()
	var err error
	t.sequencer, err = sequencer.Open(sequencer.Config{Journal: t.journal, Clock: func() time.Time { return s.noon }})
	if err != nil {
		return err
	}
	r.term.Store(t)
	defer r.booked.Store(0)
	catchUp := func() {
		entry := node.Replica().Position().Entry
		if _, err := t.sequencer.CatchUp(); err == nil {
			r.booked.Store(entry)
		}
	}
	stopFollowing := sync.OnceFunc(ticking.Every(checkInterval, func() {
		if !r.lagging.Load() {
			catchUp()
		}
	}))
	defer stopFollowing()
	deposed, err := node.AwaitLead(node.Context())
	if err != nil {
		return err
	}
	stopFollowing()
	catchUp()
	r.booked.Store(math.MaxUint64)
	if err := t.journal.Replication().Lead(node.Commit); err != nil {
		return err
	}
	t.leads.Store(true)
	for !deposed() && t.journal.Err() == nil {
		time.Sleep(checkInterval)
	}
	t.journal.Resign(ErrDeposed)
	return context.Cause(node.Context())
}
