package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// standing is a report that has a command of its own, and the other that a flag of it selects.
type standing struct {
	report, other  dayend.Report
	short          string
	flag, flagHelp string
}

var (
	stressReport = standing{
		dayend.Stress, dayend.StressAccounts,
		"Show each clearing member's risk under stress, in the twelve scenarios", "accounts", "show each account's",
	}
	fundReport = standing{
		dayend.Fund, dayend.Contributions, "Show the size of each segment's default fund", "members",
		"show what each clearing member contributes",
	}
	capitalReport   = standing{report: dayend.Capital, short: "Show each clearing member's capital against its minimum"}
	pairsReport     = standing{report: dayend.Pairs, short: "Show who delivers what to whom, and how far each has got"}
	transfersReport = standing{
		report: dayend.Transfers, short: "Write the instructions for the securities and cash that are outstanding",
	}
	feesReport = standing{
		dayend.Fees, dayend.FeeTotals, "Show the members' statements for a month", "totals",
		"show one sum for each member",
	}
)

// command returns the command, and which report a run of it is for.
func (s standing) command(arguments string) (*cobra.Command, func() dayend.Report) {
	cmd, wantsOther := &cobra.Command{Use: string(s.report) + arguments, Short: s.short}, false
	if s.flag != "" {
		cmd.Flags().BoolVar(&wantsOther, s.flag, false, s.flagHelp)
	}
	return cmd, func() dayend.Report {
		if wantsOther {
			return s.other
		}
		return s.report
	}
}

func (s standing) offline() *cobra.Command {
	cmd, wanted := s.command(" --market DIR")
	cmd.Args, cmd.Example = cobra.NoArgs, "  riskgate "+cmd.Name()+" --market my-market"
	var trades *string
	if s.report.IsStress() {
		trades = tradesFlag(cmd)
	}
	return offline(cmd, trades, func(d day) view.Table {
		var tables dayend.Tables
		tables.AddStanding(d.market, time.Time{})
		if s.report.IsStress() {
			tables.AddStress(d.core.View())
		}
		return view.Report(&tables, wanted())
	})
}

func (s standing) online() *cobra.Command {
	cmd, wanted := s.command("")
	if cmd.Example = examples(cmd.Name(), "--format csv"); s.report == dayend.Transfers {
		cmd.Flags().String("depository", "", "only the instructions for this `SYSTEM`: DCV, DECEVAL or CUD")
		cmd.Example = examples(cmd.Name(), "--depository DCV --format csv > dcv.csv")
	}
	cmd.Long = s.short + `, as things stand.
"riskgate desk report DATE ` + string(s.report) + `" gives the same as of a close.`
	return reporting(cmd, func(*desk) (api.Date, dayend.Report) { return api.Today, wanted() })
}

func feesCommand() *cobra.Command {
	cmd, wanted := feesReport.command(" MONTH")
	cmd.Long = "Show the members' statements for a month, as far as its days have closed."
	cmd.Example = examples("fees", "2019-01 --totals", "2019-01 --search M004 --format csv > M004.csv")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 || !isDate(args[0]+"-01") {
			return errors.New("fees takes a month, such as 2019-01")
		}
		return nil
	}
	return reporting(cmd, func(d *desk) (api.Date, dayend.Report) { return api.Date(d.args[0]), wanted() })
}
