package desk

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// ClosedDay is the summary of a day that has closed, or of a preview of its close. It is stored as JSON.
type ClosedDay struct {
	Date     collection.Date `json:"date"`
	Next     collection.Date `json:"next"` // the business day that opens
	Operator operator.Name   `json:"operator"`
	Time     time.Time       `json:"time"`
	Reason   string          `json:"reason"`
	Reports  []ReportSize    `json:"reports"`

	Collects    decimal.Decimal `json:"collects"` // what the clearing house is owed, after netting
	Pays        decimal.Decimal `json:"pays"`     // what the clearing house owes
	ToPost      decimal.Decimal `json:"to_post"`  // the margin that is not covered at the open
	StalePrices int             `json:"stale_prices"`
}

// ReportSize counts the rows of one of a close's reports.
type ReportSize struct {
	Report string `json:"report"`
	Rows   int    `json:"rows"`
}

// closes stores each closed day's summary and reports, and holds the latest preview in memory.
type closes struct {
	summaries collection.Collection[ClosedDay]    // by the date's number
	reports   collection.Collection[storedReport] // by date and name
	preview   atomic.Pointer[packedClose]
}

// packedClose is the result of a close, in the form in which it is stored.
type packedClose struct {
	summary ClosedDay
	reports map[dayend.Report]storedReport
}

func summaryKey(date market.Date) string { return collection.Number(int64(date)) }

func reportKey(day Period, r dayend.Report) string { return string(day) + "/" + string(r) }

// PreviewClose computes the close on a copy of the book, while trades go on. It changes nothing.
func (d *Desk) PreviewClose(who operator.Identity) (ClosedDay, error) {
	var result *dayend.Result
	var refused error
	err := d.Sequencer.ReadShared(func(view riskcore.SharedView) { result, refused = dayend.Close(view.Copy()) })
	if err := cmp.Or(err, refusal.Invalid.Wrap(refused)); err != nil {
		return ClosedDay{}, err
	}
	packed := d.pack(result, who, "")
	d.closes.preview.Store(packed)
	return packed.summary, nil
}

// preview returns this node's latest preview, unless its day has closed since, here or on a cluster's leader.
func (d *Desk) preview() (*packedClose, error) {
	c := d.closes.preview.Load()
	m, err := d.Sequencer.Market()
	if err != nil {
		return nil, err
	}
	if c == nil || market.Date(c.summary.Date) != m.Settings.BusinessDate {
		d.closes.preview.CompareAndSwap(c, nil)
		return nil, refusal.NotFound.Errorf("there is no preview of today's close")
	}
	return c, nil
}

// Close closes the business day and opens the next. Pending commands and offered give-ups lapse with it.
// If day is given and is not the business date, Close only returns that day's summary, so that a retry is safe.
func (d *Desk) Close(who operator.Identity, day Period, reason string) (ClosedDay, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	m, err := d.Sequencer.Market()
	if err != nil {
		return ClosedDay{}, err
	}
	if today := dayOf(m.Settings.BusinessDate); day != "" && day != today {
		summary, err := d.Closed(day)
		if refusal.KindOf(err) != 0 {
			err = refusal.Conflict.Errorf("the business date is %s, and %w", today, err)
		}
		return summary, err
	}
	commands, commandsErr := d.lapseCommands(who)
	offers, offersErr := d.transfers.updateWaiting(func(t *Transfer) { t.Status = Lapsed })
	if err := cmp.Or(commandsErr, offersErr); err != nil {
		return ClosedDay{}, err
	}

	var summary ClosedDay
	err = d.Sequencer.CloseDay(func(result *dayend.Result) ([]persistence.MetadataRecord, error) {
		packed := d.pack(result, who, reason)
		summary = packed.summary
		metadata := slices.Concat(commands, offers)
		metadata = append(metadata, d.closes.summaries.Record(summaryKey(result.Closed), summary))
		for _, r := range dayend.Reports {
			metadata = append(metadata, d.closes.reports.Record(reportKey(dayOf(result.Closed), r), packed.reports[r]))
		}
		return metadata, nil
	})
	if err != nil {
		return ClosedDay{}, err
	}
	d.commands.backlog.replace(nil)
	d.transfers.backlog.replace(nil)
	d.closes.preview.Store(nil)
	d.Log.Info().Str("operator", string(who.Name)).Stringer("closed", summary.Date).
		Stringer("business_date", summary.Next).Msg("the day is closed")
	d.OnChange()
	return summary, nil
}

// pack computes the summary of a close, and compresses its reports.
func (d *Desk) pack(result *dayend.Result, who operator.Identity, reason string) *packedClose {
	tables := &result.Reports
	day := ClosedDay{
		Date: collection.Date(result.Closed), Next: collection.Date(result.Next.Market().Settings.BusinessDate),
		Operator: who.Name, Time: d.Clock().UTC(), Reason: reason,
	}
	for _, p := range tables.Payments {
		day.Collects = day.Collects.Add(max(0, -p.Amount).Decimal())
		day.Pays = day.Pays.Add(max(0, p.Amount).Decimal())
	}
	for _, m := range tables.Margin {
		day.ToPost = day.ToPost.Add(max(0, m.ToPost).Decimal())
	}
	for _, e := range tables.Events {
		if e.Event == dayend.Stale {
			day.StalePrices++
		}
	}
	reports := map[dayend.Report]storedReport{}
	for _, r := range dayend.Reports {
		table := tables.Table(r)
		reports[r] = compress(table)
		day.Reports = append(day.Reports, ReportSize{string(r), table.Len})
	}
	return &packedClose{day, reports}
}

func notClosed(date Period) error {
	return refusal.NotFound.Errorf("no day was closed on %.40q", date)
}

// Closed returns the summary of a closed day, or of the LatestPreview.
func (d *Desk) Closed(date Period) (ClosedDay, error) {
	if date == LatestPreview {
		c, err := d.preview()
		if err != nil {
			return ClosedDay{}, err
		}
		return c.summary, nil
	}
	day, _ := market.ParseDate(string(date)) // A malformed date parses as 0, on which no day was closed.
	summary, err := d.closes.summaries.Get(summaryKey(day))
	if summary == nil {
		return ClosedDay{}, cmp.Or(err, notClosed(date))
	}
	return *summary, nil
}

// Closes returns a page of the closed days, the latest first.
func (d *Desk) Closes(cursor collection.Cursor, limit int) ([]ClosedDay, collection.Cursor, error) {
	return d.closes.summaries.Page(cursor, limit, nil)
}
