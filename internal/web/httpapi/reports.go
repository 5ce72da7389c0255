package httpapi

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/redact"
	"github.com/riskgate/riskgate/internal/web/view"
)

// maxReports bounds the reports that are being downloaded, each of which holds its rows or their compressed text.
const maxReports = 16

var reportContentTypes = map[string]string{"csv": "text/csv; charset=utf-8", "json": "application/json"}

type reportQuery struct {
	ByDate
	File       string `path:"file" example:"settlement.csv" doc:"settlement, payments, payers, margin, limits, positions, deliveries, prices, events, baskets, notices, pairs, transfers, stress, stress_accounts, fund, contributions, capital, fees or fee_totals; then .csv or .json"`
	Search     string `query:"q" maxLength:"256" doc:"Part of a row's first two cells, in any case"`
	Depository string `query:"depository" enum:"DCV,DECEVAL,CUD" doc:"Of transfers, only those through this one"`
	Limit      int    `query:"limit" minimum:"0" doc:"The most rows to give; all by default"`
}

// getReport streams the rows of a report, so that a large one takes little memory.
func getReport(c *call, in *reportQuery, w http.ResponseWriter, _ *http.Request) error {
	release, err := c.server.reports.acquire(c.ctx, 1, maxClassWait)
	if err != nil {
		return err
	}
	defer release()

	name, format, _ := strings.Cut(in.File, ".")
	report := dayend.Report(name)
	header := report.Empty().Header
	if header == nil || reportContentTypes[format] == "" {
		return notFound("report", in.File)
	}
	rows, err := c.openReport(report, in)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", reportContentTypes[format])
	if err := view.Stream(deadlineExtender{w}, view.Format(format), header, rows); err != nil {
		c.server.config.Log.Warn().Err(err).Str("date", string(in.Date)).Str("report", name).
			Msg("a report was cut short")
		// It is too late to change the status. Breaking the connection tells the client that rows are missing.
		panic(http.ErrAbortHandler)
	}
	return nil
}

// openReport returns the rows of a report that the user may see and that the query selects. It holds a slot of a
// request class while the desk loads or computes the report, but not while the rows are read.
func (c *call) openReport(report dayend.Report, in *reportQuery) (tabular.Rows, error) {
	table := report.Empty()
	isVisible := redact.RowFilter(c.scope(), table)
	isLiveStress := in.Date == desk.Today && report.IsStress()
	switch {
	case in.Depository != "" && report != dayend.Transfers:
		return nil, refuse(http.StatusBadRequest, "only the report transfers has a depository")
	case isVisible == nil:
		return nil, refuse(http.StatusForbidden, "the report %s is about all members together", report)
	case isLiveStress && c.scope() != nil:
		return nil, refuse(http.StatusForbidden,
			"a member is given the stress of each close, and not that of the live book")
	}

	class := searches
	if isLiveStress {
		class = calculations
	}
	release, err := c.server.slots.acquire(c.ctx, class)
	if err != nil {
		return nil, err
	}
	defer release()
	rows, err := c.Desk.Report(in.Date, report)
	if err := cmp.Or(c.checkPeriod(in.Date), err); err != nil {
		return nil, err
	}

	matches := searchFor(in.Search)
	depository := table.Header.Index("depository")
	return func(yield func([]string, error) bool) {
		count := 0
		for row, err := range rows {
			if err := cmp.Or(err, c.ctx.Err()); err != nil {
				yield(nil, err)
				return
			}
			// isVisible comes before the search, because it blanks cells that the search must not find.
			inDepository := in.Depository == "" || row[depository] == in.Depository
			if !isVisible(row) || !matches(row[:2]...) || !inDepository {
				continue
			}
			count++
			if !yield(row, nil) || count == in.Limit {
				return
			}
		}
	}, nil
}

// deadlineExtender renews the write deadline at each write, so a download may take any time while it is being read.
type deadlineExtender struct{ w http.ResponseWriter }

func (d deadlineExtender) Write(chunk []byte) (int, error) {
	_ = http.NewResponseController(d.w).SetWriteDeadline(time.Now().Add(writeTimeout))
	return d.w.Write(chunk)
}
