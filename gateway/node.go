package gateway

import (
	"cmp"
	"context"
	"errors"
	"math"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/support/relay"
	"github.com/riskgate/riskgate/internal/support/ticking"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

const (
	// followInterval is how often a follower's core takes what has been committed, and a leader looks whether it still
	// is one.
	followInterval = 20 * time.Millisecond
	// A new leader gives the others a moment to be heard from, before it raises an alert about one.
	settlingTime = 3 * time.Second
)

// Cluster makes a gateway one of several nodes that keep the same journal.
type Cluster struct {
	// Node is this one's name.
	Node string
	// Address is where it listens for the others, and Advertise what they dial, if that differs.
	Address, Advertise string
	// Key is the secret that all the nodes have, as riskgate cluster init writes it.
	Key string
	// Join has addresses of other nodes, for a data folder that is not yet in the cluster.
	Join []string
}

// ClusterAddress returns where the other nodes find this one, or "" if it is in no cluster.
func (g *Gateway) ClusterAddress() string {
	if node := g.node.Load(); node != nil {
		return node.Address()
	}
	return ""
}

// door is the FIX port of a node. It hangs up on a venue unless the node leads, and the venue tries its next address.
type door struct {
	to atomic.Pointer[relay.Listener]
}

func (d *door) open(address net.Addr) net.Listener {
	d.to.Store(relay.New(address))
	return d.to.Load()
}

func (d *door) pass(conn net.Conn) {
	if to := d.to.Load(); to != nil {
		to.Offer(conn)
	} else {
		_ = conn.Close()
	}
}

func (g *Gateway) startNode() error {
	listener, err := g.listenFIX()
	if err != nil {
		return err
	}
	var venues door
	var running sync.WaitGroup
	g.stops = append(g.stops, listener.Close)
	go relay.AcceptAll(listener, g.log, venues.pass)
	if err := g.listenAPI(); err != nil {
		return err
	}
	c := g.config.Cluster
	node, err := cluster.Open(cluster.Config{
		Name: c.Node, DataDir: g.config.DataDir, Address: c.Address, Advertise: c.Advertise, Key: c.Key, Join: c.Join,
		FIX: g.asSeen(g.FIXAddress()), URL: g.url(), Log: g.log, Booked: g.booked.Load, FS: g.config.FS,
	})
	if err != nil {
		return err
	}
	g.node.Store(node)
	ctx, cancel := context.WithCancel(node.Context())
	running.Go(func() {
		err := node.Start(ctx)
		for err == nil {
			err = g.serveTerm(ctx, node, &venues)
		}
		if !errors.Is(err, context.Canceled) {
			g.fail(err)
		}
	})
	g.stops = append(g.stops, func() error {
		node.AwaitSuccessor()
		cancel()
		running.Wait()
		return cmp.Or(g.Err(), node.Close())
	})
	g.log.Info().Str("node", c.Node).Stringer("cluster", node.Listening()).Stringer("fix", g.fixAddr).
		Str("http", g.apiAddress()).Msg("listening")
	return nil
}

// asSeen puts the host at which the other nodes find this one in place of "every interface".
func (g *Gateway) asSeen(address string) string {
	host, port, _ := net.SplitHostPort(address)
	if net.ParseIP(host).IsUnspecified() {
		host, _, _ = net.SplitHostPort(cmp.Or(g.config.Cluster.Advertise, g.config.Cluster.Address))
	}
	return net.JoinHostPort(host, port)
}

// url returns where operators find this node, or "" if it has no API.
func (g *Gateway) url() string {
	if g.api == nil {
		return ""
	}
	return g.api.Scheme() + "://" + g.asSeen(g.api.Address())
}

// serveTerm follows until this node is elected, and leads until it is deposed. It returns nil if another term is to
// begin.
func (g *Gateway) serveTerm(ctx context.Context, node *cluster.Node, venues *door) error {
	t, err := g.begin(node.Replica().Journal())
	if err != nil {
		return err
	}
	// A node that has failed must not wait for a commit, even while the term ends.
	defer context.AfterFunc(node.Context(), func() { t.journal.Resign(context.Cause(node.Context())) })()
	defer func() { _ = t.end() }() // the replica reports a failure of its own
	defer g.booked.Store(0)
	g.log.Info().Msg("following")

	stopFollowing := ticking.Every(followInterval, func() {
		entry := node.Replica().Position().Entry
		if t.catchUp() == nil { // A failure ends the node.
			g.booked.Store(entry)
		}
	})
	deposed, err := node.AwaitLead(ctx)
	if stopFollowing(); err != nil {
		return err
	}
	if err = t.catchUp(); err == nil {
		g.booked.Store(math.MaxUint64)
		err = t.journal.Lead(node.Commit)
	}
	if err == nil {
		err = t.lead(venues.open(g.fixAddr))
	}
	if err != nil && !errors.Is(err, cluster.ErrDeposed) {
		return err
	}
	g.log.Info().Stringer("business_date", t.Monitor.Latest().Date()).Msg("leading")
	elected := time.Now()
	defer ticking.Every(followInterval, func() {
		if deposed() {
			t.journal.Resign(cluster.ErrDeposed)
		}
	})()
	defer ticking.Every(choreInterval, func() {
		if time.Since(elected) > settlingTime {
			t.Alerts.Reconcile(alert.ForCluster(present.Cluster(node.Status())), api.NodeDown, api.NodeDiffers)
		}
	})()
	select {
	case <-t.journal.Failed():
		if err := t.journal.Err(); !errors.Is(err, cluster.ErrDeposed) {
			return err // another term would lead on the same journal
		}
		g.log.Warn().Err(t.journal.Err()).Msg(
			"acknowledgements have stopped; dropping the venues, and whatever was not committed")
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// catchUp brings a follower up to what has been committed.
func (t *term) catchUp() error {
	hadMetadata, err := t.Sequencer.CatchUp()
	if err != nil || !hadMetadata {
		return err
	}
	changed, err := t.Desk.Reload()
	if changed {
		t.Monitor.Changed()
	}
	return cmp.Or(err, t.Alerts.Reload())
}
