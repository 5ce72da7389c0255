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
		Example: examples("close", "--preview", `--date 2019-03-08 --reason "end of day"`),
	}
	date := cmd.Flags().String("date", "", "the business `DATE` to close, as YYYY-MM-DD")
	reason := cmd.Flags().String("reason", "", "why, as `TEXT` for the journal")
	preview := cmd.Flags().Bool("preview", false, "work out the close and its reports, and change nothing")
	return showing(cmd, func(d *desk) error {
		s, err := d.Status(d.ctx)
		switch date := api.Date(*date); {
		case err != nil:
			return err
		case *preview && date != "" && date != s.BusinessDate:
			return fmt.Errorf("only the business date can be previewed, and it is %s", s.BusinessDate)
		case *preview:
			return d.previewClose(s, *reason)
		case date == "":
			return misused.with(fmt.Errorf("--date must name the day to close, so that a retry never closes two; "+
				"the business date is %s", s.BusinessDate))
		case !isDate(string(date)):
			return misused.with(fmt.Errorf("--date must be written as YYYY-MM-DD; the business date is %s",
				s.BusinessDate))
		case strings.TrimSpace(*reason) == "":
			return errNoReason
		default:
			return d.closeDay(s, date, *reason)
		}
	})
}

func isDate(text string) bool {
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

func (d *desk) previewClose(s api.Status, reason string) error {
	c, err := d.PreviewClose(d.ctx)
	if err != nil {
		return err
	}
	d.say("Closing %s would open %s.", c.Date, c.Next)
	if err := d.sayClose(c, api.Preview); err != nil {
		return err
	}
	d.warnOfLooseEnds(s, "would lapse")
	d.say("Preview only: nothing has changed. Close the day with")
	d.say("  %s", d.ownCommandLine("close", "--date", string(c.Date), "--reason", cmp.Or(reason, "end of day")))
	return nil
}

func (d *desk) closeDay(before api.Status, date api.Date, reason string) error {
	c, err := d.CloseDay(d.ctx, date, reason)
	if err != nil {
		return ifUnsure(err, runAgain)
	}
	if c.Date == before.BusinessDate {
		d.say("Closed %s. The business date is now %s.", c.Date, c.Next)
		d.warnOfLooseEnds(before, "lapsed")
	} else {
		d.say("Nothing has changed: %s was already closed, by %s at %s. The business date is %s.", c.Date, c.Operator,
			view.Timestamp(c.Time), before.BusinessDate)
	}
	if err := d.sayClose(c, c.Date); err != nil {
		return fmt.Errorf("%s IS closed, but its reports could not be read: %w", c.Date, err)
	}
	return nil
}

// sayClose prints the totals, the payments and the warnings of a close whose reports are under a date.
func (d *desk) sayClose(c api.Close, date api.Date) error {
	d.say("Margin to post at the open: %s.", grouped(c.ToPost))
	d.say("On %s the clearing house collects %s (the negative amounts) and pays %s.", c.Next, grouped(c.Collects),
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
	d.say("For the amounts by account, and all that the close noticed:")
	for _, name := range []dayend.Report{dayend.Settlement, dayend.Events} {
		d.say("  %s", d.ownCommandLine("report", string(date), string(name)))
	}
	return nil
}

func (d *desk) printPayments(rows tabular.Rows) error {
	t := view.Table{Columns: dayend.Payments.Empty().Header}
	for row, err := range rows {
		if err != nil {
			return err
		}
		t.Rows = append(t.Rows, row)
	}
	return d.printAmidText(t)
}

func (d *desk) warnOfEvents(rows tabular.Rows) error {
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

func (d *desk) warnOfOverruns(rows tabular.Rows) error {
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

func (d *desk) warnOf(what string, subjects []string) {
	const listed = 10
	if more := len(subjects) - listed; more > 0 {
		d.say("Warning: %s: %s and %s more.", what, strings.Join(subjects[:listed], ", "), more)
	} else if len(subjects) > 0 {
		d.say("Warning: %s: %s.", what, strings.Join(subjects, ", "))
	}
}

// warnOfLooseEnds is for what still waits for someone as the day closes.
func (d *desk) warnOfLooseEnds(s api.Status, lapse string) {
	if s.UnpaidPayments > 0 {
		d.say("Warning: payments still unpaid from earlier days: %s.", s.UnpaidPayments)
	}
	if s.PendingCommands > 0 {
		d.say("Warning: pending commands that %s: %s.", lapse, s.PendingCommands)
	}
	if s.OfferedGiveUps > 0 {
		d.say("Warning: give-ups on offer that %s: %s.", lapse, s.OfferedGiveUps)
	}
}
