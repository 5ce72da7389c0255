package gateway

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/api"
	"github.com/riskgate/riskgate/internal/casetest"
	"github.com/riskgate/riskgate/internal/client"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/market"
	"github.com/riskgate/riskgate/riskcore"
)

func TestANodeWhoseBookDiffersRaisesAnAlert(t *testing.T) {
	t.Parallel()
	c, dir, key := casetest.Load(t, "decisions"), t.TempDir(), cluster.NewKey()
	if err := cluster.Found(filepath.Join(dir, "a"), zerolog.Nop(), func() (*market.Market, error) { return c.Market, nil }); err != nil {
		t.Fatal(err)
	}
	var nodes []*Gateway
	var join []string
	for _, name := range []string{"a", "b", "c"} {
		g, err := Start(Config{
			DataDir: filepath.Join(dir, name), FIXAddress: "127.0.0.1:0", HTTPAddress: "127.0.0.1:0", NoAuth: true,
			Cluster: &Cluster{Node: name, Address: "127.0.0.1:0", Key: key, Join: join},
		})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = g.Shutdown() })
		nodes, join = append(nodes, g), append(join, g.ClusterAddress())
	}
	eventually := func(what string, done func() bool) {
		for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("gave up waiting until " + what)
			}
		}
	}

	// The book of c gets a trade that is in no journal.
	eventually("c follows", func() bool {
		return nodes[2].use(func(core *riskcore.Core) { core.Decide(c.Reports[0]) }) == nil
	})
	leader, _ := client.New(client.Config{URL: "http://" + nodes[0].HTTPAddress()})
	eventually("an alert names c", func() bool {
		alerts, _, _ := leader.Alerts(t.Context(), true, 100)
		return slices.ContainsFunc(alerts, func(a api.Alert) bool { return a.Kind == api.NodeDiffers && a.Node == "c" })
	})
	eventually("b is found to agree", func() bool {
		return slices.ContainsFunc(nodes[0].node.Load().Status().Nodes, func(n api.Node) bool { return n.Name == "b" && n.State == api.Agrees })
	})
}
