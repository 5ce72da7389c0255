package cli

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web/api"
)

func refused(t *testing.T, cause string, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "riskgate", args...).CombinedOutput(); err == nil ||
		!strings.Contains(string(out), cause) {
		t.Errorf("riskgate %v: %v, want %q in:\n%s", args, err, cause, out)
	}
}

func (s *server) stop(t *testing.T) {
	t.Helper()
	must(t, s.Process.Signal(syscall.SIGTERM))
	if log := s.log(); s.Wait() != nil {
		t.Fatalf("the gateway did not stop cleanly:\n%s", log)
	}
}

func (s *server) get(t *testing.T, path, token string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+s.HTTP+path, nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	answer, err := http.DefaultClient.Do(request)
	must(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	must(t, err)
	return answer.StatusCode, string(text)
}

// It is not parallel, because it counts on who leads, and starved nodes hold elections.
func TestASingleNodeGrowsIntoACluster(t *testing.T) {
	c, n := casetest.Load(t, "decisions"), newNodes(t)
	single := serve(t, n.data("a"), "--market", c.MarketDir())
	token, password := newSecret(t, n.data("a"), "--operator", "ops", "--role", "administrator"),
		newSecret(t, n.data("a"), "--venue", "BVC")
	logon := "553=BVC|554=" + password + "|"
	v := venuetest.LogOn(t, single.FIX, "BVC", 1, logon)
	first := v.Report(c.Reports[0]).Get(tag.SecondaryTradeReportID)
	refused(t, "is in use by another process", "cluster", "init", "--data", n.data("a"), "--key", n.key)
	must(t, v.Close())
	single.stop(t)

	n.found()
	n.await("a", token, "all three vote", whole(3))
	n.await("b", token, "b knows of all three", whole(3))
	if status, _ := n.server("a").get(t, "/readyz", ""); status != http.StatusOK {
		t.Errorf("the leader's readiness is %d", status)
	}
	if status, text := n.server("b").get(t, "/readyz", ""); status != http.StatusServiceUnavailable ||
		!strings.Contains(text, "the leader is a") {
		t.Errorf("a follower's readiness is %d, %s", status, text)
	}
	if _, text := n.server("b").get(t, "/metrics", token); !strings.Contains(text,
		"riskgate_cluster_node_leader{node=\"a\"} 1\n") {
		t.Errorf("the metrics do not name the leader:\n%s", text)
	}
	expectPricesAnswered(t, http.DefaultClient, n.urls("b")+"/api/v1/prices", token, http.StatusMisdirectedRequest)

	// A secret made on any node comes to all, and a command finds the leader.
	later := newSecret(t, n.data("c"), "--operator", "night-shift", "--role", "administrator")
	n.await("a", later, "a has the new token", whole(3))
	n.await("b", later, "b has the new token", whole(3))
	_, err := n.client(later, "b", "c", "a").HandOver(t.Context())
	must(t, err)
	leader := n.await("a", token, "another leads", func(c api.Cluster) bool { return c.Leader > "a" }).Leader
	eventually(t, "it is ready", func() bool {
		status, _ := n.server(leader).get(t, "/readyz", "")
		return status == http.StatusOK
	})

	// The session and the answers of the single node are the cluster's.
	v = venuetest.LogOn(t, n.server(leader).FIX, "BVC", v.Sequence, logon)
	if again := v.Report(c.Reports[0]).Get(tag.SecondaryTradeReportID); again != first ||
		n.server(leader).position(t, token, "TIGHT-P", "TRMM19F") != 10 {
		t.Errorf("the trade was number %s, and is now %s", first, again)
	}
	run(t, "credential", "revoke", "--data", n.data("a"), "--operator", "night-shift")
	eventually(t, "c refuses the revoked token", func() bool {
		status, _ := n.server("c").get(t, "/api/v1/status", later)
		return status == http.StatusUnauthorized
	})

	n.server("a").stop(t)
	refused(t, "belongs to a cluster", serveArgs(n.data("a"))...)
	run(t, "verify", "--data", n.data("a"))
	logs, _ := filepath.Glob(filepath.Join(n.data("a"), "raft", "log", "*.log"))
	for _, log := range logs {
		must(t, os.Truncate(log, 0))
	}
	refused(t, "of Raft's log were synced and cannot be read", "verify", "--data", n.data("a"))
}

// It is not parallel, because its traffic takes two cores, and a node catches up only with what is left.
func TestNodesAreReplacedAddedAndRestartedUnderLoad(t *testing.T) {
	c, n := casetest.Load(t, "decisions"), newNodes(t, "--no-auth")
	n.found("--market", c.MarketDir())
	n.await("a", "", "all three vote", whole(3))
	tr := startTraffic(t, c, n)
	tr.flows()

	// The founder loses its disk, and comes back with its usual flags.
	n.server("a").kill(t)
	must(t, os.RemoveAll(n.data("a")))
	eventually(t, "an alert names a", func() bool {
		alerts, _, _ := n.client("", "b", "c").Alerts(t.Context(), true, 100)
		return slices.ContainsFunc(alerts, func(a api.Alert) bool { return a.Kind == alert.NodeDown && a.Node == "a" })
	})
	refused(t, "node a is out of reach", "cluster", "status", "--url", n.urls("b"))
	n.start("a")
	n.await("a", "", "a votes again", whole(3))

	// An upgrade is a restart of each in turn.
	for _, name := range []string{"b", "c", "a"} {
		tr.flows()
		n.server(name).stop(t)
		n.start(name)
		n.await(name, "", name+" is back", whole(3))
	}

	n.start("d")
	n.await("d", "", "d votes", whole(4))
	tr.flows()
	run(t, "cluster", "remove", "d", "--url", n.urls("a", "b", "c"))
	if log := n.server("d").log(); !strings.Contains(log, "has been removed from the cluster") {
		t.Errorf("the log of d is:\n%s", log)
	}
	tr.stop()
	tr.check(c, n, "a", "b", "c")

	// A close, and then the loss of every node at once.
	closed, err := n.client("", "a", "b", "c").CloseDay(t.Context(),
		api.Date(c.Market.Settings.BusinessDate.String()), "the end of the day")
	must(t, err)
	for _, name := range []string{"a", "b", "c"} {
		n.server(name).kill(t)
	}
	for _, name := range []string{"a", "b", "c"} {
		n.start(name)
	}
	tr.check(c, n, "a", "b", "c")
	n.agree("b", lastEntry(n.await("b", "", "the cluster is whole", whole(3))))
	if closes, _, err := n.client("", "c").Closes(t.Context(), 10); err != nil || len(closes) != 1 ||
		closes[0].Date != closed.Date {
		t.Errorf("c has the closes %v, %v", closes, err)
	}
	if table := run(t, "cluster", "status", "--url", n.urls("b")); strings.Count(table, "agrees") != 3 {
		t.Errorf("the status is:\n%s", table)
	}
}

func TestAStrangerCannotJoin(t *testing.T) {
	t.Parallel()
	n := newNodes(t, "--no-auth")
	run(t, "cluster", "init", "--data", n.data("a"), "--key", n.key, "--market",
		casetest.Load(t, "decisions").MarketDir())
	n.start("a")
	n.await("a", "", "a leads", whole(1))

	serve(t, n.data("b"), "--no-auth", "--market", casetest.Load(t, "mixed-day").MarketDir()).stop(t)
	newSecret(t, n.data("a"), "--operator", "insider")
	refused(t, "hold different journals", n.args("b")...)
	if list := run(t, "credential", "list", "--data", n.data("b")); strings.Contains(list, "insider") {
		t.Errorf("the folder that was refused has taken the cluster's credentials:\n%s", list)
	}
	serve(t, n.data("b"), "--no-auth").stop(t)

	must(t, os.WriteFile(n.key, []byte(cluster.NewKey()), 0o600))
	refused(t, "does not have this cluster's key", n.args("c")...)
	must(t, os.WriteFile(n.key, []byte("secret"), 0o600))
	refused(t, "64 hexadecimal digits", n.args("c")...)
	n.await("a", "", "a is alone", whole(1))
}
