package cli

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// reportNames lists the reports for the help, and for the error about an unknown name.
const reportNames = `  settlement       variation, premiums and expiries, by account
  payments         netted by clearing member and payment agent
  payers           netted by whoever moves the cash
  margin           what each account has to post at the open
  limits           each limit at the open
  positions        each position's price and flows
  deliveries       what ends with securities against cash
  prices           the closing prices
  events           all else that the close did or noticed
  fees             the day's fees; and fee_totals
and these, which can also be of today:
  baskets          what may be delivered
  notices          what the sellers have chosen
  pairs            who delivers what to whom
  transfers        the instructions for what is outstanding
  stress           each clearing member's risk under stress; and stress_accounts
  fund             each segment's default fund; and contributions
  capital          each clearing member's against its minimum`

func closesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "closes",
		Short:   "List the closed days, the latest first",
		Example: "  riskgate desk closes",
	}
	return asList(cmd, view.Closes, func(d *deskClient, limit int) ([]api.Close, bool, error) {
		return d.Closes(d.ctx, limit)
	})
}

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report (DATE | preview | today) NAME",
		Short: "Print one of a close's reports",
		Long: `Print all of a report of a closed day, or of the latest "riskgate desk close
--preview". A positive amount is paid by the clearing house. The reports are

` + reportNames,
		Example: deskExamples("report", "preview margin --search M007",
			"2019-03-08 settlement --format csv > settlement.csv"),
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 || !isReportDate(args[0]) || !slices.Contains(dayend.Reports, dayend.Report(args[1])) {
				return errors.New("report takes a date from riskgate desk closes, or the word preview or today, and " +
					"then one of\n" + reportNames)
			}
			return nil
		},
	}
	cmd.ValidArgsFunction = completeArgument(1, dayend.Reports)
	return asReport(cmd, func(d *deskClient) (api.Date, dayend.Report) {
		return api.Date(d.args[0]), dayend.Report(d.args[1])
	})
}

func isReportDate(text string) bool {
	return text == string(api.Preview) || text == string(api.Today) || isDate(text)
}

// asReport is asQuery for a command that prints a report. pick returns its date and name. It adds --search.
func asReport(cmd *cobra.Command, pick func(*deskClient) (api.Date, dayend.Report)) *cobra.Command {
	search := stringFlag(cmd, "search", "only rows with this `TEXT` in their first two cells")
	return asQuery(cmd, func(d *deskClient) error {
		date, name := pick(d)
		filter := url.Values{"q": {*search}}
		if depository := cmd.Flag("depository"); depository != nil && depository.Changed {
			filter.Set("depository", depository.Value.String())
		}
		if d.format() == view.Text {
			return d.readReport(date, name, filter, func(rows tabular.Rows) error {
				return view.Stream(os.Stdout, view.Text, name.Empty().Header, rows)
			})
		}
		file, err := d.Report(d.ctx, date, fmt.Sprint(name, ".", d.format()), filter)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(os.Stdout, file)
		return markIncomplete(err)
	})
}

// markIncomplete says that an error has cut a report short, so that nobody takes the printed part for all of it.
func markIncomplete(err error) error {
	if err != nil {
		return fmt.Errorf("the report is NOT complete: %w", err)
	}
	return nil
}

// readReport downloads a report as CSV, checks its header, and streams its rows to use.
func (d *deskClient) readReport(
	date api.Date, name dayend.Report, filter url.Values, use func(tabular.Rows) error,
) error {
	file, err := d.Report(d.ctx, date, string(name)+".csv", filter)
	if err != nil {
		return err
	}
	defer file.Close()
	records := csv.NewReader(file)
	columns := name.Empty().Header
	header, err := records.Read()
	if err != nil {
		return markIncomplete(err)
	}
	if !slices.Equal(header, columns.Names()) {
		return fmt.Errorf("the gateway's report %s has other columns than this version knows; riskgate desk report "+
			"--format csv prints it as it is", name)
	}
	return markIncomplete(use(tabular.Read(records, func(row []string) []string {
		return view.ReportRow(columns, row)
	})))
}
