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
	life atomic.Pointer[simLife] // the latest, which may have ended
}

// simLife is one run of a node's process. It follows and leads as a gateway does, with no FIX and no HTTP.
type simLife struct {
	*simProcess
	node    atomic.Pointer[Node]
	booked  atomic.Uint64
	lagging atomic.Bool // Its core takes nothing from its journal.
	tenure  atomic.Pointer[simTenure]
	stop    context.CancelFunc
	failure atomic.Pointer[error] // why it has stopped by itself
}

type simTenure struct {
	journal   *persistence.Journal
	sequencer *sequencer.Sequencer
	leads     atomic.Bool
}

func (m *simMachine) address() string { return m.name + ":9900" }

func (m *simMachine) isUp() bool { return !m.life.Load().hasEnded() }

func (m *simMachine) host(p *simProcess) *host {
	disk := m.disk
	return &host{
		fs: disk, listen: p.listen, dial: p.dial,
		openSnapshots: func(string, hclog.Logger) (raft.SnapshotStore, error) { return simSnapshots{disk}, nil },
	}
}

// start runs the node, unless it is running.
func (m *simMachine) start() {
	if m.life.Load() != nil && m.isUp() {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	life := &simLife{simProcess: &simProcess{simNetwork: m.network, address: m.address()}, stop: stop}
	config := Config{
		Name: m.name, DataDir: simData, Address: m.address(), Advertise: m.address(), Key: m.key,
		Log:  m.log.With().Str("on", m.name).Logger(),
		Join: []string{"a:9900", "b:9900", "c:9900"}, Booked: life.booked.Load, host: m.host(life.simProcess),
	}
	m.life.Store(life)
	m.running.Go(func() {
		if err := life.run(ctx, config, m.world); !life.hasEnded() {
			life.failure.Store(&err)
			life.end(false)
		}
	})
}

// kill ends the process at once. After a loss of power the disk keeps only a share of what was not synced.
func (m *simMachine) kill(losesPower bool) {
	life, old := m.life.Load(), m.disk
	life.end(losesPower)
	percent := 100
	if losesPower {
		percent = 50 * m.random.IntN(3)
	}
	m.disk = old.clone(percent, m.random.Uint64())
	old.resume()
	life.stop()
}

func (m *simMachine) failure() error {
	if err := m.life.Load().failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (m *simMachine) leads() bool {
	t := m.life.Load().tenure.Load()
	return m.isUp() && t != nil && t.leads.Load() && t.journal.Err() == nil
}

func (l *simLife) run(ctx context.Context, config Config, w *world) error {
	node, err := Open(config)
	if err != nil {
		return err
	}
	defer node.Close()
	l.node.Store(node)
	defer context.AfterFunc(ctx, func() { node.fail(context.Canceled) })()
	for err = node.Start(ctx); err == nil; {
		err = l.serveTenure(node, w)
	}
	return errors.Join(err, context.Cause(node.Context()))
}

func (l *simLife) serveTenure(node *Node, w *world) error {
	t := &simTenure{journal: node.Replica().Journal()}
	defer t.journal.Close()
	defer context.AfterFunc(node.Context(), func() { t.journal.Resign(context.Cause(node.Context())) })()
	var err error
	t.sequencer, err = sequencer.Open(sequencer.Config{Journal: t.journal, Clock: func() time.Time { return w.noon }})
	if err != nil {
		return err
	}
	l.tenure.Store(t)
	defer l.booked.Store(0)
	catchUp := func() {
		entry := node.Replica().Position().Entry
		if _, err := t.sequencer.CatchUp(); err == nil {
			l.booked.Store(entry)
		}
	}
	stopFollowing := sync.OnceFunc(ticking.Every(lookInterval, func() {
		if !l.lagging.Load() {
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
	l.booked.Store(math.MaxUint64)
	if err := t.journal.Replication().Lead(node.Commit); err != nil {
		return err
	}
	t.leads.Store(true)
	for !deposed() && t.journal.Err() == nil {
		time.Sleep(lookInterval)
	}
	t.journal.Resign(ErrDeposed)
	return context.Cause(node.Context())
}
