package cluster

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/riskcore"
)

// The simulation runs three nodes on a simulated clock. Raft, this package with its TLS and HTTP, the journal, Pebble
// and the core are the real ones, and the network and the disks are in memory. A seed fixes the faults, but not the
// order in which goroutines run, nor Raft's own timeouts.

var simLog = flag.Bool("sim.log", false, "show the simulated nodes' logs")

// world is three machines, and a venue that trades with whichever leads.
type world struct {
	ctx      context.Context
	random   *rand.Rand
	market   *market.Market
	noon     time.Time
	key      string
	log      zerolog.Logger
	network  *simNetwork
	machines []*simMachine
	harmed   *simMachine // the one whose folder has been damaged or put back, until it is replaced
	running  sync.WaitGroup

	mu       sync.Mutex
	acks     map[int]riskcore.Registration // by report
	owners   map[riskcore.Registration]int
	violated error
}

// simulate founds a cluster, runs a scenario on it, and returns the first promise that was broken.
func simulate(t *testing.T, seed uint64, scenario func(*world)) (violated error) {
	oldTimeout := electionTimeout
	electionTimeout = 500 * time.Millisecond
	defer func() { electionTimeout = oldTimeout }()
	m := casetest.Load(t, "decisions").Market
	synctest.Test(t, func(t *testing.T) {
		w := &world{
			ctx: t.Context(), random: rand.New(rand.NewPCG(seed, 0)), market: m,
			noon: m.Settings.BusinessDate.Time().Add(17 * time.Hour), key: NewKey(),
			log: zerolog.Nop(), network: newSimNetwork(), acks: map[int]riskcore.Registration{},
			owners: map[riskcore.Registration]int{},
		}
		if *simLog {
			w.log = zerolog.New(zerolog.SyncWriter(os.Stderr)).
				Hook(zerolog.HookFunc(func(e *zerolog.Event, _ zerolog.Level, _ string) {
					e.Str("at", time.Now().Format("04:05.000"))
				}))
		}
		defer func() {
			cause := recover()
			if cause != nil && cause != errGaveUp { //nolint:errorlint // It is the very value that was thrown.
				panic(cause)
			}
			w.shutDown()
			violated = w.violated
		}()
		w.found()
		scenario(w)
	})
	return violated
}

// errGaveUp unwinds a scenario that cannot go on.
var errGaveUp = errors.New("the scenario gave up")

func (w *world) violate(format string, args ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.violated == nil {
		w.violated = fmt.Errorf(format, args...)
	}
}

func (w *world) must(err error) {
	if err != nil {
		w.violate("%w", err)
		panic(errGaveUp)
	}
}

// within requires that something comes true within a limit of simulated time.
func (w *world) within(limit time.Duration, what string, done func() bool) {
	for deadline := time.Now().Add(limit); !done(); time.Sleep(checkInterval) {
		if time.Now().After(deadline) {
			err := fmt.Errorf("after %v it is still not so that %s", limit, what)
			for _, m := range w.machines {
				err = errors.Join(err, m.failure())
			}
			w.must(err)
		}
	}
}

func (w *world) found() {
	for _, name := range []string{"a", "b", "c"} {
		w.machines = append(w.machines, &simMachine{world: w, name: name, disk: newSimDisk(vfs.NewCrashableMem())})
	}
	w.must(w.machines[0].host(nil).found(simData, w.log, func() (*market.Market, error) { return w.market, nil }))
	for _, m := range w.machines {
		m.start()
	}
	w.awaitSpare()
}

func (w *world) shutDown() {
	for _, m := range w.machines {
		if m.run.Load() != nil {
			m.kill(false)
		}
	}
	w.running.Wait()
	time.Sleep(time.Minute) // The library's last goroutines end on timers.
}

// leader returns nil if no node believes that it leads.
func (w *world) leader() *simMachine {
	if i := slices.IndexFunc(w.machines, (*simMachine).leads); i >= 0 {
		return w.machines[i]
	}
	return nil
}

func (w *world) hasSpare() bool {
	leader := w.leader()
	return leader != nil && leader.node().Status().Spare == 1 &&
		!slices.ContainsFunc(w.machines, func(m *simMachine) bool { return !m.isUp() })
}

