package gateway

import (
	"cmp"
	"context"
	"errors"
	"math"
	"net"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/support/relay"
	"github.com/riskgate/riskgate/internal/support/ticking"
)

const (
	// followInterval is how often a follower applies the committed entries, and a leader checks that it still leads.
	followInterval = 20 * time.Millisecond
	// nodeAlertDelay is how long a new leader waits to hear from the other nodes before it raises alerts about them.
	nodeAlertDelay = 3 * time.Second
)

// Cluster makes a gateway one of several nodes that keep the same journal.
type Cluster struct {
	// Node is this node's name.
	Node string
	// Address is the HOST:PORT on which it listens for the other nodes. Advertise is what they dial, if that differs.
	Address, Advertise string
	// Key is the secret that the nodes share: the text of the key file that "riskgate cluster init" writes.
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

// startClusterNode opens a node's ports, and then joins the cluster and serves one term after another, in the
// background.
func (g *Gateway) startClusterNode() error {
	listener, err := g.listenFIX()
	if err != nil {
		return err
	}
	g.stop = listener.Close
	go relay.AcceptAll(listener, g.log, g.relayFIX)
	if err := g.listenAPI(); err != nil {
		return err
	}
	c := g.config.Cluster
	node, err := cluster.Open(cluster.Config{
		Name: c.Node, DataDir: g.config.DataDir, Address: c.Address, Advertise: c.Advertise, Key: c.Key, Join: c.Join,
		FIX: g.advertised(g.FIXAddress()), URL: g.apiURL(), Log: g.log, Booked: g.booked.Load, FS: g.config.FS,
	})
	if err != nil {
		return err
	}
	g.node.Store(node)
	ctx, cancel := context.WithCancel(node.Context())
	var running sync.WaitGroup
	running.Go(func() {
		err := node.Start(ctx)
		for err == nil {
			err = g.serveTerm(ctx, node)
		}
		if !errors.Is(err, context.Canceled) {
			g.fail(err)
		}
	})
	g.stop = func() error {
		node.AwaitSuccessor() // A leader goes on serving until another node could take over.
		cancel()
		running.Wait()
		return cmp.Or(g.Err(), node.Close(), listener.Close())
	}
	g.log.Info().Str("node", c.Node).Stringer("cluster", node.Listening()).Stringer("fix", g.fixAddr).
		Str("http", g.apiAddress()).Msg("listening")
	return nil
}

// relayFIX passes a venue's connection to the term that leads. If no term does, it hangs up, and the venue tries its
// next address.
func (g *Gateway) relayFIX(conn net.Conn) {
	if listener := g.fixRelay.Load(); listener != nil {
		listener.Offer(conn)
	} else {
		_ = conn.Close()
	}
}

// serveTerm follows until this node is elected, and leads until it is deposed. It returns nil if another term is to
// begin.
func (g *Gateway) serveTerm(ctx context.Context, node *cluster.Node) error {
	t, err := g.beginTerm(node.Replica().Journal())
	if err != nil {
		return err
	}
	// If the node fails, the journal must stop waiting for commits, or ending the term would hang.
	stopWatching := context.AfterFunc(node.Context(), func() { t.journal.Resign(context.Cause(node.Context())) })
	defer stopWatching()
	defer func() { _ = t.end() }() // The replica reports its own failures.
	defer g.booked.Store(0)

	deposed, err := t.follow(ctx, node)
	if err != nil {
		return err
	}
	// If the node is deposed while it takes over, awaitDeposal finds that out and ends the term as usual.
	if err := t.takeOver(node); err != nil && !errors.Is(err, cluster.ErrDeposed) {
		return err
	}
	return t.awaitDeposal(ctx, node, deposed)
}

// follow applies what the leader commits, until this node is elected. The function that it then returns reports
// whether the node has lost the lead.
func (t *term) follow(ctx context.Context, node *cluster.Node) (deposed func() bool, err error) {
	t.log.Info().Msg("following")
	stop := ticking.Every(followInterval, func() {
		entry := node.Replica().Position().Entry
		if t.catchUp() == nil { // An error needs no handling here, as it also ends the node.
			t.booked.Store(entry)
		}
	})
	defer stop()
	return node.AwaitLead(ctx)
}

// takeOver applies the last entries of the old leader, and then opens the journal for writing and lets the venues in.
func (t *term) takeOver(node *cluster.Node) error {
	if err := t.catchUp(); err != nil {
		return err
	}
	t.booked.Store(math.MaxUint64)
	if err := t.journal.Replication().Lead(node.Commit); err != nil {
		return err
	}
	t.fixRelay.Store(relay.New(t.fixAddr))
	return t.lead(t.fixRelay.Load())
}

// awaitDeposal raises alerts about the other nodes for as long as this one leads. It returns nil once the node is
// deposed, and an error if the journal fails or ctx ends.
func (t *term) awaitDeposal(ctx context.Context, node *cluster.Node, deposed func() bool) error {
	t.log.Info().Stringer("business_date", t.Monitor.Latest().Date()).Msg("leading")
	elected := time.Now()
	stopChecking := ticking.Every(followInterval, func() {
		if deposed() {
			t.journal.Resign(cluster.ErrDeposed)
		}
	})
	defer stopChecking()
	stopAlerting := ticking.Every(maintenanceInterval, func() {
		if time.Since(elected) > nodeAlertDelay {
			t.Alerts.Reconcile(alert.ForCluster(node.Status()), alert.NodeDown, alert.NodeDiffers)
		}
	})
	defer stopAlerting()

	select {
	case <-t.journal.Failed():
		err := t.journal.Err()
		if !errors.Is(err, cluster.ErrDeposed) {
			return err // A new term would only lead on the same failed journal.
		}
		t.log.Warn().Err(err).Msg("acknowledgements have stopped; dropping the venues, and whatever was not committed")
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// catchUp applies the committed entries to a follower's core, and reloads the desk and the alerts if they changed.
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
