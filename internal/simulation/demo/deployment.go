package demo

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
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

// deployment is the demo's gateway, which is a single node or a cluster of three. It is not safe for concurrent use.
type deployment struct {
	nodes       []*node
	credentials credentials
	feedClient  *client.Client // calls whichever node leads, as the price feed
}

// node is one gateway in this process.
type node struct {
	*web.Gateway // nil while the node is stopped
	config       gateway.Config
	httpAddress  string
}

// start starts a node. A node that has run before gets the same ports again.
func (n *node) start() (err error) {
	if n.Gateway, err = web.Start(n.config, n.httpAddress); err != nil {
		return err
	}
	n.config.FIXAddress = n.FIXAddress()
	n.httpAddress = n.HTTPAddress()
	if n.config.Cluster != nil {
		n.config.Cluster.Address = n.ClusterAddress()
	}
	return nil
}

// stop shuts a node down, if it is running.
func (n *node) stop() (err error) {
	if n.Gateway != nil {
		err = n.Shutdown()
		n.Gateway = nil
	}
	return err
}

func (n *node) url() string        { return "http://" + n.httpAddress }
func (n *node) fixAddress() string { return n.config.FIXAddress }
func (n *node) isLeading() bool    { return n.Gateway != nil && n.Ready() }

// start creates the credentials and starts the nodes on a market, with their data folders under dir.
func (d *deployment) start(
	ctx context.Context, dir string, m *market.Market, config Config, onEvent func(gateway.Event),
) (err error) {
	base := gateway.Config{
		DataDir:    filepath.Join(dir, "a"),
		Seed:       func() (*market.Market, error) { return m, nil },
		FIXAddress: loopback,
		OnEvent:    onEvent,
	}
	if d.credentials, err = createCredentials(base.DataDir, m.Venues); err != nil {
		return err
	}
	if config.Cluster {
		err = d.startCluster(ctx, dir, base, config.HTTPAddress)
	} else {
		d.nodes = []*node{{config: base, httpAddress: config.HTTPAddress}}
		err = d.nodes[0].start()
	}
	if err == nil {
		urls := strings.Join(d.addresses((*node).url), ",")
		d.feedClient, err = client.New(client.Config{URL: urls, Token: d.credentials.feedToken})
	}
	return err
}

// startCluster founds a cluster on node a, which serves HTTP at httpAddress, and joins nodes b and c to it.
func (d *deployment) startCluster(ctx context.Context, dir string, config gateway.Config, httpAddress string) error {
	if err := cluster.Found(config.DataDir, zerolog.Nop(), config.Seed); err != nil {
		return err
	}
	key := cluster.NewKey()
	var join []string
	for _, name := range []string{"a", "b", "c"} {
		config.DataDir = filepath.Join(dir, name)
		config.Cluster = &gateway.Cluster{Node: name, Address: loopback, Key: key, Join: join}
		n := &node{config: config, httpAddress: httpAddress}
		d.nodes = append(d.nodes, n)
		if err := n.start(); err != nil {
			return fmt.Errorf("node %s: %w", name, err)
		}
		join = []string{n.ClusterAddress()}
		httpAddress = loopback
	}
	return d.awaitVoters(ctx)
}

// awaitVoters returns once every node votes and the cluster could lose one, or once ctx ends.
func (d *deployment) awaitVoters(ctx context.Context) error {
	officer, err := client.New(client.Config{URL: d.nodes[0].url(), Token: d.credentials.tokens[0]})
	if err != nil {
		return err
	}
	isLearner := func(n api.Node) bool { return n.Role == cluster.Learner }
	return await("the nodes did not form a cluster", func() bool {
		status, err := officer.Cluster(ctx)
		formed := err == nil && status.Spare > 0 && !slices.ContainsFunc(status.Nodes, isLearner)
		return formed || ctx.Err() != nil
	})
}

// await polls until done returns true. If that takes too long, it returns an error with the text of failure.
func await(failure string, done func() bool) error {
	deadline := time.Now().Add(venue.Timeout)
	for !done() {
		if time.Now().After(deadline) {
			return errors.New(failure)
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil
}

// leader returns the node that serves. During an election it waits for the result.
func (d *deployment) leader() (*node, error) {
	var at int
	err := await("no node is ready", func() bool {
		at = slices.IndexFunc(d.nodes, (*node).isLeading)
		return at >= 0
	})
	if err != nil {
		return nil, err
	}
	return d.nodes[at], nil
}

// askLeader calls get on the leader. If the call fails because that node has stopped leading, it asks the next leader.
func askLeader[T any](d *deployment, get func(*web.Gateway) (T, error)) (value T, err error) {
	for {
		leader, err := d.leader()
		if err != nil {
			return value, err
		}
		value, err = get(leader.Gateway)
		if err == nil || leader.Ready() {
			return value, err
		}
	}
}

func (d *deployment) market() (*market.Market, error)   { return askLeader(d, (*web.Gateway).Market) }
func (d *deployment) limits() ([]riskcore.Usage, error) { return askLeader(d, (*web.Gateway).Limits) }

// addresses returns one address of each node.
func (d *deployment) addresses(address func(*node) string) (all []string) {
	for _, n := range d.nodes {
		all = append(all, address(n))
	}
	return all
}

func (d *deployment) stop() (err error) {
	for _, n := range d.nodes {
		err = errors.Join(err, n.stop())
	}
	return err
}
