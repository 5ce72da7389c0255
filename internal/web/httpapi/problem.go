package httpapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// ErrorModel is the body of every refusal, a "problem" in the sense of RFC 9457. Its name is that of its schema in the
// OpenAPI document.
type ErrorModel struct {
	huma.ErrorModel
	api.Causes
}

// GetHeaders returns the headers that go with the problem's status. It implements huma.HeadersError.
func (e *ErrorModel) GetHeaders() http.Header {
	switch e.Status {
	case http.StatusTooManyRequests:
		return http.Header{"Retry-After": {"1"}}
	case http.StatusUnauthorized:
		return http.Header{"Www-Authenticate": {"Bearer"}}
	}
	return nil
}

// maxListedErrors bounds the validation errors that one refusal lists.
const maxListedErrors = 20

// huma makes its own refusals with NewError, and takes their schema from the type that NewError returns.
func init() {
	plain := huma.NewError
	huma.NewError = func(status int, detail string, errs ...error) huma.StatusError {
		model := plain(status, detail, errs[:min(len(errs), maxListedErrors)]...).(*huma.ErrorModel)
		// Each unknown field would come back with the whole object that it is in, so a megabyte of them would be
		// answered with a hundred gigabytes.
		for _, e := range model.Errors {
			e.Value = nil
		}
		return &ErrorModel{ErrorModel: *model}
	}
}

// refuse returns a refusal with an HTTP status.
func refuse(status int, format string, args ...any) error {
	return huma.NewError(status, fmt.Sprintf(format, args...))
}

func notFound[T ~string](what string, id T) error {
	return refuse(http.StatusNotFound, "there is no %s %.80q", what, id)
}

// unprocessable marks err as a fault in the request's content. It returns nil if err is nil.
func unprocessable(err error) error { return refusal.Invalid.Wrap(err) }

var refusalStatuses = map[refusal.Kind]int{
	refusal.Invalid:   http.StatusUnprocessableEntity,
	refusal.NotFound:  http.StatusNotFound,
	refusal.Forbidden: http.StatusForbidden,
	refusal.Conflict:  http.StatusConflict,
	refusal.Busy:      http.StatusTooManyRequests,
}

// asProblem converts a handler's error to an *ErrorModel, unless it is nil. An error that is not a refusal means that
// the gateway cannot answer now.
func asProblem(err error) error {
	if _, ok := errors.AsType[*ErrorModel](err); ok || err == nil {
		return err
	}
	status := cmp.Or(refusalStatuses[refusal.KindOf(err)], http.StatusServiceUnavailable)
	problem := huma.NewError(status, err.Error()).(*ErrorModel)
	problem.Causes = present.Causes(err)
	return problem
}

// writeProblem writes err as the response, where huma would not. It does nothing if err is nil.
func writeProblem(w http.ResponseWriter, err error) {
	if problem, ok := errors.AsType[*ErrorModel](asProblem(err)); ok {
		maps.Copy(w.Header(), problem.GetHeaders())
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(problem.Status)
		_ = json.NewEncoder(w).Encode(problem) // it fails only if the client has gone
	}
}
