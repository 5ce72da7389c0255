package cli

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests found, grow and repair a cluster of processes as an administrator would. The nodes are named a, b, c and
// d; the fixture is in testcluster_test.go. main_test.go describes the market.

// This test is not parallel, because it depends on which node leads, and nodes that are short of processor time hold
// elections.
func TestASingleNodeGrowsIntoACluster(t *testing.T) {
	slow.Skip(t)
	c := casetest.Load(t, "decisions")
	n := newTestCluster(t)
	single := serve(t, n.data("a"), "--market", c.MarketDir())
	token := newSecret(t, n.data("a"), "--operator", "ops", "--role", "administrator")
	password := newSecret(t, n.data("a"), "--venue", "BVC")
	logon := "553=BVC|554=" + password + "|"
	v := venuetest.LogOn(t, single.FIX, "BVC", 1, logon)
	first := v.Report(c.Reports[0]).Get(tag.SecondaryTradeReportID)
	expectRefused(t, "is in use by another process", "cluster", "init", "--data", n.data("a"), "--key", n.key)
	must(t, v.Close())
	single.stop(t)

	n.found()
	n.await("a", token, "all three vote", hasVoters(3))
	n.await("b", token, "b knows of all three", hasVoters(3))
	if status, _ := n.server("a").get(t, "/readyz", ""); status != http.StatusOK {
		t.Errorf("the leader's readiness is %d", status)
	}
	status, text := n.server("b").get(t, "/readyz", "")
	if status != http.StatusServiceUnavailable || !strings.Contains(text, "the leader is a") {
		t.Errorf("a follower's readiness is %d, %s", status, text)
	}
	_, text = n.server("b").get(t, "/metrics", token)
	if !strings.Contains(text, `riskgate_cluster_node_leader{node="a"} 1`+"\n") {
		t.Errorf("the metrics do not name the leader:\n%s", text)
	}
	expectPricesAnswered(t, http.DefaultClient, n.urls("b")+"/api/v1/prices", token, http.StatusMisdirectedRequest)

	// A secret made on any node reaches all the others, and a command finds the leader.
	later := newSecret(t, n.data("c"), "--operator", "night-shift", "--role", "administrator")
	n.await("a", later, "a has the new token", hasVoters(3))
	n.await("b", later, "b has the new token", hasVoters(3))
	_, err := n.client(later, "b", "c", "a").HandOver(t.Context())
	must(t, err)
	leader := n.await("a", token, "another leads", func(c api.Cluster) bool { return c.Leader > "a" }).Leader
	eventually(t, "it is ready", func() bool {
		status, _ := n.server(leader).get(t, "/readyz", "")
		return status == http.StatusOK
	})

	// The cluster has inherited the single node's FIX session and its answers.
	v = venuetest.LogOn(t, n.server(leader).FIX, "BVC", v.Sequence, logon)
	again := v.Report(c.Reports[0]).Get(tag.SecondaryTradeReportID)
	if again != first || n.server(leader).position(t, token, "TIGHT-P", "TRMM19F") != 10 {
		t.Errorf("the trade was number %s, and is now %s", first, again)
	}
	run(t, "credential", "revoke", "--data", n.data("a"), "--operator", "night-shift")
	eventually(t, "c refuses the revoked token", func() bool {
		status, _ := n.server("c").get(t, "/api/v1/status", later)
		return status == http.StatusUnauthorized
	})

	// A node's folder cannot be served alone, and verify notices when its Raft log is lost.
	n.server("a").stop(t)
	expectRefused(t, "belongs to a cluster", serveArgs(n.data("a"))...)
	run(t, "verify", "--data", n.data("a"))
	logs, _ := filepath.Glob(filepath.Join(n.data("a"), "raft", "log", "*.log"))
	for _, log := range logs {
		must(t, os.Truncate(log, 0))
	}
	expectRefused(t, "of Raft's log were synced and cannot be read", "verify", "--data", n.data("a"))
}

