package httpapi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/market"
)

func routes(g Gateway) http.Handler {
	mux := http.NewServeMux()
	config := huma.DefaultConfig("riskgate", "1")
	config.OpenAPIPath = "/api/v1/openapi"
	// The defaults serve a page that loads scripts from the internet, and add a $schema field to every answer.
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	api := humago.New(mux, config)

	h := handlers{g}
	get(api, "/healthz", "alive", "The process is alive", h.alive)
	get(api, "/readyz", "ready", "Venues can log on", h.ready)
	get(api, "/api/v1/limits", "list-limits", "Every clearing member's limits", h.limits)
	get(api, "/api/v1/accounts/{id}", "get-account", "An account's margin, risk and positions", h.account)
	huma.Register(api, huma.Operation{
		Method: http.MethodPost, Path: "/api/v1/prices", OperationID: "set-prices", Security: needsToken, MaxBodyBytes: maxBodyBytes,
		Summary: "Put new prices in force", Description: "Takes rows of prices.csv. A blank cell leaves its value alone.",
	}, h.prices)
	return mux
}

var needsToken = []map[string][]string{{"token": {}}}

type answer[T any] struct{ Body T }

func get[In, Out any](api huma.API, path, id, summary string, handle func(*In) (Out, error)) {
	operation := huma.Operation{Method: http.MethodGet, Path: path, OperationID: id, Summary: summary}
	if !isPublic(path) {
		operation.Security = needsToken
	}
	huma.Register(api, operation, func(_ context.Context, in *In) (*answer[Out], error) {
		out, err := handle(in)
		return &answer[Out]{out}, err
	})
}

type handlers struct{ gateway Gateway }

type health struct {
	Status string `json:"status"`
}

func (handlers) alive(*struct{}) (health, error) { return health{"ok"}, nil }

func (h handlers) ready(*struct{}) (health, error) {
	if !h.gateway.Ready() {
		return health{}, huma.Error503ServiceUnavailable("venues cannot log on now")
	}
	return health{"ok"}, nil
}

type limitList struct {
	Limits []limit `json:"limits" nullable:"false"`
}

type limit struct {
	Member     string `json:"member"`
	Limit      string `json:"limit" enum:"LRI,LMC,LOLE"`
	Underlying string `json:"underlying" doc:"Empty except for the LOLE"`
	Size       string `json:"size" doc:"Pesos; for the LOLE, units of the underlying"`
	Used       string `json:"used"`
}

func (h handlers) limits(*struct{}) (limitList, error) {
	usages, err := h.gateway.Limits()
	if err != nil {
		return limitList{}, huma.Error503ServiceUnavailable(err.Error())
	}
	list := limitList{Limits: make([]limit, len(usages))}
	for i, u := range usages {
		list.Limits[i] = limit{string(u.Member), string(u.Limit), string(u.Underlying), u.Size.StringFixed(2), u.Used.StringFixed(2)}
	}
	return list, nil
}

type accountPath struct {
	ID string `path:"id"`
}

type account struct {
	Account   string     `json:"account"`
	Margin    string     `json:"margin" doc:"Pesos"`
	Risk      string     `json:"risk" doc:"Pesos used of the clearing member's LRI"`
	Positions []position `json:"positions" nullable:"false"`
}

type position struct {
	Symbol   string `json:"symbol"`
	Expiry   string `json:"expiry" doc:"A forward's maturity or a repo's end date; otherwise empty"`
	Quantity string `json:"quantity" doc:"Net; long is positive, and a repo has the sign of its return leg"`
}

func (h handlers) account(path *accountPath) (account, error) {
	a, found, err := h.gateway.Account(market.AccountID(path.ID))
	if err != nil {
		return account{}, huma.Error503ServiceUnavailable(err.Error())
	} else if !found {
		return account{}, huma.Error404NotFound(fmt.Sprintf("there is no account %.80q", path.ID))
	}
	out := account{Account: string(a.ID), Margin: a.Margin.String(), Risk: a.Risk.String(), Positions: make([]position, len(a.Positions))}
	for i, p := range a.Positions {
		out.Positions[i] = position{string(p.Symbol), p.Expiry.String(), strconv.FormatInt(int64(p.Quantity), 10)}
	}
	return out, nil
}

type priceRows struct {
	RawBody []byte `contentType:"text/csv"`
}

type priceCount struct {
	Updated int `json:"updated" doc:"How many rows are now in force"`
}

func (h handlers) prices(ctx context.Context, in *priceRows) (*answer[priceCount], error) {
	quotes, err := market.ReadQuotes(bytes.NewReader(in.RawBody))
	if err != nil {
		return nil, huma.Error422UnprocessableEntity(err.Error())
	}
	err = h.gateway.Reprice(operatorOf(ctx), quotes)
	if _, refused := errors.AsType[sequencer.RefusedError](err); refused {
		return nil, huma.Error422UnprocessableEntity(err.Error())
	} else if err != nil {
		return nil, huma.Error503ServiceUnavailable(err.Error())
	}
	return &answer[priceCount]{priceCount{len(quotes)}}, nil
}
