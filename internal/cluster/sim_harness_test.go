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
//
// The nodes are called a, b and c. A cluster has a "spare" when it could lose any one node and still serve at once.
// The machines are in sim_node_test.go, their disks in sim_disk_test.go and the network in sim_network_test.go.
// sim_test.go runs random faults, and sim_cases_test.go runs chosen ones.

var simLog = flag.Bool("sim.log", false, "show the simulated nodes' logs")

// simulation is one simulated cluster of three machines, and a venue that trades with whichever leads.
type simulation struct {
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
	owners   map[riskcore.Registration]int // the report that has each number
	violated error                         // the first invariant that was broken
}

// simulate founds a cluster, runs a scenario on it, and returns the first invariant that was broken.
func simulate(t *testing.T, seed uint64, scenario func(*simulation)) (violated error) {
	oldTimeout := electionTimeout
	electionTimeout = 500 * time.Millisecond
	defer func() { electionTimeout = oldTimeout }()
	m := casetest.Load(t, "decisions").Market
	synctest.Test(t, func(t *testing.T) {
		s := &simulation{
			ctx:     t.Context(),
			random:  rand.New(rand.NewPCG(seed, 0)),
			market:  m,
			noon:    m.Settings.BusinessDate.Time().Add(17 * time.Hour), // in Bogotá
			key:     NewKey(),
			log:     zerolog.Nop(),
			network: newSimNetwork(),
			acks:    map[int]riskcore.Registration{},
			owners:  map[riskcore.Registration]int{},
		}
		if *simLog {
			addTime := func(e *zerolog.Event, _ zerolog.Level, _ string) { e.Str("at", time.Now().Format("04:05.000")) }
			s.log = zerolog.New(zerolog.SyncWriter(os.Stderr)).Hook(zerolog.HookFunc(addTime))
		}
		defer func() {
			cause := recover()
			if cause != nil && cause != errGaveUp { //nolint:errorlint // It is the very value that was thrown.
				panic(cause)
			}
			s.shutDown()
			violated = s.violated
		}()
		s.found()
		scenario(s)
	})
	return violated
}

// errGaveUp unwinds a scenario that cannot go on.
var errGaveUp = errors.New("the scenario gave up")

// violate records a broken invariant, and lets the scenario go on. Only the first is kept.
func (s *simulation) violate(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.violated == nil {
		s.violated = fmt.Errorf(format, args...)
	}
}

// must records an error as a violation, and ends the scenario.
func (s *simulation) must(err error) {
	if err != nil {
		s.violate("%w", err)
		panic(errGaveUp)
	}
}

// eventually requires that done returns true within a limit of simulated time.
func (s *simulation) eventually(limit time.Duration, what string, done func() bool) {
	for deadline := time.Now().Add(limit); !done(); time.Sleep(checkInterval) {
		if time.Now().After(deadline) {
			err := fmt.Errorf("after %v it is still not so that %s", limit, what)
			for _, m := range s.machines {
				err = errors.Join(err, m.failure())
			}
			s.must(err)
		}
	}
}

// found founds the cluster on a, starts all three machines, and waits until each could serve.
func (s *simulation) found() {
	for _, name := range []string{"a", "b", "c"} {
		s.machines = append(s.machines, &simMachine{simulation: s, name: name, disk: newSimDisk(vfs.NewCrashableMem())})
	}
	s.must(s.machines[0].host(nil).found(simData, s.log, func() (*market.Market, error) { return s.market, nil }))
	for _, m := range s.machines {
		m.start()
	}
	s.awaitSpare()
}

// shutDown kills every machine, and waits for its goroutines to end.
func (s *simulation) shutDown() {
	for _, m := range s.machines {
		if m.run.Load() != nil {
			m.kill()
		}
	}
	s.running.Wait()
	time.Sleep(time.Minute) // Raft's last goroutines end on timers.
}

// leader returns a machine that believes that it leads, or nil if there is none.
func (s *simulation) leader() *simMachine {
	if i := slices.IndexFunc(s.machines, (*simMachine).leads); i >= 0 {
		return s.machines[i]
	}
	return nil
}

// hasSpare reports whether all three machines are up, and the leader could lose one of them and still serve.
func (s *simulation) hasSpare() bool {
	leader := s.leader()
	return leader != nil && leader.node().Status().Spare == 1 &&
		!slices.ContainsFunc(s.machines, func(m *simMachine) bool { return !m.isUp() })
}

