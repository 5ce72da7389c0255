package gateway

import (
	"cmp"
	"net"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/persistence"
)

// term is one core in memory, and all that rests on it. A single node has one for its whole run. A cluster's node
// begins each as a follower, and may come to lead in it. When it stops leading, its core has decided things that may
// never be committed, so it begins another.
type term struct {
	*Gateway
	backend.Services
	journal  *persistence.Journal
	feed     *feed
	acceptor *fix.Acceptor
	webhook  atomic.Pointer[alert.Webhook]

	leading      atomic.Bool
	stopAcceptor func()
	stops        []func() // for what has been started, in that order
}

// begin restores the core from a journal, and opens the API on it. If it fails, the term has ended.
func (g *Gateway) begin(journal *persistence.Journal) (*term, error) {
	t := &term{Gateway: g, journal: journal}
	if err := t.restore(); err != nil {
		_ = t.end() // it could only repeat the cause
		return nil, err
	}
	g.current.Store(t)
	if g.api != nil {
		g.api.Serve(t.Services)
	}
	return t, nil
}

func (t *term) restore() (err error) {
	// The sessions come first, as they take up to a second to wake.
	t.acceptor = fix.New(t.sessionConfig())
	t.stopAcceptor = sync.OnceFunc(t.acceptor.Shutdown)
	t.stops = append(t.stops, t.stopAcceptor)
	known, err := t.journal.Venues()
	if err = cmp.Or(err, t.acceptor.Admit(known...)); err != nil {
		return err
	}
	t.feed = newFeed(t.journal, &t.config)
	t.Sequencer, err = sequencer.Open(sequencer.Config{
		Journal: t.journal, Seed: t.config.Seed, Clock: t.now, Observe: t.observe,
	})
	if err != nil {
		return err
	}
	m, err := t.Sequencer.Market()
	if err != nil {
		return err
	}
	if err = t.acceptor.Admit(m.VenueIDs()...); err == nil && !t.config.NoAuth {
		err = t.access.review(m)
	}
	if err != nil {
		return err
	}
	return t.startServices()
}

// lead starts all that writes to the journal, and lets the venues in. The listener is the term's from then on.
func (t *term) lead(listener net.Listener) error {
	err := t.startWebhook()
	t.Monitor.Refresh()
	err = cmp.Or(err, t.acceptor.Admit(t.Monitor.Market().VenueIDs()...))
	if err == nil {
		err = t.acceptor.Serve(listener)
	}
	if err != nil {
		_ = listener.Close()
		return err
	}
	// The acceptor is added again, to stop ahead of the services.
	t.stops = append(t.stops, t.stopAcceptor, t.followMarket(), t.Monitor.ExpectLogouts)
	t.leading.Store(true)
	return nil
}

// end answers the reports that have arrived, logs the venues out and closes the journal.
func (t *term) end() error {
	t.leading.Store(false)
	for _, stop := range slices.Backward(t.stops) {
		stop()
	}
	return t.journal.Close()
}
