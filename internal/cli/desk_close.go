package cli

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

func closeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "close (--date DATE --reason TEXT | --preview)",
		Short: "Settle the day at the last prices, and open the next",
		Long: `Settle the day at the last prices, and open the next. It needs no second officer,
and cannot be undone. Pending commands and give-ups on offer lapse.

A date is closed only once, so the same command is safe to run again.`,
		Example: deskExamples("close", "--preview", `--date 2019-03-08 --reason "end of day"`),
	}
	var date api.Date
	textFlag(cmd, &date, "date", "the business `DATE` to close, as YYYY-MM-DD")
	reason := stringFlag(cmd, "reason", "why, as `TEXT` for the journal")
	preview := cmd.Flags().Bool("preview", false, "work out the close and its reports, and change nothing")
	return asQuery(cmd, func(d *deskClient) error {
		status, err := d.Status(d.ctx)
		switch {
		case err != nil:
			return err
		case *preview && date != "" && date != status.BusinessDate:
			return fmt.Errorf("only the business date can be previewed, and it is %s", status.BusinessDate)
		case *preview:
			return d.previewClose(status, *reason)
		case date == "":
			return misused.errorf("--date must name the day to close, so that a retry never closes two; "+
				"the business date is %s", status.BusinessDate)
		case !isDate(string(date)):
			return misused.errorf("--date must be written as YYYY-MM-DD; the business date is %s",
				status.BusinessDate)
		case strings.TrimSpace(*reason) == "":
			return errNoReason
		default:
			return d.closeDay(status, date, *reason)
		}
	})
}

func isDate(text string) bool {
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

func (d *deskClient) previewClose(status api.Status, reason string) error {
	c, err := d.PreviewClose(d.ctx)
	if err != nil {
		return err
	}
	d.printLine("Closing %s would open %s.", c.Date, c.Next)
	if err := d.printClose(c, api.Preview); err != nil {
		return err
	}
	d.warnOfOutstanding(status, "would lapse")
	d.printLine("Preview only: nothing has changed. Close the day with")
	d.printLine("  %s", d.ownCommandLine("close", "--date", string(c.Date), "--reason", cmp.Or(reason, "end of day")))
	return nil
}

// closeDay closes the date, and prints the result. before is the status from just before the close.
func (d *deskClient) closeDay(before api.Status, date api.Date, reason string) error {
	c, err := d.CloseDay(d.ctx, date, reason)
	if err != nil {
		return withRetryAdvice(err, runAgain)
	}
	if c.Date == before.BusinessDate {
		d.printLine("Closed %s. The business date is now %s.", c.Date, c.Next)
		d.warnOfOutstanding(before, "lapsed")
	} else {
		d.printLine("Nothing has changed: %s was already closed, by %s at %s. The business date is %s.", c.Date,
			c.Operator,
			view.Timestamp(c.Time), before.BusinessDate)
	}
	if err := d.printClose(c, c.Date); err != nil {
		return fmt.Errorf("%s IS closed, but its reports could not be read: %w", c.Date, err)
	}
	return nil
}

// printClose prints the totals, the payments and the warnings of a close. It reads the reports of the given
// date, which is api.Preview for a preview.
func (d *deskClient) printClose(c api.Close, date api.Date) error {
	d.printLine("Margin to post at the open: %s.", grouped(c.ToPost))
	d.printLine("On %s the clearing house collects %s (the negative amounts) and pays %s.", c.Next, grouped(c.Collects),
		grouped(c.Pays))
	if err := d.readReport(date, dayend.Payments, nil, d.printPayments); err != nil {
		return err
	}
	if err := d.readReport(date, dayend.Events, nil, d.warnOfEvents); err != nil {
		return err
	}
	if err := d.readReport(date, dayend.Limits, nil, d.warnOfOverruns); err != nil {
		return err
	}
	d.printLine("For the amounts by account, and all that the close noticed:")
	for _, name := range []dayend.Report{dayend.Settlement, dayend.Events} {
		d.printLine("  %s", d.ownCommandLine("report", string(date), string(name)))
	}
	return nil
}

func (d *deskClient) printPayments(rows tabular.Rows) error {
	t := view.Table{Columns: dayend.Payments.Empty().Header}
	for row, err := range rows {
		if err != nil {
			return err
		}
		t.Rows = append(t.Rows, row)
	}
	return d.printTableInText(t)
}

func (d *deskClient) warnOfEvents(rows tabular.Rows) error {
	events, err := tabular.Parse[dayend.EventRow](rows)
	if err != nil {
		return err
	}
	subjects := map[dayend.Event][]string{}
	for _, e := range events {
		subjects[e.Event] = append(subjects[e.Event], e.Subject)
	}
	d.warnOf("no price today, so the previous close stands", subjects[dayend.Stale])
	d.warnOf("not swept, for want of a residual account", subjects[dayend.NotSwept])
	d.warnOf("newly listed, and in need of a price to trade", subjects[dayend.Listed])
	d.warnOf("adjusted for a corporate event", subjects[dayend.Adjusted])
	return nil
}

// warnOfOverruns warns of the members that are over a limit at the next open.
func (d *deskClient) warnOfOverruns(rows tabular.Rows) error {
	limits, err := tabular.Parse[dayend.LimitRow](rows)
	if err != nil {
		return err
	}
	var over []string
	for _, l := range limits {
		if usage := riskcore.Usage(l); usage.Excess().IsPositive() {
			over = append(over, string(l.Member)+" "+view.LimitName(usage))
		}
	}
	d.warnOf("over the limit at the open", over)
	return nil
}

// warnOf prints a warning that lists its first few subjects. It prints nothing if there are none.
func (d *deskClient) warnOf(what string, subjects []string) {
	const listed = 10
	if more := len(subjects) - listed; more > 0 {
		d.printLine("Warning: %s: %s and %s more.", what, strings.Join(subjects[:listed], ", "), more)
	} else if len(subjects) > 0 {
		d.printLine("Warning: %s: %s.", what, strings.Join(subjects, ", "))
	}
}

// warnOfOutstanding warns of the payments, commands and give-ups that are still waiting at the close. lapse is the verb
// in the right tense.
func (d *deskClient) warnOfOutstanding(status api.Status, lapse string) {
	if status.UnpaidPayments > 0 {
		d.printLine("Warning: payments still unpaid from earlier days: %s.", status.UnpaidPayments)
	}
	if status.PendingCommands > 0 {
		d.printLine("Warning: pending commands that %s: %s.", lapse, status.PendingCommands)
	}
	if status.OfferedGiveUps > 0 {
		d.printLine("Warning: give-ups on offer that %s: %s.", lapse, status.OfferedGiveUps)
	}
}
