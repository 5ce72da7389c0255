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

var (
	simSeeds = flag.Uint64("sim.seeds", 200, "how many days to simulate")
	simFirst = flag.Uint64("sim.first", 1, "the seed of the first simulated day")
)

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
				w := newWorld(c, seed)
				if err := w.run(); err != nil {
					t.Errorf("%v\nrepeat with: go test ./fix -run 'TestSimulation$' -sim.first %d -sim.seeds 1",
						err, seed)
				}
				mu.Lock()
				for event, count := range w.eventCounts {
					eventCounts[event] += count
				}
				mu.Unlock()
			}
		})
	}
	running.Wait()
	t.Log(eventCounts)
	for _, event := range []string{
		"power loss in a sync", "power loss in a snapshot", "power loss in a start", "torn write",
		"restart from a snapshot", "decision lost unheard",
		"ack resent", "report resent", "report repeated", "sequence reset", "annulled", "corrected", "rejected",
		"prices", "backup",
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
		a, b := newWorld(c, seed), newWorld(c, seed)
		errA, errB := a.run(), b.run()
		if errA != nil || errB != nil || a.trace.Sum64() != b.trace.Sum64() {
			t.Errorf("seed %d ran two ways: %v, %v", seed, errA, errB)
		}
	}
}

func TestSimulationCatchesAnAckSentBeforeItsSync(t *testing.T) {
	slow.Skip(t)
	c := casetest.Load(t, "mixed-day")
	for seed := range uint64(50) {
		w := newWorld(c, seed)
		w.sendsBeforeSync = true
		if err := w.run(); err != nil && strings.Contains(err.Error(), "was acknowledged and is lost") {
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("50 days passed with the fault in place")
}

// world is one run of the simulation.
type world struct {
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

func newWorld(c casetest.Case, seed uint64) *world {
	w := &world{
		Case:        c,
		random:      rand.New(rand.NewPCG(seed, 0)),
		disk:        newSimDisk(),
		prices:      map[market.Symbol]market.Price{},
		today:       c.Market.Settings.BusinessDate,
		closes:      map[market.Date]map[reportName]answer{},
		trace:       fnv.New64(),
		eventCounts: map[string]int{},
	}
	if seed%4 == 0 { // a close rejects all that is on its way, so most runs have none
		w.maxCloses = 3
	}
	for _, v := range c.Market.Venues {
		w.venues = append(w.venues, newSimVenue(w, v.ID))
	}
	return w
}

// violation is a broken invariant. It is raised as a panic, which world.run recovers.
type violation struct{ error }

func violated(format string, args ...any) { panic(violation{fmt.Errorf(format, args...)}) }

func check(err error) {
	if err != nil {
		violated("%w", err)
	}
}

// count records an event in the counts and in the trace.
func (w *world) count(event string, details ...any) {
	w.eventCounts[event]++
	fmt.Fprintln(w.trace, event, details)
}

func (w *world) run() (err error) {
	defer func() {
		if w.node != nil {
			_ = w.node.journal.Close()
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
		if w.node == nil {
			w.restart()
		}
		w.step()
		if w.disk.isDown() {
			w.losePower()
		}
	}
	w.runToRest()
	w.checkTheEnd()
	return nil
}

// step does one random thing. The thresholds set how often each happens, in a thousand steps.
func (w *world) step() {
	v := w.venues[w.random.IntN(len(w.venues))]
	switch x := w.random.IntN(1000); {
	case x < 220:
		v.report()
	case x < 400:
		w.node.receive(v, 1+w.random.IntN(6))
	case x < 560:
		w.node.decide(v, 1+w.random.IntN(6))
	case x < 720:
		w.node.flush(v)
	case x < 865:
		v.receive(1 + w.random.IntN(4))
	case x < 872:
		w.closeDay()
	case x < 880:
		w.transfer()
	case x < 930:
		v.connect(w.random.IntN(5) == 0)
	case x < 945:
		v.repeat()
	case x < 955:
		v.heartbeat()
	case x < 963:
		v.loseAMessage()
	case x < 973:
		w.disconnect(v)
	case x < 980:
		w.reprice()
	case x < 986:
		w.snapshot()
	case x < 987:
		w.backup()
	case x < 989:
		w.stop()
	default:
		w.disk.failAfter(w.random.IntN(8), w.random.Uint64(), writesOfATrade)
	}
}

// disconnect cuts a connection. Of what is on its way to the venue, any part may still arrive.
func (w *world) disconnect(v *simVenue) {
	v.receive(w.random.IntN(2 * (len(v.inbound) + 1)))
	v.connected = false
	v.inbound = nil
	v.outbound = nil
	w.node.disconnect(v)
}

// stop ends the gateway's process in good order, unless the power goes first.
func (w *world) stop() {
	for _, v := range w.venues {
		w.disconnect(v)
	}
	check(w.node.journal.Close())
	w.node = nil
}

func (w *world) losePower() {
	if w.node != nil {
		w.stop() // Its writes come after the power loss, so the reboot does not find them.
	}
	for _, event := range w.disk.reboot() {
		w.count(event)
	}
}

func (w *world) restart() {
	w.disk.disarm()
	for w.random.IntN(4) == 0 {
		// Pebble does part of a start in the background, so there is no telling at which write this falls. The outcome
		// is the same.
		w.disk.failAfter(w.random.IntN(60), w.random.Uint64(), everyWrite)
		check(w.startNode().journal.Close())
		w.disk.failNow()
		w.disk.reboot()
		w.count("power loss in a start")
	}
	w.node = w.startNode()
	w.checkRecovered(w.node.core)
	w.today = w.node.core.Market().Settings.BusinessDate
}

// runToRest lets the day end with no more faults. The venues only reconnect, and the session protocol must
// recover the rest.
func (w *world) runToRest() {
	if w.node == nil {
		w.restart()
	}
	w.disk.disarm()
	for _, v := range w.venues {
		w.disconnect(v)
		v.connect(false)
		for round := 0; len(v.outbound)+len(v.inbound) > 0; round++ {
			if round == 100 {
				violated("the session of %s never comes to rest", v.id)
			}
			w.node.receive(v, len(v.outbound))
			w.node.decide(v, math.MaxInt)
			w.node.flush(v)
			v.receive(len(v.inbound))
		}
	}
}

func (w *world) reprice() {
	q := w.Market.Quotes[w.random.IntN(4)] // the underlyings
	last := *q.Close / 1000 * market.Price(970+w.random.IntN(60))
	w.unconfirmedQuote = market.Quote{Symbol: q.Symbol, Last: &last}
	patch, _, err := w.node.core.Market().Edit([]market.Edit{
		{
			Action: market.Set, Table: market.TablePrices,
			Row: map[string]string{"symbol": string(q.Symbol), "last": last.String()},
		},
	})
	check(err)
	check(w.node.sequencer.Amend(&riskcore.Amendment{Patch: *patch}))
	if !w.disk.isDown() {
		w.prices[q.Symbol] = last
		w.unconfirmedQuote = market.Quote{}
		w.count("prices", q.Symbol, w.prices[q.Symbol])
	}
}

func (w *world) snapshot() {
	if w.random.IntN(2) == 0 {
		w.disk.failAfter(w.random.IntN(12), w.random.Uint64(), writesOfATrade)
	}
	check(w.node.sequencer.Snapshot())
}
