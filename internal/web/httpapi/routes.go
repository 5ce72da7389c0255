package httpapi

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/console"
)

// Who may use a route. A member sees its own structure only, and never tries a trade: the answer would tell of its
// counterparty.
var (
	anyone         []operator.Role
	everyone       = operator.Roles
	watchers       = []operator.Role{operator.Viewer, operator.Officer, operator.Administrator, operator.Member}
	staff          = []operator.Role{operator.Viewer, operator.Officer, operator.Administrator}
	officers       = []operator.Role{operator.Officer, operator.Administrator}
	movers         = []operator.Role{operator.Member, operator.Officer, operator.Administrator}
	administrators = []operator.Role{operator.Administrator}
	pricers        = []operator.Role{operator.PriceFeed, operator.Officer, operator.Administrator}
)

// Otherwise null would pass for a list that needs at least one item.
func init() { huma.DefaultArrayNullable = false }

func (s *Server) routes() *http.ServeMux {
	mux := http.NewServeMux()
	config := huma.DefaultConfig("riskgate", "1")
	config.OpenAPIPath = "/api/v1/openapi"
	// The defaults serve a page that loads scripts from the internet, and add a $schema field to every answer.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	config.RejectUnknownQueryParameters = true // a misspelt filter or "preview" must not pass for none
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	r := router{humago.New(mux, config), s}

	serve(r.get("/healthz", "alive", "The process is alive", anyone), (*call).alive)
	serve(r.get("/readyz", "ready", "Venues can log on", anyone), (*call).ready)
	stream(r.get("/metrics", "metrics", "Prometheus metrics", staff), "text/plain", (*call).metrics)
	serve(r.get("/api/v1/me", "get-operator", "Whose token this is", everyone).in(unmetered), (*call).me)
	serve(r.get("/api/v1/status", "get-status", "Venues, latency, prices' age and what awaits an officer", watchers).
		in(unmetered), (*call).status)
	stream(r.get("/api/v1/events", "stream-events", "Server-sent events: status, limits and decisions", watchers).
		in(unmetered), "text/event-stream", (*call).events)

	serve(r.get("/api/v1/limits", "list-limits", "Every clearing member's limits", watchers), (*call).limits)
	serve(r.get("/api/v1/members/{id}", "get-member", "A member, its limits and its structure", watchers).
		in(searches), (*call).member)
	serve(r.get("/api/v1/members/{id}/history", "get-history", "The day's use of a member's limits", watchers).
		in(searches), (*call).history)
	serve(r.get("/api/v1/members/{id}/accounts", "list-accounts", "A member's accounts, the riskiest first", watchers).
		in(searches), (*call).accounts)
	serve(r.get("/api/v1/accounts/{id}", "get-account", "An account's margin, risk and positions", watchers),
		(*call).account)
	serve(r.get("/api/v1/accounts/{id}/margin", "get-margin", "An account's margin, step by step", watchers),
		(*call).margin)
	serve(r.get("/api/v1/decisions", "list-decisions", "The day's tape", watchers).in(searches), (*call).decisions)
	serve(r.get("/api/v1/decisions/{number}", "get-decision", "A decision and, for a rejection, why", watchers),
		(*call).decision)
	serve(r.post("/api/v1/what-if", "try-trade", "Try a trade, and book nothing", staff), (*call).tryTrade)
	serve(r.post("/api/v1/what-if/prices", "try-shock", "Try a price shock, and change nothing", staff).
		in(calculations), (*call).tryShock)

	serve(r.get("/api/v1/alerts", "list-alerts", "Alerts", watchers).in(searches), (*call).alerts)
	serve(r.post("/api/v1/alerts/{number}/acknowledge", "acknowledge-alert", "Acknowledge an alert", officers),
		(*call).acknowledge)

	serve(r.get("/api/v1/columns", "list-columns", "The columns of the market's tables", everyone), (*call).columns)
	serve(r.get("/api/v1/market/{table}", "get-table", "One of the market's tables, as it stands", staff).
		in(searches), (*call).table)
	serve(r.post("/api/v1/commands", "give-command", "Change the market", officers).mayWait(), (*call).submit)
	serve(r.get("/api/v1/commands", "list-commands", "Commands", staff).in(searches), (*call).commands)
	serve(r.get("/api/v1/commands/{id}", "get-command", "A command, with all its effects", staff).in(searches),
		(*call).command)
	serve(r.post("/api/v1/commands/{id}/approve", "approve-command", "Approve another officer's command", officers).
		in(reviews), (*call).approve)
	serve(r.post("/api/v1/commands/{id}/decline", "decline-command", "Decline a pending command", officers).
		in(reviews), (*call).decline)
	serve(r.post("/api/v1/prices", "set-prices",
		"Put rows of prices.csv in force; a blank cell leaves its value alone", pricers).mayWait(), (*call).prices)
	serve(r.post("/api/v1/prices/read", "read-prices",
		"Read a file of prices as the edits of a command, and change nothing", staff).in(calculations),
		(*call).readPrices)

	serve(r.post("/api/v1/moves", "move", "Allocate, transfer or give up a trade", movers).mayWait(), (*call).move)
	serve(r.get("/api/v1/moves", "list-moves", "Allocations, transfers and give-ups", watchers).in(searches),
		(*call).moves)
	serve(r.post("/api/v1/moves/{id}/accept", "accept-give-up", "Take a give-up into an account", movers).mayWait(),
		(*call).acceptGiveUp)
	serve(r.post("/api/v1/moves/{id}/decline", "decline-give-up", "Decline or withdraw a give-up", movers),
		(*call).declineGiveUp)

	serve(r.post("/api/v1/day/preview", "preview-close", "Work out the close, and change nothing", staff).
		in(calculations), (*call).previewClose)
	serve(r.post("/api/v1/day/close", "close-day", "Close the day at the last prices, and open the next", officers),
		(*call).closeDay)
	serve(r.get("/api/v1/reports", "list-closes", "The closed days", watchers).in(searches), (*call).closes)
	serve(r.get("/api/v1/reports/{date}", "get-close", "A closed day", watchers), (*call).closed)
	serveReports(r.get("/api/v1/reports/{date}/{file}", "get-report",
		"A report, such as a closed day's settlement.csv", watchers).in(unmetered))
	serve(r.get("/api/v1/payments", "list-payments", "What the clearing members owe", watchers), (*call).payments)
	serve(r.post("/api/v1/notices", "notify-delivery", "Say which deliverables a seller will deliver", movers),
		(*call).notify)
	serve(r.post("/api/v1/hedge-ratios", "estimate-hedge-ratios",
		"Estimate offsets between an index and its shares from a price history", staff).in(calculations),
		(*call).hedgeRatios)

	serve(r.get("/api/v1/cluster", "get-cluster", "The cluster's nodes, as this one sees them", staff), (*call).cluster)
	serve(r.post("/api/v1/cluster/hand-over", "hand-over", "Pass the lead to another node", administrators),
		(*call).handOver)
	serve(r.post("/api/v1/cluster/nodes/{id}/remove", "remove-node", "Take a node out of the cluster",
		administrators), (*call).removeNode)

	mux.Handle("GET /{$}", console.Handler())
	mux.Handle("GET /console/", console.Handler())
	return mux
}

