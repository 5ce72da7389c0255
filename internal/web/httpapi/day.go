package httpapi

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/internal/web/view"
)

func (c *call) previewClose(*nothing) (api.Close, error) { return c.Desk.PreviewClose(c.Identity) }

func (c *call) closeDay(in *struct{ Body *api.CloseRequest }) (api.Close, error) {
	return c.Desk.Close(c.Identity, *cmp.Or(in.Body, new(api.CloseRequest)))
}

func (c *call) closes(in *struct{ Paging }) (api.Closes, error) {
	page, err := c.Desk.Closes(in.Cursor, in.Limit)
	own := c.scope(c.Monitor.Market())
	for i := range page.Closes {
		redact.Close(own, &page.Closes[i])
	}
	return page, err
}

// ByDate is a closed day.
type ByDate struct {
	Date api.Date `path:"date" doc:"A closed day, or preview for the latest preview of today's close. A report can also be of today or, for fees, of a month such as 2019-01"`
}

// visible hides a preview from members: it is not what they owe.
func (c *call) visible(date api.Date) error {
	if date == api.Preview && c.Role == operator.Member {
		return notFound("closed day", date)
	}
	return nil
}

func (c *call) closed(in *ByDate) (api.Close, error) {
	summary, err := c.Desk.Closed(in.Date)
	redact.Close(c.scope(c.Monitor.Market()), &summary)
	return summary, cmp.Or(c.visible(in.Date), err)
}

type reportQuery struct {
	ByDate
	File       string `path:"file" example:"settlement.csv" doc:"settlement, payments, payers, margin, limits, positions, deliveries, prices, events, baskets, notices, pairs, transfers, stress, stress_accounts, fund, contributions, capital, fees or fee_totals; then .csv or .json"`
	Search     string `query:"q" maxLength:"256" doc:"Part of a row's first two cells, in any case"`
	Depository string `query:"depository" enum:"DCV,DECEVAL,CUD" doc:"Of transfers, only those through this one"`
	Limit      int    `query:"limit" minimum:"0" doc:"The most rows to give; all by default"`
}

func (q *reportQuery) isLiveStress() bool {
	name, _, _ := strings.Cut(q.File, ".")
	return q.Date == api.Today && dayend.Report(name).IsStress()
}

// maxReports bounds the reports that are being read, each of which holds its rows or their compressed text.
const maxReports = 16

var reportTypes = map[string]string{"csv": "text/csv; charset=utf-8", "json": "application/json"}

func serveReports(r route) {
	r.operation.Responses = map[string]*huma.Response{
		"200": {Description: "OK", Content: map[string]*huma.MediaType{"text/csv": {}, "application/json": {}}},
	}
	operation := r.guarded()
	operation.Middlewares = append(operation.Middlewares, func(ctx huma.Context, next func(huma.Context)) {
		release, err := r.server.reports.take(ctx.Context(), visitorOf(ctx.Context()).Name, 1, maxClassWait)
		if err != nil {
			_, w := humago.Unwrap(ctx)
			writeProblem(w, http.StatusTooManyRequests, err.Error())
			return
		}
		defer release()
		next(ctx)
	})
	huma.Register(r.api, operation, func(ctx context.Context, in *reportQuery) (*huma.StreamResponse, error) {
		class := searches
		if in.isLiveStress() {
			class = calculations
		}
		leave, err := r.server.classes.enter(ctx, class)
		if err != nil {
			return nil, asProblem(err)
		}
		defer leave()
		answer, err := r.server.newCall(ctx).report(in)
		return answer, asProblem(err)
	})
}

// report streams its rows, so that a large one takes little memory.
func (c *call) report(in *reportQuery) (*huma.StreamResponse, error) {
	name, format, _ := strings.Cut(in.File, ".")
	columns, own := dayend.Report(name).Columns(), c.scope(c.Monitor.Market())
	switch {
	case columns == nil || reportTypes[format] == "":
		return nil, notFound("report", in.File)
	case in.Depository != "" && dayend.Report(name) != dayend.Transfers:
		return nil, api.Refuse(http.StatusBadRequest, "only the report transfers has a depository")
	case own != nil && !redact.Divides(columns[0].Name):
		return nil, api.Refuse(http.StatusForbidden, "the report %s is about all members together", name)
	case own != nil && in.isLiveStress():
		return nil, api.Refuse(http.StatusForbidden,
			"a member is given the stress of each close, and not that of the live book")
	}
	rows, err := c.Desk.Report(in.Date, dayend.Report(name))
	if err = cmp.Or(c.visible(in.Date), err); err != nil {
		return nil, err
	}
	matches := containing(in.Search)
	wanted := func(yield func([]string) bool) {
		count := 0
		for row := range rows {
			if !redact.Row(own, columns[0].Name, row) || !matches(row[:2]...) ||
				in.Depository != "" && row[1] != in.Depository {
				continue
			} else if count++; !yield(row) || count == in.Limit || c.ctx.Err() != nil {
				return
			}
		}
	}
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		ctx.SetHeader("Content-Type", reportTypes[format])
		_, w := humago.Unwrap(ctx)
		_ = view.Stream(patientWriter{w}, view.Format(format), columns, wanted) // the reader has gone
	}}, nil
}

// patientWriter gives an answer as long as it needs, provided that it keeps being read.
type patientWriter struct{ w http.ResponseWriter }

func (p patientWriter) Write(chunk []byte) (int, error) {
	_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(writeTimeout))
	return p.w.Write(chunk)
}

func (c *call) payments(*nothing) (api.Payments, error) {
	latest := c.Monitor.Latest()
	return present.Payments(redact.Status(c.scope(latest.Market), latest).Payments), nil
}
