package present

import (
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/web/api"
)

// Close returns the summary of a closed day.
func Close(c desk.ClosedDay) api.Close {
	return api.Close{
		Date: date(c.Date), Next: date(c.Next), Operator: c.Operator, Time: c.Time, Reason: c.Reason,
		Reports:  each(c.Reports, func(r desk.ReportSize) api.ReportSize { return api.ReportSize(r) }),
		Collects: Fixed(c.Collects), Pays: Fixed(c.Pays), ToPost: Fixed(c.ToPost), StalePrices: c.StalePrices,
	}
}
