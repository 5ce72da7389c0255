package httpapi

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

// maxHistoryCells bounds the cells of the uploaded price histories. Real prices would exceed maxBodyBytes first.
const maxHistoryCells = 1_500_000

// estimateHedgeRatios estimates the offsets between an index and its shares from uploaded price histories.
func estimateHedgeRatios(c *call, in *struct {
	Notation
	Body api.HedgeRequest
}) (out api.HedgeRatios, err error) {
	request, err := hedgeRequest(&in.Body)
	if err != nil {
		return out, unprocessable(err)
	}
	request.Options = in.options()
	request.Options.MaxCells = maxHistoryCells
	out.Warnings = []string{}
	ratios, err := request.Estimate(c.market(), func(text string) { out.Warnings = append(out.Warnings, text) })
	out.Ratios = present.Each(ratios, present.HedgeRatio)
	return out, unprocessable(err)
}

// hedgeRequest converts a request's body. The result opens the uploaded files from memory.
func hedgeRequest(in *api.HedgeRequest) (r hedge.Request, err error) {
	r = hedge.Request{Index: cmp.Or(in.Index, hedge.DefaultIndex), Since: map[market.Symbol]market.Date{}}
	files := map[string]string{}
	for _, f := range in.Files {
		if files[f.Name] != "" {
			return r, fmt.Errorf("two files are named %.80q", f.Name)
		}
		if (f.Text == "") == (len(f.Data) == 0) {
			return r, fmt.Errorf("%.80q must have either text or data", f.Name)
		}
		files[f.Name] = cmp.Or(f.Text, string(f.Data))
		r.Sources = append(r.Sources, f.Name)
	}
	r.Open = func(name string) (io.ReadCloser, error) {
		if files[name] == "" {
			return nil, fs.ErrNotExist
		}
		return io.NopCloser(strings.NewReader(files[name])), nil
	}
	for share, day := range in.Since {
		if r.Since[share], err = market.ParseDate(string(day)); err != nil {
			return r, fmt.Errorf("since: %w", err)
		}
	}
	if in.Until != "" {
		r.Until, err = market.ParseDate(string(in.Until))
	}
	return r, err
}
