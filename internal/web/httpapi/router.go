package httpapi

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/console"
)

// route is one entry of the table in routes.go.
type route struct {
	pattern     string          // such as "GET /healthz"
	roles       []operator.Role // nil for a public route
	class       requestClass    // for a request with a small body
	register    registerFunc
	id, summary string
}

// registerFunc registers a handler with huma, the library that decodes requests and writes the OpenAPI document.
// serve, serveOrHold and stream each make one from a handler.
type registerFunc func(*Server, huma.API, huma.Operation)

// changesState reports whether the route may change anything. Those are the routes that a viewer may not use.
func (r route) changesState() bool { return !slices.Contains(r.roles, operator.Viewer) }

// By default huma would accept null for a list that needs at least one item.
func init() { huma.DefaultArrayNullable = false }

// newMux returns the handler of some routes, of their OpenAPI document and of the console.
func (s *Server) newMux(routes []route) *http.ServeMux {
	config := huma.DefaultConfig("riskgate", "1")
	config.OpenAPIPath = "/api/v1/openapi"
	config.DocsPath = ""                       // that page would load scripts from the internet
	config.SchemasPath = ""                    // the schemas are in the OpenAPI document
	config.CreateHooks = nil                   // they would add a $schema field to every response
	config.RejectUnknownQueryParameters = true // a misspelt filter or "preview" must not be ignored
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}

	mux := http.NewServeMux()
	humaAPI := humago.New(mux, config)
	for _, r := range routes {
		r.register(s, humaAPI, s.operation(r))
	}
	mux.Handle("GET /{$}", console.Handler())
	mux.Handle("GET /console/", console.Handler())
	return mux
}

// operation describes a route to huma. Unless the route is public, authorize runs before its handler.
func (s *Server) operation(r route) huma.Operation {
	method, path, _ := strings.Cut(r.pattern, " ")
	op := huma.Operation{Method: method, Path: path, OperationID: r.id, Summary: r.summary, MaxBodyBytes: maxBodyBytes}
	if r.roles == nil {
		return op
	}
	op.Security = []map[string][]string{{"token": {}}}
	op.Extensions = map[string]any{"x-roles": r.roles}
	op.Middlewares = huma.Middlewares{func(ctx huma.Context, next func(huma.Context)) {
		_, w := humago.Unwrap(ctx)
		writeProblem(w, s.authorize(r, ctx, next))
	}}
	return op
}

// authorize passes a request on to next, or returns its refusal. It checks the role before any of the body is read.
func (s *Server) authorize(r route, ctx huma.Context, next func(huma.Context)) error {
	switch role := userOf(ctx.Context()).Role; {
	case !slices.Contains(r.roles, role):
		return refuse(http.StatusForbidden, "this route is for the roles %v, and the token's is %q", r.roles, role)
	case r.changesState() && s.config.Node() != nil && !s.config.Ready():
		return refuse(http.StatusMisdirectedRequest, "only the leader takes commands, and %s", s.whyNotReady())
	case s.services.Load() == nil:
		return refuse(http.StatusServiceUnavailable, "the gateway is still restoring its book")
	case r.class == unmetered:
		next(ctx)
		return nil
	}
	return s.admit(r, ctx, next)
}

// response is the form in which huma takes a handler's result.
type response[T any] struct {
	Status int
	Body   T
}

// serve registers a handler that returns JSON. huma fills In from the request, by the tags of its fields.
func serve[In, Out any](handle func(*call, *In) (Out, error)) registerFunc {
	return func(s *Server, humaAPI huma.API, op huma.Operation) {
		huma.Register(humaAPI, op, func(ctx context.Context, in *In) (*response[Out], error) {
			c := s.newCall(ctx)
			out, err := handle(c, in)
			return &response[Out]{c.responseStatus, out}, asProblem(err)
		})
	}
}

// serveOrHold is serve for a POST that may be held for somebody else's approval. It documents the status 202.
func serveOrHold[In, Out any](handle func(*call, *In) (Out, error)) registerFunc {
	return func(s *Server, humaAPI huma.API, op huma.Operation) {
		serve(handle)(s, humaAPI, op)
		responses := humaAPI.OpenAPI().Paths[op.Path].Post.Responses
		responses["202"] = &huma.Response{
			Description: "It waits for a second officer, or for the other member", Content: responses["200"].Content,
		}
	}
}

// stream registers a handler that writes its own response. It may return an error only before it has written anything.
func stream[In any](handle func(*call, *In, http.ResponseWriter, *http.Request) error, types ...string) registerFunc {
	return func(s *Server, humaAPI huma.API, op huma.Operation) {
		content := map[string]*huma.MediaType{}
		for _, contentType := range types {
			content[contentType] = &huma.MediaType{}
		}
		op.Responses = map[string]*huma.Response{"200": {Description: "OK", Content: content}}
		huma.Register(humaAPI, op, func(ctx context.Context, in *In) (*huma.StreamResponse, error) {
			return &huma.StreamResponse{Body: func(exchange huma.Context) {
				request, w := humago.Unwrap(exchange)
				writeProblem(w, handle(s.newCall(ctx), in, w, request))
			}}, nil
		})
	}
}