// awaitSpare waits until all three nodes could serve, and returns them with the leader first.
func (w *world) awaitSpare() (leader, second, third *simMachine) {
	w.within(30*time.Second, "a leader has a node to spare", func() bool {
		leader = w.leader()
		return leader != nil && w.hasSpare()
	})
	others := slices.DeleteFunc(slices.Clone(w.machines), func(m *simMachine) bool { return m == leader })
	return leader, others[0], others[1]
}

// report returns the nth trade. Each undoes the position of the one before, so all are accepted.
func (w *world) report(n int) riskcore.Report {
	accounts := [2]market.AccountID{"RICH-P", "BIG-P"}
	return riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(n)), TradeDate: w.market.Settings.BusinessDate,
		Symbol: "TRMM19F", Quantity: "1", Price: "3158.29",
		Buyer: riskcore.Side{Account: accounts[n%2]}, Seller: riskcore.Side{Account: accounts[1-n%2]},
	}
}

// offer gives a report to every node that believes that it leads, and checks any ack when it comes.
func (w *world) offer(n int) {
	for _, m := range w.machines {
		run := m.run.Load()
		if t := run.term.Load(); m.leads() {
			w.running.Go(func() {
				decision := t.sequencer.Decide(w.report(n))
				if t.journal.Sync() == nil && !t.journal.Following() && !run.hasEnded() {
					w.checkAck(n, decision)
				}
			})
		}
	}
}

// checkAck records the ack of report n, and checks it against the earlier acks.
func (w *world) checkAck(n int, decision riskcore.Decision) {
	w.mu.Lock()
	first, repeated := w.acks[n]
	owner, taken := w.owners[decision.Registration]
	w.acks[n] = decision.Registration
	w.owners[decision.Registration] = n
	w.mu.Unlock()
	switch {
	case !decision.Accepted():
		w.violate("report %d was rejected: %v", n, decision)
	case repeated && first != decision.Registration:
		w.violate("report %d was acknowledged as %d, and then as %d", n, first, decision.Registration)
	case taken && owner != n:
		w.violate("the registration number %d was issued twice, to reports %d and %d", decision.Registration, owner, n)
	}
}

func (w *world) acknowledged() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.acks)
}

// trade offers new reports one at a time until count more are acknowledged, which must happen within limit.
func (w *world) trade(count int, limit time.Duration) {
	want := w.acknowledged() + count
	w.within(limit, "the trades are acknowledged", func() bool {
		next := w.acknowledged()
		if next < want {
			w.offer(next)
		}
		return next >= want
	})
}

// tradeFor offers reports for a while, whether or not they are acknowledged. Now and then it repeats an earlier one.
func (w *world) tradeFor(length time.Duration) {
	for end := time.Now().Add(length); time.Now().Before(end); {
		next := w.acknowledged()
		if w.random.IntN(8) == 0 {
			next = w.random.IntN(next + 1)
		}
		w.offer(next)
		time.Sleep(time.Duration(w.random.IntN(80_000)) * time.Microsecond)
	}
	// The next fault often falls within the commit of this one.
	w.offer(w.acknowledged())
	time.Sleep(time.Duration(w.random.IntN(4000)) * time.Microsecond)
}

// checkBooks requires that every node ends with one journal, and has each acknowledged trade once, under its number.
func (w *world) checkBooks() {
	w.awaitSpare()
	w.trade(2, 10*time.Second)
	leader, _, _ := w.awaitSpare()
	end := leader.node().Replica().Position()
	for _, m := range w.machines {
		run := m.run.Load()
		w.within(10*time.Second, m.name+" has booked all", func() bool { return run.booked.Load() >= end.Entry })
		w.must(run.node.Load().Replica().CheckPrefix(end))
		booked := map[riskcore.ReportID]riskcore.Registration{}
		var tape riskcore.Tape
		w.must(run.term.Load().sequencer.Read(func(view riskcore.View) { tape = view.Tape() }))
		for i := range tape.Len() {
			record := tape.At(i + 1)
			if _, again := booked[record.Report.ID]; again {
				w.violate("node %s has booked report %s twice", m.name, record.Report.ID)
			}
			booked[record.Report.ID] = record.Decision.Registration
		}
		w.mu.Lock()
		acks := maps.Clone(w.acks)
		w.mu.Unlock()
		for n, registration := range acks {
			if got := booked[w.report(n).ID]; got != registration {
				w.violate("report %d was acknowledged as %d, and node %s has it as %d", n, registration, m.name, got)
			}
		}
	}
}
