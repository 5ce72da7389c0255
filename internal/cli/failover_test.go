package cli

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// This file shows that a cluster under load loses no acknowledged trade when its leader is killed, frozen or cut off.
// The cluster's fixture is in testcluster_test.go. main_test.go describes the market.

// traffic is two venues that report without a pause to whichever node leads.
type traffic struct {
	t       *testing.T
	venues  []*venuetest.FailoverVenue
	answers [][]venuetest.Answer // by venue; set once stop has returned
	stop    func()               // stops the reporting, and waits for the last answers
}

// startTraffic starts the venues. SND's trades are all accepted. In BVC's trades, TIGHT buys two contracts for each
// that it sells, so it stays at its LRI.
func startTraffic(t *testing.T, c casetest.Case, n *testCluster) *traffic {
	atTheLimit := func(i int) *riskcore.Report {
		r := &riskcore.Report{
			Venue: "BVC", ID: riskcore.ReportID(strconv.Itoa(i)), TradeDate: c.Market.Settings.BusinessDate,
			Symbol: "TRMM19F", Quantity: "1", Price: "3158.29",
		}
		r.Buyer.Account = "TIGHT-P"
		r.Seller.Account = "BIG-P"
		if i%3 == 2 {
			r.Buyer, r.Seller = r.Seller, r.Buyer
		}
		return r
	}
	load := &traffic{t: t, answers: make([][]venuetest.Answer, 2)}
	stopSending := make(chan struct{})
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	for i, nth := range []func(int) *riskcore.Report{atTheLimit, newStreams(c)[1].nth} {
		v := &venuetest.FailoverVenue{CompID: fix.DefaultCompID, Addresses: n.fixAddresses, Nth: nth}
		load.venues = append(load.venues, v)
		running.Go(func() {
			var err error
			if load.answers[i], err = v.Run(ctx, stopSending); err != nil {
				t.Errorf("%s: %v", nth(0).Venue, err)
			}
		})
	}
	t.Cleanup(running.Wait)
	load.stop = func() {
		defer time.AfterFunc(time.Minute, cancel).Stop()
		close(stopSending)
		running.Wait()
	}
	return load
}

// awaitFlow waits until each venue has had more new answers than could already have been in flight, which shows that a
// leader is deciding.
func (load *traffic) awaitFlow() {
	load.t.Helper()
	for _, v := range load.venues {
		before := v.Answered()
		eventually(load.t, "acks flow", func() bool { return v.Answered() > before+1000 || load.t.Failed() })
	}
	if load.t.Failed() {
		load.t.FailNow()
	}
}

// check compares the venues' answers with those of a core that never failed, and the books of the named nodes with the
// answers.
func (load *traffic) check(c casetest.Case, n *testCluster, names ...string) {
	t := load.t
	core, err := riskcore.New(c.Market)
	must(t, err)
	numbers := map[string]bool{}
	var position, most, rejected int
	for v, answers := range load.answers {
		for i, answer := range answers {
			report := load.venues[v].Nth(i)
			want := core.Decide(*report)
			if answer.Accepted != want.Accepted() || answer.Accepted && numbers[answer.Number] {
				t.Fatalf("%s's report %d got %+v; alone it would get %+v", report.Venue, i, answer, want)
			}
			numbers[answer.Number] = true
			switch {
			case !answer.Accepted:
				rejected++
			case report.Buyer.Account == "TIGHT-P":
				position++
			case report.Seller.Account == "TIGHT-P":
				position--
			}
			most = max(most, position)
		}
	}
	t.Logf("%d and %d reports, %d rejected", len(load.answers[0]), len(load.answers[1]), rejected)
	if most != 10 || rejected == 0 {
		t.Errorf("TIGHT held up to %d contracts, with %d rejections; its LRI allows 10", most, rejected)
	}
	for _, name := range names {
		eventually(t, name+" has restored its book", func() bool {
			status, _ := n.server(name).get(t, "/api/v1/status", "")
			return status == http.StatusOK
		})
		eventually(t, name+" has just the acknowledged trades", func() bool {
			return n.server(name).position(t, "", "TIGHT-P", "TRMM19F") == position &&
				n.server(name).position(t, "", "RICH-P", "NDF") == len(load.answers[1])
		})
	}
}

// awaitAgreement waits until a node has compared its state with every other's, at or after the given entry.
func (n *testCluster) awaitAgreement(name string, past uint64) {
	n.t.Helper()
	n.await(name, "", "the nodes have one hash", func(c api.Cluster) bool {
		return !slices.ContainsFunc(c.Nodes, func(other api.Node) bool {
			return other.State != cluster.Agrees || other.ComparedAt < past || other.Hash != c.Nodes[0].Hash
		})
	})
}

// lastEntry returns the number of the last entry in the longest of the nodes' journals.
func lastEntry(c api.Cluster) (entry uint64) {
	for _, node := range c.Nodes {
		entry = max(entry, node.Entry)
	}
	return entry
}

func TestAClusterOutlivesItsLeaders(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	n := newTestCluster(t, "--no-auth")
	n.found("--market", c.MarketDir())
	n.await("a", "", "all three vote", hasVoters(3))
	load := startTraffic(t, c, n)

	// The faults kill the leader, freeze it, and cut it off from the other nodes.
	faults := []func(leader string) (repair func()){
		func(leader string) func() {
			n.server(leader).kill(t)
			return func() { n.start(leader) }
		},
		func(leader string) func() {
			must(t, n.server(leader).Process.Signal(syscall.SIGSTOP))
			return func() { must(t, n.server(leader).Process.Signal(syscall.SIGCONT)) }
		},
		func(leader string) func() {
			n.isolate(leader)
			return func() { n.isolate("") }
		},
	}
	for _, fault := range slices.Repeat(faults, 3) {
		load.awaitFlow()
		leader := n.await("a", "", "the cluster is whole", hasVoters(3)).Leader
		repair := fault(leader)
		load.awaitFlow()
		repair()
	}
	load.awaitFlow()
	load.stop()
	load.check(c, n, "a", "b", "c")
	n.awaitAgreement("a", lastEntry(n.await("a", "", "the cluster is whole", hasVoters(3))))
}