type router struct {
	api    huma.API
	server *Server
}

type route struct {
	router
	operation huma.Operation
	roles     []operator.Role
	changes   bool // whether it may change anything
	class     requestClass
	accepts   bool // whether it may answer 202
}

func (r router) get(path, id, summary string, roles []operator.Role) route {
	return r.route(huma.Operation{Method: http.MethodGet, Path: path, OperationID: id, Summary: summary}, roles)
}

func (r router) post(path, id, summary string, roles []operator.Role) route {
	return r.route(huma.Operation{
		Method: http.MethodPost, Path: path, OperationID: id, Summary: summary, MaxBodyBytes: maxBodyBytes,
	}, roles)
}

func (r router) route(operation huma.Operation, roles []operator.Role) route {
	made := route{router: r, operation: operation, roles: roles}
	switch {
	case roles == nil:
		made.class = unmetered
	case slices.Contains(roles, operator.Viewer):
		made.class = lookups
	default:
		made.class = smallChanges
		made.changes = true
	}
	return made
}

// guarded returns the route's operation, with its checks in front.
func (r route) guarded() huma.Operation {
	operation := r.operation
	if r.roles == nil {
		return operation
	}
	operation.Security = []map[string][]string{{"token": {}}}
	operation.Extensions = map[string]any{"x-roles": r.roles}
	operation.Middlewares = huma.Middlewares{func(ctx huma.Context, next func(huma.Context)) {
		if problem, refused := errors.AsType[*api.Problem](r.check(ctx, next)); refused {
			_, w := humago.Unwrap(ctx)
			writeProblem(w, problem.Status, problem.Detail)
		}
	}}
	return operation
}

// check passes a request on, or returns its refusal. It checks the role before anything of the request is read.
func (r route) check(ctx huma.Context, next func(huma.Context)) error {
	switch role := visitorOf(ctx.Context()).Role; {
	case !slices.Contains(r.roles, role):
		return api.Refuse(http.StatusForbidden, "this route is for the roles %v, and the token's is %q", r.roles, role)
	case r.changes && r.server.config.Node() != nil && !r.server.config.Ready():
		return api.Refuse(http.StatusMisdirectedRequest, "only the leader takes commands, and %s",
			r.server.notLeading())
	case r.server.services.Load() == nil:
		return api.Refuse(http.StatusServiceUnavailable, "the gateway is still restoring its book")
	case r.class == unmetered:
		next(ctx)
		return nil
	}
	return r.admit(ctx, next)
}

func (r route) in(class requestClass) route {
	r.class = class
	return r
}

func (r route) mayWait() route {
	r.accepts = true
	return r
}

type answer[T any] struct {
	Status int
	Body   T
}

func serve[In, Out any](r route, handle func(*call, *In) (Out, error)) {
	huma.Register(r.api, r.guarded(), func(ctx context.Context, in *In) (*answer[Out], error) {
		c := r.server.newCall(ctx)
		out, err := handle(c, in)
		return &answer[Out]{c.answerStatus, out}, asProblem(err)
	})
	if r.accepts {
		responses := r.api.OpenAPI().Paths[r.operation.Path].Post.Responses
		responses[strconv.Itoa(http.StatusAccepted)] = &huma.Response{
			Description: "It waits for a second officer, or for the other member", Content: responses["200"].Content,
		}
	}
}

// stream serves what is not JSON.
func stream(r route, contentType string, handle func(*call, http.ResponseWriter, *http.Request)) {
	r.operation.Responses = map[string]*huma.Response{
		"200": {Description: "OK", Content: map[string]*huma.MediaType{contentType: {}}},
	}
	huma.Register(r.api, r.guarded(), func(ctx context.Context, _ *struct{}) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: func(hc huma.Context) {
			request, w := humago.Unwrap(hc)
			handle(r.server.newCall(ctx), w, request)
		}}, nil
	})
}
