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

// simMachine is where one node runs. Only the simulation's own goroutine changes it.
type simMachine struct {
	*world
	name string
	disk *simDisk
	run  atomic.Pointer[simRun] // the latest, which may have ended
}

// simRun is one run of a node's process. It follows and leads as a gateway does, with no FIX and no HTTP.
type simRun struct {
	*simProcess
	node    atomic.Pointer[Node]
	booked  atomic.Uint64
	lagging atomic.Bool // Its core takes nothing from its journal.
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
		if err := run.serve(ctx, config, m.world); !run.hasEnded() {
			run.failure.Store(&err)
			run.end(false)
		}
	})
}

// kill ends the process at once. After a loss of power the disk keeps only a share of what was not synced.
func (m *simMachine) kill(losesPower bool) {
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

func (m *simMachine) failure() error {
	if err := m.run.Load().failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (m *simMachine) leads() bool {
	t := m.run.Load().term.Load()
	return m.isUp() && t != nil && t.leads.Load() && t.journal.Err() == nil
}

func (r *simRun) serve(ctx context.Context, config Config, w *world) error {
	node, err := Open(config)
	if err != nil {
		return err
	}
	defer node.Close()
	r.node.Store(node)
	defer context.AfterFunc(ctx, func() { node.cancel(context.Canceled) })()
	for err = node.Start(ctx); err == nil; {
		err = r.serveTerm(node, w)
	}
	return errors.Join(err, context.Cause(node.Context()))
}

func (r *simRun) serveTerm(node *Node, w *world) error {
	t := &simTerm{journal: node.Replica().Journal()}
	defer t.journal.Close()
	defer context.AfterFunc(node.Context(), func() { t.journal.Resign(context.Cause(node.Context())) })()
	var err error
	t.sequencer, err = sequencer.Open(sequencer.Config{Journal: t.journal, Clock: func() time.Time { return w.noon }})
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
