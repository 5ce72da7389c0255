package demo

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/riskcore"
)

const loopback = "127.0.0.1:0"

// house is the gateway of a demo: a single node, or three. Its methods are for one goroutine.
type house struct {
	nodes []*node
	keys  keys
}

type node struct {
	*web.Gateway // nil while it is stopped
	config       gateway.Config
	httpAddress  string
}

// start starts a node, at the addresses that it had if it has run before.
func (n *node) start() (err error) {
	if n.Gateway, err = web.Start(n.config, n.httpAddress); err != nil {
		return err
	}
	n.config.FIXAddress, n.httpAddress = n.FIXAddress(), n.HTTPAddress()
	if n.config.Cluster != nil {
		n.config.Cluster.Address = n.ClusterAddress()
	}
	return nil
}

func (n *node) stop() error {
	g := n.Gateway
	if n.Gateway = nil; g == nil {
		return nil
	}
	return g.Shutdown()
}

func (n *node) url() string { return "http://" + n.httpAddress }

func (h *house) open(
	ctx context.Context, dir string, m *market.Market, config Config, onEvent func(gateway.Event),
) (err error) {
	seed := func() (*market.Market, error) { return m, nil }
	base := gateway.Config{DataDir: filepath.Join(dir, "a"), Seed: seed, FIXAddress: loopback, OnEvent: onEvent}
	if h.keys, err = cutKeys(base.DataDir, m.Venues); err != nil {
		return err
	} else if !config.Cluster {
		h.nodes = []*node{{config: base, httpAddress: config.HTTPAddress}}
		return h.nodes[0].start()
	}

	key, join := cluster.NewKey(), []string(nil)
	if err := cluster.Found(base.DataDir, zerolog.Nop(), seed); err != nil {
		return err
	}
	for _, name := range []string{"a", "b", "c"} {
		n := &node{config: base, httpAddress: config.HTTPAddress}
		n.config.DataDir, n.config.Cluster = filepath.Join(dir, name), &gateway.Cluster{
			Node: name, Address: loopback, Key: key, Join: join,
		}
		h.nodes = append(h.nodes, n)
		if err := n.start(); err != nil {
			return fmt.Errorf("node %s: %w", name, err)
		}
		join = []string{n.ClusterAddress()}
		config.HTTPAddress = loopback // only the first node has the port that was asked for
	}
	return h.awaitAll(ctx)
}

// awaitAll returns once every node votes.
func (h *house) awaitAll(ctx context.Context) error {
	c, err := client.New(client.Config{URL: h.nodes[0].url(), Token: h.keys.tokens[0]})
	if err != nil {
		return err
	}
	return await("the nodes did not form a cluster", func() bool {
		status, err := c.Cluster(ctx)
		return ctx.Err() != nil || err == nil && status.Spare > 0 &&
			!slices.ContainsFunc(status.Nodes, func(n api.Node) bool { return n.Role == cluster.Learner })
	})
}

func await(failure string, done func() bool) error {
	for deadline := time.Now().Add(venue.Timeout); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			return errors.New(failure)
		}
	}
	return nil
}

// leader waits out an election, if there is one.
func (h *house) leader() (n *node, err error) {
	err = await("no node is ready", func() bool {
		at := slices.IndexFunc(h.nodes, func(n *node) bool { return n.Gateway != nil && n.Ready() })
		n = h.nodes[max(at, 0)]
		return at >= 0
	})
	return n, err
}

// read asks the leader for something, and asks the next if that one is deposed meanwhile.
func read[T any](h *house, get func(*web.Gateway) (T, error)) (value T, err error) {
	for {
		n, err := h.leader()
		if err != nil {
			return value, err
		} else if value, err = get(n.Gateway); err == nil || n.Ready() {
			return value, err
		}
	}
}

func (h *house) market() (*market.Market, error)   { return read(h, (*web.Gateway).Market) }
func (h *house) limits() ([]riskcore.Usage, error) { return read(h, (*web.Gateway).Limits) }

func (h *house) each(address func(*node) string) (addresses []string) {
	for _, n := range h.nodes {
		addresses = append(addresses, address(n))
	}
	return addresses
}

func (h *house) fixAddresses() []string {
	return h.each(func(n *node) string { return n.config.FIXAddress })
}

func (h *house) close() (err error) {
	for _, n := range h.nodes {
		err = errors.Join(err, n.stop())
	}
	return err
}
