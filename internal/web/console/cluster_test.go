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

// This test opens the console of a follower, node b, while the other nodes of its cluster start and stop.
// browser_test.go explains how a tab is driven.

func TestAFollowerIsReadOnlyAndNamesTheLeader(t *testing.T) {
	t.Parallel()
	startChromium(t)
	dir := t.TempDir()
	key := cluster.NewKey()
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
	first := start("a")
	second := start("b")
	b := openTab(t, "http://"+second.HTTPAddress()+"/", "en")
	b.expect(`.banner.follower a[href="http://`+first.HTTPAddress()+`"]`, "The leader is a.")
	b.expect("#cluster .good", "2 of 2 nodes")
	b.expect("main", "M007")
	b.expectNo("button", "Halt")

	// A follower refuses a change with 421 Misdirected Request.
	b.eval(`(await import("/console/core/api.js")).ask("/day/close", {})
		.catch((problem) => { window.refusal = problem.status })`)
	b.waitUntil(`window.refusal === 421`)

	third := start("c")
	b.click("#cluster", "3 of 3 nodes")
	b.expect("#nodes", "Leader")
	must(t, third.Shutdown())
	b.expect("#cluster .warning", "2 of 3 nodes")
	b.visit("/alerts")
	b.expect("#alerts", "Node c is out of the leader's reach")

	// Node a hands over to node b as it stops, but b alone is no majority of three.
	must(t, first.Shutdown())
	b.expect(".banner.lost", "No leader")
}
