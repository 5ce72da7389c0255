package gateway

import (
	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/persistence"
)

// Most tests drive a gateway through its HTTP API, which imports this package, so they are in gateway_test. These
// methods give them the few internals that they need.

func (g *Gateway) Term() *term               { return g.current.Load() }
func (g *Gateway) Node() *cluster.Node       { return g.node.Load() }
func (g *Gateway) APIServer() backend.Server { return g.api }

func (t *term) Journal() *persistence.Journal { return t.journal }
