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
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/internal/web/view"
)

// summary returns what the caller may see of a close.
func (c *call) summary(day desk.ClosedDay) api.Close {
	summary := present.Close(day)
	redact.Close(c.scope(c.Monitor.Market()), &summary)
	return summary
}

func (c *call) previewClose(*nothing) (api.Close, error) {
	day, err := c.Desk.PreviewClose(c.Identity)
	return c.summary(day), err
}

func (c *call) closeDay(in *struct{ Body *api.CloseRequest }) (api.Close, error) {
	request := cmp.Or(in.Body, new(api.CloseRequest))
	day, err := c.Desk.Close(c.Identity, desk.Period(request.Date), request.Reason)
	return c.summary(day), err
}

func (c *call) closes(in *struct{ Paging }) (api.Closes, error) {
	days, next, err := c.Desk.Closes(in.Cursor, in.Limit)
	page := api.Closes{Closes: []api.Close{}, Next: next}
	for _, day := range days {
		page.Closes = append(page.Closes, c.summary(day))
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
	day, err := c.Desk.Closed(desk.Period(in.Date))
	return c.summary(day), cmp.Or(c.visible(in.Date), err)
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
	report := dayend.Report(name)
	table := report.Empty()
	own := c.scope(c.Monitor.Market())
	isOwn := redact.RowFilter(own, table)
	switch {
	case table.Header == nil || reportTypes[format] == "":
		return nil, notFound("report", in.File)
	case in.Depository != "" && report != dayend.Transfers:
		return nil, api.Refuse(http.StatusBadRequest, "only the report transfers has a depository")
	case isOwn == nil:
		return nil, api.Refuse(http.StatusForbidden, "the report %s is about all members together", name)
	case own != nil && in.isLiveStress():
		return nil, api.Refuse(http.StatusForbidden,
			"a member is given the stress of each close, and not that of the live book")
	}
	rows, err := c.Desk.Report(desk.Period(in.Date), report)
	if err = cmp.Or(c.visible(in.Date), err); err != nil {
		return nil, err
	}
	matches := containing(in.Search)
	depository := table.Header.Index("depository")
	wanted := func(yield func([]string, error) bool) {
		count := 0
		for row, err := range rows {
			if err := cmp.Or(err, c.ctx.Err()); err != nil {
				yield(nil, err)
				return
			}
			if !isOwn(row) || !matches(row[:2]...) || in.Depository != "" && row[depository] != in.Depository {
				continue
			}
			count++
			if !yield(row, nil) || count == in.Limit {
				return
			}
		}
	}
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		ctx.SetHeader("Content-Type", reportTypes[format])
		_, w := humago.Unwrap(ctx)
		if err := view.Stream(patientWriter{w}, view.Format(format), table.Header, wanted); err != nil {
			c.server.config.Log.Warn().Err(err).Str("date", string(in.Date)).Str("report", name).
				Msg("a report was cut short")
			// It is too late to change the status. Breaking the connection tells the client that rows are missing.
			panic(http.ErrAbortHandler)
		}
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
