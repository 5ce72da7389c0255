package httpapi

import (
	"cmp"
	"context"
	"net/http"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/riskcore"
)

// call is the context of one request, and the first argument of every handler.
type call struct {
	*services
	user
	server         *Server
	ctx            context.Context
	responseStatus int // for a handler that succeeds

	// pinned is the market that the request's figures come from, once it has read any.
	pinned *market.Market
}

func (s *Server) newCall(ctx context.Context) *call {
	return &call{services: s.services.Load(), user: userOf(ctx), server: s, ctx: ctx, responseStatus: http.StatusOK}
}

// read is Sequencer.Read. It also pins the market that the query saw, so that the scope matches the figures.
func (c *call) read(query func(riskcore.View)) error {
	return c.Sequencer.Read(func(view riskcore.View) {
		c.pinned = view.Market()
		query(view)
	})
}

// market returns the pinned market, or else the monitor's latest, which takes no lock.
func (c *call) market() *market.Market { return cmp.Or(c.pinned, c.Monitor.Market()) }

// scope returns the members and accounts that the user may see. It is nil if the user may see them all.
func (c *call) scope() *scope.Scope {
	if c.Role != operator.Member {
		return nil
	}
	return c.directory.Of(c.market(), c.Member)
}
