package fix

import (
	"flag"
	"fmt"
	"hash"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// The simulation runs a day of trading, or a few, on one goroutine, with every choice drawn from a seed. The core,
// the sequencer, the close, the journal, Pebble, and this package's frontend, inbox, sender and outbox are the real
// ones. The network, the disk, the venues and quickfixgo, which needs sockets and a clock, are modelled.
//
// The market and the trades come from testdata/cases/mixed-day. This file has the steps and the faults. The gateway is
// in sim_node_test.go, the venues in sim_venue_test.go, the disk in sim_disk_test.go, transfers and the close in
// sim_day_test.go, and the invariants in sim_model_test.go.

var (
	simSeeds = flag.Uint64("sim.seeds", 200, "how many days to simulate")
	simFirst = flag.Uint64("sim.first", 1, "the seed of the first simulated day")
)

// simSteps is the number of random steps in a run.
const simSteps = 600

func TestSimulation(t *testing.T) {
	c := casetest.Load(t, "mixed-day")
	seeds := uint64(slow.Count(int(*simSeeds), 2))
	var mu sync.Mutex
	eventCounts := map[string]int{}
	var running sync.WaitGroup
	const workers = 2
	for worker := range uint64(workers) {
		running.Go(func() {
			for seed := *simFirst + worker; seed < *simFirst+seeds && !t.Failed(); seed += workers {
				s := newSimulation(c, seed)
				if err := s.run(); err != nil {
					const command = "go test ./fix -run 'TestSimulation$' -sim.first %d -sim.seeds 1"
					t.Errorf("%v\nrepeat with: "+command, err, seed)
				}
				mu.Lock()
				for event, count := range s.eventCounts {
					eventCounts[event] += count
				}
				mu.Unlock()
			}
		})
	}
	running.Wait()
	t.Log(eventCounts)
	// A long run must have met every kind of event, or it proves too little.
	for _, event := range []string{
		"power loss in a sync", "power loss in a snapshot", "power loss in a start", "torn write",
		"restart from a snapshot", "decision lost before its ack", "ack resent", "report resent", "report repeated",
		"sequence reset", "annulled", "corrected", "rejected", "prices", "backup",
		"took the fast path", "served while the core was busy", "spread accepted", "logon refused", "logon with 789",
		"transferred", "closed", "power loss in a close", "repeated after its close", "first sent after its close",
	} {
		if eventCounts[event] == 0 && seeds >= 100 {
			t.Errorf("no day had a %q", event)
		}
	}
}

func TestSimulationIsDeterministic(t *testing.T) {
	c := casetest.Load(t, "mixed-day")
	for seed := range uint64(slow.Count(10, 1)) {
		a, b := newSimulation(c, seed), newSimulation(c, seed)
		errA := a.run()
		errB := b.run()
		if errA != nil || errB != nil || a.trace.Sum64() != b.trace.Sum64() {
			t.Errorf("seed %d ran two ways: %v, %v", seed, errA, errB)
		}
	}
}

func TestSimulationCatchesAnAckSentBeforeItsSync(t *testing.T) {
	slow.Skip(t)
	c := casetest.Load(t, "mixed-day")
	for seed := range uint64(50) {
		s := newSimulation(c, seed)
		s.sendsBeforeSync = true
		if err := s.run(); err != nil && strings.Contains(err.Error(), "was acknowledged and is lost") {
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("50 days passed with the fault in place")
}

// simulation is the state of one run: the gateway, its disk, the venues and what the operator has been told.
type simulation struct {
	casetest.Case
	random *rand.Rand
	disk   *simDisk
	node   *simNode // nil while the gateway is down
	venues []*simVenue

	// prices has the last prices that the operator was told are in force, and unconfirmedQuote is a price
	// whose change got no answer.
	prices           map[market.Symbol]market.Price
	unconfirmedQuote market.Quote

	// today is the business date that the operator last saw, and closes has the answers of each day as its close began.
	today     market.Date
	closes    map[market.Date]map[reportName]answer
	maxCloses int
	transfers []simTransfer

	// sendsBeforeSync plants the fault that the simulation exists to find.
	sendsBeforeSync bool

	// trace hashes every event, to show that a seed always runs the same way.
	trace       hash.Hash64
	eventCounts map[string]int
}

func newSimulation(c casetest.Case, seed uint64) *simulation {
	s := &simulation{
		Case:        c,
		random:      rand.New(rand.NewPCG(seed, 0)),
		disk:        newSimDisk(),
		prices:      map[market.Symbol]market.Price{},
		today:       c.Market.Settings.BusinessDate,
		closes:      map[market.Date]map[reportName]answer{},
		trace:       fnv.New64(),
		eventCounts: map[string]int{},
	}
	if seed%4 == 0 { // A close rejects every report that is on its way, so most runs have no close.
		s.maxCloses = 3
	}
	for _, v := range c.Market.Venues {
		s.venues = append(s.venues, newSimVenue(s, v.ID))
	}
	return s
}

// violation is a broken invariant. It is raised as a panic, which simulation.run recovers.
type violation struct{ error }

// violated ends the run with a violation.
func violated(format string, args ...any) { panic(violation{fmt.Errorf(format, args...)}) }

// check ends the run with a violation if there is an error.
func check(err error) {
	if err != nil {
		violated("%w", err)
	}
}

// count records an event in the counts and in the trace.
func (s *simulation) count(event string, details ...any) {
	s.eventCounts[event]++
	fmt.Fprintln(s.trace, event, details)
}

// run takes the random steps, lets the sessions recover, and checks the result. It returns the first violation.
func (s *simulation) run() (err error) {
	defer func() {
		if s.node != nil {
			_ = s.node.journal.Close()
		}
		if cause := recover(); cause != nil {
			v, ok := cause.(violation)
			if !ok {
				panic(cause)
			}
			err = v.error
		}
	}()
	for range simSteps {
		if s.node == nil {
			s.restart()
		}
		s.step()
		if s.disk.isDown() {
			s.losePower()
		}
	}
	s.runToRest()
	s.checkFinalState()
	return nil
}

// step does one random thing. The thresholds set how often each happens, in a thousand steps.
func (s *simulation) step() {
	v := s.venues[s.random.IntN(len(s.venues))]
	switch x := s.random.IntN(1000); {
	case x < 220:
		v.report()
	case x < 400:
		s.node.receive(v, 1+s.random.IntN(6))
	case x < 560:
		s.node.decide(v, 1+s.random.IntN(6))
	case x < 720:
		s.node.flush(v)
	case x < 865:
		v.receive(1 + s.random.IntN(4))
	case x < 872:
		s.closeDay()
	case x < 880:
		s.transfer()
	case x < 930:
		v.connect(s.random.IntN(5) == 0)
	case x < 945:
		v.repeat()
	case x < 955:
		v.heartbeat()
	case x < 963:
		v.loseAMessage()
	case x < 973:
		s.disconnect(v)
	case x < 980:
		s.reprice()
	case x < 986:
		s.snapshot()
	case x < 987:
		s.backup()
	case x < 989:
		s.stop()
	default:
		s.disk.failAfter(s.random.IntN(8), s.random.Uint64(), orderedWrites)
	}
}

// disconnect cuts a connection. Of what is on its way to the venue, any part may still arrive.
func (s *simulation) disconnect(v *simVenue) {
	v.receive(s.random.IntN(2 * (len(v.inbound) + 1)))
	v.connected = false
	v.inbound = nil
	v.outbound = nil
	s.node.disconnect(v)
}

// stop ends the gateway's process in good order, unless the power goes first.
func (s *simulation) stop() {
	for _, v := range s.venues {
		s.disconnect(v)
	}
	check(s.node.journal.Close())
	s.node = nil
}

// losePower ends the gateway's process after the power has failed, and reboots the disk.
func (s *simulation) losePower() {
	if s.node != nil {
		s.stop() // Its writes come after the power loss, so the reboot does not find them.
	}
	for _, event := range s.disk.reboot() {
		s.count(event)
	}
}

// restart starts the gateway, sometimes after starts that lose power, and checks what it has recovered.
func (s *simulation) restart() {
	s.disk.disarm()
	for s.random.IntN(4) == 0 {
		// Pebble does part of a start in the background, so the seed does not fix the write at which the power
		// fails. The outcome is the same at any of them.
		s.disk.failAfter(s.random.IntN(60), s.random.Uint64(), everyWrite)
		check(s.startNode().journal.Close())
		s.disk.failNow()
		s.disk.reboot()
		s.count("power loss in a start")
	}
	s.node = s.startNode()
	s.checkRecovered(s.node.core)
	s.today = s.node.core.Market().Settings.BusinessDate
}

// runToRest lets the day end with no more faults. The venues only reconnect, and the session protocol must
// recover the rest.
func (s *simulation) runToRest() {
	if s.node == nil {
		s.restart()
	}
	s.disk.disarm()
	for _, v := range s.venues {
		s.disconnect(v)
		v.connect(false)
		for round := 0; len(v.outbound)+len(v.inbound) > 0; round++ {
			if round == 100 {
				violated("the session of %s never comes to rest", v.id)
			}
			s.node.receive(v, len(v.outbound))
			s.node.decide(v, math.MaxInt)
			s.node.flush(v)
			v.receive(len(v.inbound))
		}
	}
}

// reprice sets the last price of an underlying to within 3% of its close.
func (s *simulation) reprice() {
	q := s.Market.Quotes[s.random.IntN(4)] // the underlyings
	last := *q.Close / 1000 * market.Price(970+s.random.IntN(60))
	s.unconfirmedQuote = market.Quote{Symbol: q.Symbol, Last: &last}
	edit := market.Edit{
		Action: market.Set, Table: market.TablePrices,
		Row: map[string]string{"symbol": string(q.Symbol), "last": last.String()},
	}
	patch, _, err := s.node.core.Market().Edit([]market.Edit{edit})
	check(err)
	check(s.node.sequencer.Amend(&riskcore.Amendment{Patch: *patch}))
	if !s.disk.isDown() {
		s.prices[q.Symbol] = last
		s.unconfirmedQuote = market.Quote{}
		s.count("prices", q.Symbol, s.prices[q.Symbol])
	}
}

// snapshot writes a snapshot. Half of the time it first arranges a power loss.
func (s *simulation) snapshot() {
	if s.random.IntN(2) == 0 {
		s.disk.failAfter(s.random.IntN(12), s.random.Uint64(), orderedWrites)
	}
	check(s.node.sequencer.Snapshot())
}
