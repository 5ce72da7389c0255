package httpapi

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// ErrorModel is the body of every refusal. The OpenAPI document calls its schema by this name.
type ErrorModel struct {
	huma.ErrorModel
	api.Causes
}

const maxListedErrors = 20

// huma makes its own refusals with NewError, and takes their schema from what it returns.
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

var refusalStatuses = map[refusal.Kind]int{
	refusal.Invalid:   http.StatusUnprocessableEntity,
	refusal.NotFound:  http.StatusNotFound,
	refusal.Forbidden: http.StatusForbidden,
	refusal.Conflict:  http.StatusConflict,
	refusal.Busy:      http.StatusTooManyRequests,
}

func unprocessable(err error) error { return refusal.Invalid.Wrap(err) }

// asProblem takes any error but a refusal to mean that the gateway cannot answer now.
func asProblem(err error) error {
	if err == nil {
		return nil
	}
	status := cmp.Or(refusalStatuses[refusal.KindOf(err)], http.StatusServiceUnavailable)
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		status = problem.Status
	}
	problem := huma.NewError(status, err.Error()).(*ErrorModel)
	problem.Causes = causesOf(err)
	if status == http.StatusTooManyRequests {
		return huma.ErrorWithHeaders(problem, http.Header{"Retry-After": {"1"}})
	}
	return problem
}

func causesOf(err error) (c api.Causes) {
	problems, _ := errors.AsType[table.Problems](err)
	for _, p := range problems[:min(len(problems), table.MaxListed)] {
		c.Problems = append(c.Problems, api.TableProblem(p))
	}
	missing, _ := errors.AsType[dayend.MissingPrices](err)
	for _, p := range missing[:min(len(missing), table.MaxListed)] {
		c.MissingPrices = append(c.MissingPrices, api.MissingPrice(p))
	}
	c.Unlisted = max(0, len(problems)+len(missing)-table.MaxListed)
	return c
}
