package httpapi

import (
	"context"
	"net/http"
	"strconv"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
)

// call is one request. Each route is a method of it.
type call struct {
	*services
	visitor
	server       *Server
	ctx          context.Context
	answerStatus int
}

func (s *Server) newCall(ctx context.Context) *call {
	return &call{s.services.Load(), visitorOf(ctx), s, ctx, http.StatusOK}
}

// scope is what the caller may see of a market.
func (c *call) scope(m *market.Market) *scope.Scope {
	if c.Role != operator.Member {
		return nil
	}
	return c.directory.Of(m, c.Member)
}

type nothing = struct{}

// ByID is a path's id. Like the other parts of a request that routes share, it is exported for huma to see.
type ByID struct {
	ID string `path:"id"`
}

// Paging asks for a page of a list.
type Paging struct {
	Limit  int        `query:"limit" minimum:"1" maximum:"1000" default:"100"`
	Cursor api.Cursor `query:"cursor" pattern:"^[0-9]{1,20}$" doc:"The previous page's next"`
}

// position reads a cursor that is a place in a list.
func (p Paging) position() int {
	n, _ := strconv.ParseInt(string(p.Cursor), 10, 48) // none is 0, and one that is too large the largest
	return int(n)
}

func cursorAt(position int) api.Cursor { return api.Cursor(strconv.Itoa(position)) }

func notFound[T ~string](what string, id T) error {
	return api.Refuse(http.StatusNotFound, "there is no %s %.80q", what, id)
}
