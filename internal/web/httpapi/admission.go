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
	// An answer of up to smallAnswerBytes needs no room in the budget, since the limit on connections bounds them.
	smallAnswerBytes  = 64 << 10
	answerBudgetBytes = 128 << 20
)

// admit bounds the memory of all requests together. While a request arrives it holds its own bytes, in one budget.
// While it is decoded, handled and encoded, which takes many times that, it holds a place in its class. While its
// answer leaves it holds the answer's bytes, in another budget. So a client that is slow to send or to read holds no
// place.
func (r route) admit(ctx huma.Context, next func(huma.Context)) error {
	request, w := humago.Unwrap(ctx)
	body, releaseBody, err := r.server.receive(w, request, ctx.Operation().RequestBody)
	if err != nil {
		return err
	}
	leaveClass, err := r.server.classes.enter(request.Context(), r.classOf(body))
	if err != nil {
		releaseBody()
		return err
	}
	leave := sync.OnceFunc(func() {
		releaseBody()
		leaveClass()
	})
	defer leave()

	received := request.WithContext(request.Context())
	received.Body = io.NopCloser(bytes.NewReader(body))
	answer := &bufferedAnswer{header: http.Header{}, status: http.StatusOK}
	next(humago.NewContext(ctx.Operation(), received, answer))

	if size := answer.body.Len(); size > smallAnswerBytes {
		releaseAnswer, err := r.server.answers.take(request.Context(), visitorOf(request.Context()).Name, size, 0)
		if err != nil && r.changes {
			answer.sendTo(w) // it has been carried out and cannot be refused, so it keeps its place meanwhile
			return nil
		}
		if err != nil {
			return err
		}
		defer releaseAnswer()
	}
	leave()
	answer.sendTo(w)
	return nil
}

func (r route) classOf(body []byte) requestClass {
	switch {
	case isSmall(body):
		return r.class
	case r.changes:
		return largeChanges
	}
	return calculations
}

// bufferedAnswer is an http.ResponseWriter that keeps what it is given.
type bufferedAnswer struct {
	header http.Header
	status int
	body   bytes.Buffer
}

func (a *bufferedAnswer) Header() http.Header         { return a.header }
func (a *bufferedAnswer) WriteHeader(status int)      { a.status = status }
func (a *bufferedAnswer) Write(p []byte) (int, error) { return a.body.Write(p) }

func (a *bufferedAnswer) sendTo(w http.ResponseWriter) {
	maps.Copy(w.Header(), a.header)
	w.WriteHeader(a.status)
	_, _ = a.body.WriteTo(w) // it fails only if the client has gone
}
