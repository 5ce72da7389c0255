package gateway_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/persistence"
)

// These tests run a cluster of three gateways in this process, and show what a node does when its book differs, its
// term ends or its journal is damaged. gateway_test.go describes the market.

// startCluster starts the nodes a, b and c, of which the first leads.
func startCluster(t *testing.T, m *market.Market) (nodes []*web.Gateway) {
	dir := t.TempDir()
	key := cluster.NewKey()
	must(t, cluster.Found(filepath.Join(dir, "a"), zerolog.Nop(), func() (*market.Market, error) { return m, nil }))
	var join []string
	for _, name := range []string{"a", "b", "c"} {
		g, err := web.Start(gateway.Config{
			DataDir: filepath.Join(dir, name), FIXAddress: loopback, NoAuth: true,
			Cluster: &gateway.Cluster{Node: name, Address: loopback, Key: key, Join: join},
		}, loopback)
		must(t, err)
		t.Cleanup(func() { _ = g.Shutdown() })
		nodes = append(nodes, g)
		join = append(join, g.ClusterAddress())
	}
	return nodes
}

// eventually polls until done returns true, and fails the test after a minute.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func TestANodeWhoseBookDiffersRaisesAnAlert(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	nodes := startCluster(t, c.Market)

	// The book of c gets a trade that is in no journal.
	eventually(t, "c follows", func() bool {
		term := nodes[2].Term()
		return term != nil && term.Journal().Following()
	})
	nodes[2].Term().Sequencer.Decide(c.Reports[0])
	leader, _ := client.New(client.Config{URL: "http://" + nodes[0].HTTPAddress()})
	eventually(t, "an alert names c", func() bool {
		alerts, _, _ := leader.Alerts(t.Context(), true, 100)
		return slices.ContainsFunc(alerts, func(a api.Alert) bool {
			return a.Kind == alert.NodeDiffers && a.Node == "c"
		})
	})
	eventually(t, "b is found to agree", func() bool {
		return slices.ContainsFunc(nodes[0].Node().Status().Nodes, func(n cluster.NodeStatus) bool {
			return n.Name == "b" && n.State == cluster.Agrees
		})
	})
}

// beginPost sends a request's headers, and returns once the handler is waiting for the body. finish sends the body, and
// returns the answer.
func beginPost(t *testing.T, g *web.Gateway, path, body string) (finish func() (status int, text string)) {
	conn, err := net.Dial("tcp", g.HTTPAddress())
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	in := bufio.NewReader(conn)
	send := func(text string) (int, string) {
		_, _ = io.WriteString(conn, text) // a failure shows in the answer
		answer, err := http.ReadResponse(in, nil)
		must(t, err)
		defer answer.Body.Close()
		content, _ := io.ReadAll(answer.Body)
		return answer.StatusCode, string(content)
	}
	const head = "POST /api/v1%s HTTP/1.1\r\nHost: %s\r\nContent-Type: application/json\r\n" +
		"Content-Length: %d\r\nExpect: 100-continue\r\n\r\n"
	if status, text := send(fmt.Sprintf(head, path, g.HTTPAddress(), len(body))); status != http.StatusContinue {
		t.Fatalf("%s: got %d, %s", path, status, text)
	}
	return func() (int, string) { return send(body) }
}

func TestARequestThatOutlastsItsLeaderIsRefused(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	a := startCluster(t, c.Market)[0]
	eventually(t, "a leads, and all vote", func() bool { return a.Ready() && a.Node().Status().Spare == 1 })
	oldTerm := a.Term()
	oldTerm.Sequencer.Decide(c.Reports[0])
	oldTerm.Alerts.Raise(alert.Cause{Key: "open", Alert: &alert.Alert{Kind: alert.LatePayment}})
	before, err := a.Limits()
	must(t, err)

	today := c.Market.Settings.BusinessDate
	requests := map[string]func() (int, string){}
	for path, body := range map[string]string{
		"/commands": `{"id":"wire","reason":"a wire","edits":[{"action":"deposit","table":"members","row":{"member":"TIGHT","extra_lri":"1000000"}}]}`,
		"/moves": fmt.Sprintf(
			`{"id":"offer","reason":"asked","action":"give_up","venue":"BVC","trade":%q,"from":"TIGHT-P","to_member":"RICH"}`,
			c.Reports[0].ID),
		"/day/close":            fmt.Sprintf(`{"date":"%s","reason":"the end of the day"}`, today),
		"/alerts/1/acknowledge": `{"comment":"seen"}`,
	} {
		requests[path] = beginPost(t, a, path, body)
	}
	if err := a.Node().HandOver(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "a follows", func() bool { return a.Term() != oldTerm })
	for path, finish := range requests {
		if status, text := finish(); status != http.StatusServiceUnavailable {
			t.Errorf("%s: a follower answered %d, %s", path, status, text)
		}
	}
	if after, err := a.Limits(); err != nil || fmt.Sprint(after) != fmt.Sprint(before) {
		t.Errorf("the follower's limits have changed: %v", err)
	}
}

func TestALeaderThatFindsItsJournalDamagedStops(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	a := startCluster(t, casetest.Load(t, "decisions").Market)[0]
	eventually(t, "a leads", a.Ready)
	oldTerm := a.Term()
	oldTerm.Journal().Resign(persistence.ErrDamaged) // as when a message to resend cannot be read
	eventually(t, "a stops, or goes on", func() bool { return a.Err() != nil || a.Term() != oldTerm })
	if !errors.Is(a.Err(), persistence.ErrDamaged) {
		t.Errorf("it goes on with the same journal: %v", a.Err())
	}
}
