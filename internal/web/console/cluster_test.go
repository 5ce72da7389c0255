package console_test

import (
	"path/filepath"
	"testing"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/web"
)

func TestAFollowerIsReadOnlyAndNamesTheLeader(t *testing.T) {
	t.Parallel()
	startChromium(t)
	dir, key := t.TempDir(), cluster.NewKey()
	must(t, cluster.Found(filepath.Join(dir, "a"), zerolog.Nop(), sample.Load))
	var join []string
	start := func(name string) *web.Gateway {
		g, err := web.Start(gateway.Config{
			DataDir: filepath.Join(dir, name), FIXAddress: "127.0.0.1:0", NoAuth: true,
			Cluster: &gateway.Cluster{Node: name, Address: "127.0.0.1:0", Key: key, Join: join},
		}, "127.0.0.1:0")
		must(t, err)
		t.Cleanup(func() { _ = g.Shutdown() })
		join = append(join, g.ClusterAddress())
		return g
	}
	first, second := start("a"), start("b")
	b := openTab(t, "http://"+second.HTTPAddress()+"/", "en")
	b.see(`.banner.follower a[href="http://`+first.HTTPAddress()+`"]`, "The leader is a.")
	b.see("#cluster .good", "2 of 2 nodes")
	b.see("main", "M007")
	b.seeNo("button", "Halt")

	b.eval(
		`(await import("/console/core/api.js")).ask("/day/close", {}).catch((problem) => { window.refusal = problem.status })`)
	b.until(`window.refusal === 421`)

	third := start("c")
	b.click("#cluster", "3 of 3 nodes")
	b.see("#nodes", "Leader")
	must(t, third.Shutdown())
	b.see("#cluster .warning", "2 of 3 nodes")
	b.visit("/alerts")
	b.see("#alerts", "Node c is out of the leader's reach")

	must(t, first.Shutdown()) // which hands over to b, whose majority then ends
	b.see(".banner.lost", "No leader")
}
