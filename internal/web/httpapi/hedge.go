package httpapi

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/clearing/hedge"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
)

// maxHistoryCells is more than a request can have of real prices, as text or in workbooks.
const maxHistoryCells = 1_500_000

func (c *call) hedgeRatios(in *struct {
	Notation
	Body api.HedgeRequest
}) (out api.HedgeRatios, err error) {
	request, err := hedgeRequest(&in.Body)
	if err != nil {
		return out, unprocessable(err)
	}
	request.Options, out.Warnings = in.options(), []string{}
	request.Options.MaxCells = maxHistoryCells
	ratios, err := request.Estimate(c.Monitor.Market(), func(text string) {
		out.Warnings = append(out.Warnings, text)
	})
	if err != nil {
		return out, unprocessable(err)
	}
	for _, r := range ratios {
		out.Ratios = append(out.Ratios, api.HedgeRatio{
			Priority: r.Priority, GroupA: r.GroupA, GroupB: r.GroupB, CreditPct: api.Decimal(r.CreditPct.String()),
			DeltaA: api.Decimal(table.Disambiguated(r.DeltaA.String())),
			DeltaB: api.Decimal(table.Disambiguated(r.DeltaB.String())),
			Share:  r.Share, Days: r.Days, From: api.Date(r.From.String()), To: api.Date(r.To.String()),
			Beta: api.Decimal(r.Beta.StringFixed(6)), MeanPriceRatio: api.Decimal(r.MeanPriceRatio.StringFixed(6)),
		})
	}
	return out, nil
}

func hedgeRequest(in *api.HedgeRequest) (r hedge.Request, err error) {
	r = hedge.Request{Index: cmp.Or(in.Index, hedge.DefaultIndex), Since: map[market.Symbol]market.Date{}}
	r.Open = func(name string) (io.ReadCloser, error) {
		if at := slices.Index(r.Sources, name); at >= 0 {
			return io.NopCloser(io.MultiReader(strings.NewReader(in.Files[at].Text),
				bytes.NewReader(in.Files[at].Data))), nil
		}
		return nil, fs.ErrNotExist
	}
	for _, f := range in.Files {
		if slices.Contains(r.Sources, f.Name) {
			return r, fmt.Errorf("two files are named %.80q", f.Name)
		} else if (f.Text == "") == (len(f.Data) == 0) {
			return r, fmt.Errorf("%.80q must have either text or data", f.Name)
		}
		r.Sources = append(r.Sources, f.Name)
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
