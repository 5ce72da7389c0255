package desk

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// closes keeps each closed day's summary, and its reports as compressed CSV.
type closes struct {
	summaries collection.Collection[api.Close] // by the date's number
	reports   collection.Collection[[]byte]    // by date and name
	preview   atomic.Pointer[closed]
}

type closed struct {
	summary api.Close
	reports map[dayend.Report][]byte
}

func closeKey(date market.Date) string { return collection.Number(int64(date)) }

func reportKey(date api.Date, r dayend.Report) string { return string(date) + "/" + string(r) }

// PreviewClose works out the close beside the core, and changes nothing.
func (d *Desk) PreviewClose(who operator.Identity) (api.Close, error) {
	var result *dayend.Result
	var refused error
	if err := d.Sequencer.ReadShared(func(view riskcore.SharedView) {
		result, refused = dayend.Close(view.Copy())
	}); err != nil {
		return api.Close{}, err
	} else if refused != nil {
		return api.Close{}, refusal.Invalid.Wrap(refused)
	}
	c := d.pack(result, who, "")
	d.closes.preview.Store(c)
	return c.summary, nil
}

// preview returns this node's latest preview, unless its day has closed since, here or on a cluster's leader.
func (d *Desk) preview() (*closed, error) {
	c := d.closes.preview.Load()
	m, err := d.market()
	if err != nil {
		return nil, err
	}
	if c == nil || c.summary.Date != api.Date(m.Settings.BusinessDate.String()) {
		d.closes.preview.CompareAndSwap(c, nil)
		return nil, refusal.NotFound.Errorf("there is no preview of today's close")
	}
	return c, nil
}

// Close closes the business day and opens the next. Whatever still waits for an answer lapses with it.
func (d *Desk) Close(who operator.Identity, request api.CloseRequest) (api.Close, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	m, err := d.market()
	if err != nil {
		return api.Close{}, err
	}
	if today := api.Date(m.Settings.BusinessDate.String()); request.Date != "" && request.Date != today {
		summary, err := d.Closed(request.Date)
		if refusal.KindOf(err) != 0 {
			err = refusal.Conflict.Errorf("the business date is %s, and %w", today, err)
		}
		return summary, err
	}
	commands, commandsErr := d.lapseCommands(who)
	offers, offersErr := d.lapseOffers()
	if err := cmp.Or(commandsErr, offersErr); err != nil {
		return api.Close{}, err
	}

	var c *closed
	err = d.Sequencer.CloseDay(func(result *dayend.Result) ([]persistence.Note, error) {
		c = d.pack(result, who, request.Reason)
		notes := append(slices.Concat(commands, offers), d.closes.summaries.Note(closeKey(result.Closed), c.summary))
		for _, r := range dayend.Reports {
			notes = append(notes, d.closes.reports.Note(reportKey(c.summary.Date, r), c.reports[r]))
		}
		return notes, nil
	})
	if err != nil {
		return api.Close{}, asRefusal(err)
	}
	d.commands.backlog.replace(nil)
	d.transfers.backlog.replace(nil)
	d.closes.preview.Store(nil)
	d.Log.Info().Str("operator", string(who.Name)).Str("closed", string(c.summary.Date)).
		Str("business_date", string(c.summary.Next)).Msg("the day is closed")
	d.OnChange()
	return c.summary, nil
}

func (d *Desk) pack(result *dayend.Result, who operator.Identity, reason string) *closed {
	c := &closed{reports: map[dayend.Report][]byte{}, summary: api.Close{
		Date: api.Date(result.Closed.String()), Next: api.Date(result.Next.Market().Settings.BusinessDate.String()),
		Operator: who.Name, Time: d.Clock().UTC(), Reason: reason,
	}}
	for _, r := range dayend.Reports {
		var packed bytes.Buffer
		zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		_ = errors.Join(csv.NewWriter(zip).WriteAll(result.Reports[r].Rows), zip.Close()) // a Buffer never fails
		c.reports[r], c.summary.Reports = packed.Bytes(), append(c.summary.Reports, api.ReportSize{
			Report: string(r), Rows: len(result.Reports[r].Rows),
		})
	}
	payments := result.Reports[dayend.Payments]
	c.summary.Collects, c.summary.Pays = total(payments, "amount", -1), total(payments, "amount", 1)
	c.summary.ToPost = total(result.Reports[dayend.Margin], "to_post", 1)
	for _, row := range result.Reports[dayend.Events].Rows {
		if dayend.Event(row[0]) == dayend.Stale {
			c.summary.StalePrices++
		}
	}
	return c
}

// total adds up the sizes of a column's amounts of one sign.
func total(t *view.Table, column string, sign int) api.Decimal {
	at, sum := t.Index(column), decimal.Zero
	for _, row := range t.Rows {
		if amount := number(row[at]); amount.Sign() == sign {
			sum = sum.Add(amount.Abs())
		}
	}
	return api.Decimal(sum.StringFixed(2))
}

func notClosed(date api.Date) error {
	return refusal.NotFound.Errorf("no day was closed on %.40q", date)
}

// Closed returns a closed day's summary.
func (d *Desk) Closed(date api.Date) (api.Close, error) {
	if date == api.Preview {
		c, err := d.preview()
		if err != nil {
			return api.Close{}, err
		}
		return c.summary, nil
	}
	day, _ := market.ParseDate(string(date))
	summary, err := d.closes.summaries.Get(closeKey(day))
	if summary == nil {
		return api.Close{}, cmp.Or(err, notClosed(date))
	}
	return *summary, err
}

// Closes returns a page of the closed days.
func (d *Desk) Closes(cursor api.Cursor, limit int) (page api.Closes, err error) {
	page.Closes, page.Next, err = d.closes.summaries.Page(cursor, limit, nil)
	return page, err
}
