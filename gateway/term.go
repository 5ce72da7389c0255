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

// term is one core in memory, with the services and the FIX sessions around it. A single node has one term for its
// whole run. A cluster's node begins each term as a follower, and may be elected in it. A deposed leader's core may
// hold decisions that are never committed, so the node drops it and begins a new term. These terms are not Raft's: one
// of them may span several Raft terms.
type term struct {
	*Gateway
	backend.Services
	journal  *persistence.Journal
	events   eventQueue
	acceptor *fix.Acceptor
	webhook  atomic.Pointer[alert.Webhook]

	leading      atomic.Bool
	stopAcceptor func()   // safe to call twice
	stops        []func() // end calls them in reverse order
}

// beginTerm restores the state from a journal and puts it behind the API. If it fails, it has closed the journal.
func (g *Gateway) beginTerm(journal *persistence.Journal) (*term, error) {
	t := &term{Gateway: g, journal: journal}
	if err := t.restore(); err != nil {
		_ = t.end() // Its error could only repeat err.
		return nil, err
	}
	g.current.Store(t)
	if g.api != nil {
		g.api.Serve(t.Services)
	}
	return t, nil
}

// restore recovers the core from the journal, and starts the FIX sessions and the services. No venue can log on yet.
func (t *term) restore() (err error) {
	// A session takes up to a second to start, so the journal's known venues are admitted before the long recovery.
	t.acceptor = fix.New(t.sessionConfig())
	t.stopAcceptor = sync.OnceFunc(t.acceptor.Shutdown)
	t.stops = append(t.stops, t.stopAcceptor)
	known, err := t.journal.Sessions().Venues()
	if err := cmp.Or(err, t.acceptor.Admit(known...)); err != nil {
		return err
	}
	t.events.wantsAll = t.config.OnEvent != nil || t.log.Debug().Enabled()
	t.Sequencer, err = sequencer.Open(sequencer.Config{
		Journal: t.journal, Seed: t.config.Seed, Clock: t.config.Clock, Observe: t.observe,
	})
	if err != nil {
		return err
	}
	m, err := t.Sequencer.Market()
	if err != nil {
		return err
	}
	if err := t.acceptor.Admit(m.VenueIDs()...); err != nil {
		return err
	}
	if !t.config.NoAuth {
		if err := t.access.warnOfMismatches(m); err != nil {
			return err
		}
	}
	return t.startServices()
}

// lead starts the tasks that only a leader runs, and lets the venues log on. It takes ownership of the listener.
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
	// The acceptor is listed a second time, so that it stops before the services that its sessions call.
	t.stops = append(t.stops, t.stopAcceptor, t.startWatchingMarket(), t.Monitor.ExpectLogouts)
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