// This test is not parallel, because its traffic takes two cores, and a node must catch up in the processor time that
// is left.
func TestNodesAreReplacedAddedAndRestartedUnderLoad(t *testing.T) {
	slow.Skip(t)
	c := casetest.Load(t, "decisions")
	n := newTestCluster(t, "--no-auth")
	n.found("--market", c.MarketDir())
	n.await("a", "", "all three vote", hasVoters(3))
	load := startTraffic(t, c, n)
	load.awaitFlow()

	// The founder loses its disk, and comes back with its usual flags.
	n.server("a").kill(t)
	must(t, os.RemoveAll(n.data("a")))
	eventually(t, "an alert names a", func() bool {
		alerts, _, _ := n.client("", "b", "c").Alerts(t.Context(), true, 100)
		return slices.ContainsFunc(alerts, func(a api.Alert) bool { return a.Kind == alert.NodeDown && a.Node == "a" })
	})
	expectRefused(t, "node a is out of reach", "cluster", "status", "--url", n.urls("b"))
	n.start("a")
	n.await("a", "", "a votes again", hasVoters(3))

	// An upgrade is a restart of each in turn.
	for _, name := range []string{"b", "c", "a"} {
		load.awaitFlow()
		n.server(name).stop(t)
		n.start(name)
		n.await(name, "", name+" is back", hasVoters(3))
	}

	n.start("d")
	n.await("d", "", "d votes", hasVoters(4))
	load.awaitFlow()
	run(t, "cluster", "remove", "d", "--url", n.urls("a", "b", "c"))
	if log := n.server("d").log(); !strings.Contains(log, "has been removed from the cluster") {
		t.Errorf("the log of d is:\n%s", log)
	}
	load.stop()
	load.check(c, n, "a", "b", "c")

	// The day closes, and then every node is killed at once.
	today := api.Date(c.Market.Settings.BusinessDate.String())
	closed, err := n.client("", "a", "b", "c").CloseDay(t.Context(), today, "the end of the day")
	must(t, err)
	for _, name := range []string{"a", "b", "c"} {
		n.server(name).kill(t)
	}
	for _, name := range []string{"a", "b", "c"} {
		n.start(name)
	}
	load.check(c, n, "a", "b", "c")
	n.awaitAgreement("b", lastEntry(n.await("b", "", "the cluster is whole", hasVoters(3))))
	closes, _, err := n.client("", "c").Closes(t.Context(), 10)
	if err != nil || len(closes) != 1 || closes[0].Date != closed.Date {
		t.Errorf("c has the closes %v, %v", closes, err)
	}
	if table := run(t, "cluster", "status", "--url", n.urls("b")); strings.Count(table, "agrees") != 3 {
		t.Errorf("the status is:\n%s", table)
	}
}

func TestANodeWithAnotherJournalOrKeyCannotJoin(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	n := newTestCluster(t, "--no-auth")
	marketDir := casetest.Load(t, "decisions").MarketDir()
	run(t, "cluster", "init", "--data", n.data("a"), "--key", n.key, "--market", marketDir)
	n.start("a")
	n.await("a", "", "a leads", hasVoters(1))

	serve(t, n.data("b"), "--no-auth", "--market", casetest.Load(t, "mixed-day").MarketDir()).stop(t)
	newSecret(t, n.data("a"), "--operator", "insider")
	expectRefused(t, "hold different journals", n.args("b")...)
	if list := run(t, "credential", "list", "--data", n.data("b")); strings.Contains(list, "insider") {
		t.Errorf("the folder that was refused has taken the cluster's credentials:\n%s", list)
	}
	serve(t, n.data("b"), "--no-auth").stop(t)

	must(t, os.WriteFile(n.key, []byte(cluster.NewKey()), 0o600))
	expectRefused(t, "does not have this cluster's key", n.args("c")...)
	must(t, os.WriteFile(n.key, []byte("secret"), 0o600))
	expectRefused(t, "64 hexadecimal digits", n.args("c")...)
	n.await("a", "", "a is alone", hasVoters(1))
}