// awaitSpare waits until all three nodes could serve, and returns them with the leader first.
func (s *simulation) awaitSpare() (leader, second, third *simMachine) {
	s.eventually(30*time.Second, "a leader has a node to spare", func() bool {
		leader = s.leader()
		return leader != nil && s.hasSpare()
	})
	others := slices.DeleteFunc(slices.Clone(s.machines), func(m *simMachine) bool { return m == leader })
	return leader, others[0], others[1]
}

// report returns the nth trade. Each undoes the position of the one before, so all are accepted.
func (s *simulation) report(n int) riskcore.Report {
	accounts := [2]market.AccountID{"RICH-P", "BIG-P"}
	return riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(n)), TradeDate: s.market.Settings.BusinessDate,
		Symbol: "TRMM19F", Quantity: "1", Price: "3158.29",
		Buyer: riskcore.Side{Account: accounts[n%2]}, Seller: riskcore.Side{Account: accounts[1-n%2]},
	}
}

// offer gives a report to every node that believes that it leads, and checks any ack when it comes.
func (s *simulation) offer(n int) {
	for _, m := range s.machines {
		run := m.run.Load()
		if t := run.term.Load(); m.leads() {
			s.running.Go(func() {
				decision := t.sequencer.Decide(s.report(n))
				if t.journal.Sync() == nil && !t.journal.Following() && !run.hasEnded() {
					s.checkAck(n, decision)
				}
			})
		}
	}
}

// checkAck records the ack of report n, and checks it against the earlier acks.
func (s *simulation) checkAck(n int, decision riskcore.Decision) {
	s.mu.Lock()
	first, repeated := s.acks[n]
	owner, taken := s.owners[decision.Registration]
	s.acks[n] = decision.Registration
	s.owners[decision.Registration] = n
	s.mu.Unlock()
	switch {
	case !decision.Accepted():
		s.violate("report %d was rejected: %v", n, decision)
	case repeated && first != decision.Registration:
		s.violate("report %d was acknowledged as %d, and then as %d", n, first, decision.Registration)
	case taken && owner != n:
		s.violate("the registration number %d was issued twice, to reports %d and %d", decision.Registration, owner, n)
	}
}

// acknowledged returns how many reports have been acknowledged, which is also the number of the next new report.
func (s *simulation) acknowledged() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.acks)
}

// trade offers new reports one at a time until count more are acknowledged, which must happen within limit.
func (s *simulation) trade(count int, limit time.Duration) {
	want := s.acknowledged() + count
	s.eventually(limit, "the trades are acknowledged", func() bool {
		next := s.acknowledged()
		if next < want {
			s.offer(next)
		}
		return next >= want
	})
}

// tradeFor offers reports for a while, whether or not they are acknowledged. Now and then it repeats an earlier one.
func (s *simulation) tradeFor(length time.Duration) {
	for end := time.Now().Add(length); time.Now().Before(end); {
		next := s.acknowledged()
		if s.random.IntN(8) == 0 {
			next = s.random.IntN(next + 1)
		}
		s.offer(next)
		time.Sleep(time.Duration(s.random.IntN(80_000)) * time.Microsecond)
	}
	// Offer one more report, so that the next fault often falls during its commit.
	s.offer(s.acknowledged())
	time.Sleep(time.Duration(s.random.IntN(4000)) * time.Microsecond)
}

// checkBooks requires that every node ends with one journal, and has each acknowledged trade once, under its number.
func (s *simulation) checkBooks() {
	s.awaitSpare()
	s.trade(2, 10*time.Second)
	leader, _, _ := s.awaitSpare()
	end := leader.node().Replica().Position()
	for _, m := range s.machines {
		run := m.run.Load()
		s.eventually(10*time.Second, m.name+" has booked all", func() bool { return run.booked.Load() >= end.Entry })
		s.must(run.node.Load().Replica().CheckPrefix(end))
		booked := map[riskcore.ReportID]riskcore.Registration{}
		var tape riskcore.Tape
		s.must(run.term.Load().sequencer.Read(func(view riskcore.View) { tape = view.Tape() }))
		for i := range tape.Len() {
			record := tape.At(i + 1)
			if _, again := booked[record.Report.ID]; again {
				s.violate("node %s has booked report %s twice", m.name, record.Report.ID)
			}
			booked[record.Report.ID] = record.Decision.Registration
		}
		s.mu.Lock()
		acks := maps.Clone(s.acks)
		s.mu.Unlock()
		for n, registration := range acks {
			if got := booked[s.report(n).ID]; got != registration {
				s.violate("report %d was acknowledged as %d, and node %s has it as %d", n, registration, m.name, got)
			}
		}
	}
}
