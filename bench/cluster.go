package bench

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/riskcore"
)

// knockInterval is how often the venues try the nodes while none leads.
const knockInterval = 20 * time.Millisecond

// trio is a cluster of three processes, with the venues logged on to its leader.
type trio struct {
	*benchmark
	setups       []setup
	leader       int
	priceUpdates atomic.Int64

	mu    sync.Mutex // is held to change nodes, and to read it beside the goroutine that does
	nodes []*server
}

// measureCluster plays the same reports to one node and to three, in turns: paced, and then flat out. It then makes
// nodes fail.
func (b *benchmark) measureCluster() error {
	single, err := b.startGateway(b.Market)
	if err != nil {
		return err
	}
	defer single.discard()
	t := &trio{benchmark: b}
	defer t.discard()
	if err := t.found(); err != nil {
		return err
	}
	paced := b.firstReports(min(countFor(b.Rate, b.Duration), max(1, len(b.Reports)/2)))
	one, three, err := t.against(single, "paced", paced, b.Rate)
	if err != nil {
		return err
	}
	b.result.note("cluster's round trip p50, times one node's", three.RoundTrip.Micros(50)/one.RoundTrip.Micros(50))
	b.result.note("cluster's round trip p99, times one node's", three.RoundTrip.Micros(99)/one.RoundTrip.Micros(99))
	if rest := b.Reports[len(paced):]; len(rest) > 0 {
		if one, three, err = t.against(single, "flat out", rest, 0); err != nil {
			return err
		}
		b.result.atLeast("cluster's trades a second, times one node's", three.PerSecond/one.PerSecond, 0.334)
	}

	return t.measureFailures()
}

func (t *trio) against(
	single *server, name string, reports []riskcore.Report, rate int,
) (one, three *Measurement, err error) {
	one, three = t.result.begin("one node "+name), t.result.begin("three nodes "+name)
	one.Offered, three.Offered = rate, rate
	for round := 0; err == nil && round < rounds; round++ {
		t.Progress("one node and three, "+name, three.Reports, len(reports))
		if err = single.replay(t.ctx, share(reports, round, rounds), one); err == nil {
			err = t.nodes[t.leader].replay(t.ctx, share(reports, round, rounds), three)
		}
		// The followers' work must not run on into the single node's turn.
		err = cmp.Or(err, t.awaitAll())
	}
	return one, three, err
}

func (t *trio) found() error {
	t.Progress("starting three nodes", 0, 0)
	dir, err := os.MkdirTemp(t.Dir, "cluster")
	if err == nil {
		err = cluster.Found(filepath.Join(dir, "a"), zerolog.Nop(), func() (*market.Market, error) {
			return t.Market, nil
		})
	}
	if err != nil {
		return err
	}
	key, join := cluster.NewKey(), []string(nil)
	for _, name := range []string{"a", "b", "c"} {
		in := setup{
			Dir: filepath.Join(dir, name), Cluster: &gateway.Cluster{
				Node: name, Address: loopback, Key: key, Join: join,
			},
		}
		s, err := t.launch("Gateway", in)
		if err != nil {
			return err
		}
		in.Cluster.Address, join = s.Cluster, []string{s.Cluster}
		t.nodes, t.setups = append(t.nodes, s), append(t.setups, in)
	}
	return cmp.Or(t.awaitAll(), t.findLeader())
}

// statuses returns each node's status, and an error unless each says that all three could serve.
func (t *trio) statuses() (all []api.Status, err error) {
	for _, s := range t.nodes {
		c, _ := client.New(client.Config{URL: "http://" + s.HTTP})
		status, err := c.Status(t.ctx)
		if err != nil {
			return nil, err
		} else if status.Cluster.Leader == "" || status.Cluster.Spare < 1 {
			return nil, errors.New("not all the nodes could serve")
		}
		all = append(all, status)
	}
	return all, nil
}

func (t *trio) awaitSpare() error {
	return t.retry(func() error {
		_, err := t.statuses()
		return err
	})
}

// awaitAll returns once there is a node to spare, and each core has taken all that the leader's has.
func (t *trio) awaitAll() error {
	return t.retry(func() error {
		all, err := t.statuses()
		lags := func(s api.Status) bool { return s.Accepted+s.Rejected != all[0].Accepted+all[0].Rejected }
		if slices.ContainsFunc(all, lags) {
			return errors.New("a node lags")
		}
		return err
	})
}

func (t *trio) findLeader() error {
	return t.retry(func() (err error) {
		for t.leader = range t.nodes {
			if err = t.nodes[t.leader].logOn(t.Market); err == nil {
				break
			}
		}
		return err
	})
}

func (t *trio) retry(try func() error) error {
	for deadline := time.Now().Add(3 * venue.Timeout); ; time.Sleep(knockInterval) {
		if err := try(); err == nil || t.ctx.Err() != nil || time.Now().After(deadline) {
			return err
		}
	}
}

func (t *trio) discard() {
	for _, s := range t.nodes {
		s.discard()
	}
}
