package httpapi

import (
	"bytes"
	"io"
	"maps"
	"net/http"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

const (
	// A response of up to smallResponseBytes is not counted in the budget, since the limit on connections bounds those.
	smallResponseBytes  = 64 << 10
	responseBudgetBytes = 128 << 20
)

// admit runs a request within the bounds on the memory of all requests together. It has three stages:
//
//  1. While its body arrives, it holds the body's size in one budget.
//  2. While it is decoded, handled and encoded, which takes many times that memory, it holds a slot in its class.
//  3. While its response leaves, it holds the response's size in another budget.
//
// So a client that is slow to send or to read holds no slot.
func (s *Server) admit(r route, ctx huma.Context, next func(huma.Context)) error {
	request, w := humago.Unwrap(ctx)
	body, releaseBody, err := s.readBody(w, request, ctx.Operation().RequestBody)
	if err != nil {
		return err
	}
	releaseBody = sync.OnceFunc(releaseBody)
	defer releaseBody()
	if err := checkJSONCounts(body, ctx.Operation().RequestBody); err != nil {
		return err
	}

	releaseSlot, err := s.slots.acquire(ctx.Context(), r.classFor(body))
	if err != nil {
		return err
	}
	releaseSlot = sync.OnceFunc(releaseSlot)
	defer releaseSlot()
	buffered := request.WithContext(ctx.Context())
	buffered.Body = io.NopCloser(bytes.NewReader(body))
	response := &bufferedResponse{header: http.Header{}, status: http.StatusOK}
	next(humago.NewContext(ctx.Operation(), buffered, response))

	if response.Len() > smallResponseBytes {
		releaseResponse, err := s.responses.acquire(ctx.Context(), response.Len(), 0)
		if err != nil && r.changesState() {
			response.sendTo(w) // The change is made and cannot be refused, so the request keeps its slot meanwhile.
			return nil
		}
		if err != nil {
			return err
		}
		defer releaseResponse()
	}
	releaseBody()
	releaseSlot()
	response.sendTo(w)
	return nil
}

// classFor returns the class of a request to the route. A large body makes any request costly.
func (r route) classFor(body []byte) requestClass {
	switch {
	case isSmall(body):
		return r.class
	case r.changesState():
		return largeChanges
	}
	return calculations
}

// bufferedResponse is an http.ResponseWriter that keeps the response in memory.
type bufferedResponse struct {
	header http.Header
	status int
	bytes.Buffer
}

func (b *bufferedResponse) Header() http.Header    { return b.header }
func (b *bufferedResponse) WriteHeader(status int) { b.status = status }

func (b *bufferedResponse) sendTo(w http.ResponseWriter) {
	maps.Copy(w.Header(), b.header)
	w.WriteHeader(b.status)
	_, _ = b.WriteTo(w) // it fails only if the client has gone
}
