package bench

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// retryInterval is how often a request to the cluster is tried again, as while no node leads.
const retryInterval = 20 * time.Millisecond

// threeNodes is a cluster of three child processes, with the venues logged on to its leader.
type threeNodes struct {
	*benchmark
	setups []serverSetup // by node, for starting it again
	leader *server       // the node that led at the start

	mu    sync.Mutex // The benchmark's goroutine holds mu to change nodes. Other goroutines hold it to read nodes.
	nodes []*server
}

// measureCluster plays the same reports to a single gateway and to a cluster, first paced and then flat out. It then
// makes the cluster's nodes fail.
func (b *benchmark) measureCluster() error {
	single, err := b.startGateway(b.Market)
	if err != nil {
		return err
	}
	defer single.discard()
	c := &threeNodes{benchmark: b}
	defer c.discard()
	if err := c.start(); err != nil {
		return err
	}

	// At least half of the reports are left for the flat-out run.
	paced := b.firstReports(min(reportsIn(b.Duration, b.Rate), max(1, len(b.Reports)/2)))
	one, three, err := c.compareWith(single, "paced", paced, b.Rate)
	if err != nil {
		return err
	}
	b.result.addFigure("cluster's round trip p50, times one node's", three.RoundTrip.ratio(one.RoundTrip, 50))
	b.result.addFigure("cluster's round trip p99, times one node's", three.RoundTrip.ratio(one.RoundTrip, 99))
	if rest := b.Reports[len(paced):]; len(rest) > 0 {
		if one, three, err = c.compareWith(single, "flat out", rest, 0); err != nil {
			return err
		}
		b.result.atLeast("cluster's trades a second, times one node's", three.PerSecond/one.PerSecond, 0.334)
	}
	return c.measureFailures()
}

// compareWith plays the same reports to a single gateway and to the cluster, in turns, and returns the two runs.
func (c *threeNodes) compareWith(
	single *server, name string, reports []riskcore.Report, rate int,
) (one, three *Measurement, err error) {
	one = c.result.addRun("one node "+name, rate)
	three = c.result.addRun("three nodes "+name, rate)
	for round := range rounds {
		c.Progress("one node and three, "+name, three.Reports, len(reports))
		part := forRound(reports, round)
		if err := single.replay(c.ctx, part, one); err != nil {
			return nil, nil, err
		}
		// The followers' work must not run on into the single gateway's turn.
		if err := cmp.Or(c.leader.replay(c.ctx, part, three), c.awaitCaughtUp()); err != nil {
			return nil, nil, err
		}
	}
	return one, three, nil
}

// start founds the cluster on node a, joins nodes b and c to it, and logs the venues on.
func (c *threeNodes) start() error {
	c.Progress("starting three nodes", 0, 0)
	seed := func() (*market.Market, error) { return c.Market, nil }
	if err := cluster.Found(filepath.Join(c.Dir, "node-a"), zerolog.Nop(), seed); err != nil {
		return err
	}
	key := cluster.NewKey()
	var join []string
	for _, name := range []string{"a", "b", "c"} {
		setup := serverSetup{
			Dir:     filepath.Join(c.Dir, "node-"+name),
			Cluster: &gateway.Cluster{Node: name, Address: loopback, Key: key, Join: join},
		}
		node, err := c.launch("Gateway", setup)
		if err != nil {
			return err
		}
		setup.Cluster.Address = node.Cluster // A restarted node must have the port that the others know.
		join = []string{node.Cluster}
		c.nodes = append(c.nodes, node)
		c.setups = append(c.setups, setup)
	}
	return cmp.Or(c.awaitCaughtUp(), c.retry(c.logOnToLeader))
}

// decidedCounts returns how many reports each node has decided today. It fails unless every node says that the
// cluster has a leader and could lose a node.
func (c *threeNodes) decidedCounts() (counts []int, err error) {
	for _, node := range c.nodes {
		status, err := apiClient(node).Status(c.ctx)
		if err != nil {
			return nil, err
		}
		if status.Cluster.Leader == "" || status.Cluster.Spare < 1 {
			return nil, errors.New("not all the nodes could serve")
		}
		counts = append(counts, status.Accepted+status.Rejected)
	}
	return counts, nil
}

// awaitSpare returns once the cluster could lose a node.
func (c *threeNodes) awaitSpare() error {
	return c.retry(func() error {
		_, err := c.decidedCounts()
		return err
	})
}

// awaitCaughtUp returns once the cluster could lose a node, and every node has applied all the leader's decisions.
func (c *threeNodes) awaitCaughtUp() error {
	return c.retry(func() error {
		counts, err := c.decidedCounts()
		if len(slices.Compact(counts)) > 1 {
			return errors.New("a node lags")
		}
		return err
	})
}

// logOnToLeader tries each node in turn, since only the leader accepts a Logon.
func (c *threeNodes) logOnToLeader() (err error) {
	for _, node := range c.nodes {
		if err = node.logOn(c.Market); err == nil {
			c.leader = node
			break
		}
	}
	return err
}

// retry calls try until it succeeds, the benchmark is cancelled or a minute has passed. It returns the last error.
func (c *threeNodes) retry(try func() error) error {
	deadline := time.Now().Add(time.Minute)
	for {
		if err := try(); err == nil || c.ctx.Err() != nil || time.Now().After(deadline) {
			return err
		}
		time.Sleep(retryInterval)
	}
}

// currentNodes returns a copy of nodes. Any goroutine may call it, even while a node is being restarted.
func (c *threeNodes) currentNodes() []*server {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.nodes)
}

func (c *threeNodes) discard() {
	for _, node := range c.nodes {
		node.discard()
	}
}
