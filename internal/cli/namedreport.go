package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// namedReport is a report that has a command of its own name, such as "stress".
type namedReport struct {
	report  dayend.Report
	short   string
	variant reportVariant // optional
}

// reportVariant is a related report that a boolean flag selects instead.
type reportVariant struct {
	report      dayend.Report
	flag, usage string
}

var (
	stressReport = namedReport{
		report:  dayend.Stress,
		short:   "Show each clearing member's risk under stress, in the twelve scenarios",
		variant: reportVariant{dayend.StressAccounts, "accounts", "show each account's"},
	}
	fundReport = namedReport{
		report:  dayend.Fund,
		short:   "Show the size of each segment's default fund",
		variant: reportVariant{dayend.Contributions, "members", "show what each clearing member contributes"},
	}
	capitalReport = namedReport{
		report: dayend.Capital, short: "Show each clearing member's capital against its minimum",
	}
	pairsReport = namedReport{
		report: dayend.Pairs, short: "Show who delivers what to whom, and how far each has got",
	}
	transfersReport = namedReport{
		report: dayend.Transfers,
		short:  "Write the instructions for the securities and cash that are outstanding",
	}
	feesReport = namedReport{
		report:  dayend.Fees,
		short:   "Show the members' statements for a month",
		variant: reportVariant{dayend.FeeTotals, "totals", "show one sum for each member"},
	}
)

// command returns a command with the report's name and its variant's flag. Once the flags are parsed, selected says
// which of the two reports is wanted.
func (r namedReport) command(arguments string) (cmd *cobra.Command, selected func() dayend.Report) {
	cmd = &cobra.Command{Use: string(r.report) + arguments, Short: r.short}
	var wantsVariant bool
	if r.variant.flag != "" {
		cmd.Flags().BoolVar(&wantsVariant, r.variant.flag, false, r.variant.usage)
	}
	return cmd, func() dayend.Report {
		if wantsVariant {
			return r.variant.report
		}
		return r.report
	}
}

// offlineCommand returns the command that computes the report from a market's files.
func (r namedReport) offlineCommand() *cobra.Command {
	cmd, selected := r.command(" --market DIR")
	cmd.Example = "  riskgate " + cmd.Name() + " --market my-market"
	var trades *string
	if r.report.IsStress() {
		trades = tradesFlag(cmd)
	}
	return asOffline(cmd, trades, func(d offlineDay) view.Table {
		var tables dayend.Tables
		tables.AddStanding(d.core.Market(), time.Time{})
		if r.report.IsStress() {
			tables.AddStress(d.core.View())
		}
		return view.Report(&tables, selected())
	})
}

// onlineCommand returns the desk command that fetches the report, as things stand, from a gateway.
func (r namedReport) onlineCommand() *cobra.Command {
	cmd, selected := r.command("")
	cmd.Example = deskExamples(cmd.Name(), "--format csv")
	if r.report == dayend.Transfers {
		stringFlag(cmd, "depository", "only the instructions for this `SYSTEM`: DCV, DECEVAL or CUD")
		cmd.Example = deskExamples(cmd.Name(), "--depository DCV --format csv > dcv.csv")
	}
	cmd.Long = r.short + `, as things stand.
"riskgate desk report DATE ` + string(r.report) + `" gives the same as of a close.`
	return asReport(cmd, func(*deskClient) (api.Date, dayend.Report) { return api.Today, selected() })
}

func feesCommand() *cobra.Command {
	cmd, selected := feesReport.command(" MONTH")
	cmd.Long = "Show the members' statements for a month, as far as its days have closed."
	cmd.Example = deskExamples("fees", "2019-01 --totals", "2019-01 --search M004 --format csv > M004.csv")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 || !isDate(args[0]+"-01") {
			return errors.New("fees takes a month, such as 2019-01")
		}
		return nil
	}
	return asReport(cmd, func(d *deskClient) (api.Date, dayend.Report) { return api.Date(d.args[0]), selected() })
}
