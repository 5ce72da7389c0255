package cli

import (
	"bufio"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

func validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate DIR",
		Short: "List every problem of a market folder or workbook",
		Long: `List every problem of a market folder, or of a workbook with a sheet for each
table, with its file, row, column and remedy. An error refuses the market, and makes
the exit code 3. A warning is of something that is ignored, or implausible.

Where 50.000 or 03/04/2019 is ambiguous, the rows decimal_mark (comma or point) and
date_order (dmy or mdy) of the settings table settle it.`,
		Example: "  riskgate validate my-market\n  riskgate validate mercado.xlsx --format csv > problems.csv",
		Args:    oneArgument("the market folder or workbook"),
	}
	format := formatFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		m, folder, err := inspectMarket(args[0])
		if err != nil {
			return err
		}
		if m != nil {
			if _, err := riskcore.New(m); err != nil {
				folder.Refuse(table.Problem{File: args[0], Cause: err.Error()})
			}
		}
		found := folder.Findings()
		if err := writeFindings(found, *format); err != nil {
			return err
		}
		warnings := counted(len(found.Warnings), "warning")
		if len(found.Problems) > 0 {
			return badInput.errorf("%s is refused, with %s and %s", args[0], counted(len(found.Problems), "error"),
				warnings)
		}
		if *format == view.Text {
			_, err = fmt.Printf("%s is valid, with %s: %s, %s, %s and %s on %s.\n",
				args[0], warnings, counted(len(m.Members), "member"), counted(len(m.Accounts), "account"),
				counted(len(m.Contracts), "contract"), counted(len(m.Positions), "position"), m.Settings.BusinessDate)
		}
		return err
	}
	return cmd
}

// counted writes a number with its noun, as in "1 error" or "2 errors".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// writeFindings writes the errors and then the warnings: as a line each in text, and otherwise as a table.
func writeFindings(found table.Findings, format view.Format) error {
	lines := bufio.NewWriter(os.Stdout)
	t := view.NewTable("severity file #row column problem")
	add := func(severity string, problems table.Problems) {
		for _, p := range problems {
			if format == view.Text {
				lines.WriteString(severity + ": " + p.Advice() + "\n")
				continue
			}
			row := ""
			if p.Row > 0 {
				row = strconv.Itoa(p.Row)
			}
			t.Rows = append(t.Rows, []string{severity, p.File, row, p.Column, p.WithRemedy()})
		}
	}
	add("error", found.Problems)
	add("warning", found.Warnings)
	if format == view.Text {
		return lines.Flush()
	}
	return t.Write(os.Stdout, format)
}
