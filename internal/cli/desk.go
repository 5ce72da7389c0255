package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

func deskCommand() *cobra.Command {
	cmd := asGroup(&cobra.Command{
		Use:   "desk",
		Short: "Watch and drive a running gateway",
		Long: `Watch and drive a running gateway through its HTTP API. The token comes from
$RISKGATE_TOKEN or --token-file: see "riskgate credential create".

What tightens a limit is in force at once. What loosens one waits until a second
officer approves it.`,
		Example: `  export RISKGATE_URL=https://gateway.example:8443 RISKGATE_TOKEN=...
  riskgate desk limits
  riskgate desk decisions --decision rejected
  riskgate desk why 42
  riskgate desk deposit accounts account=M007-C1 collateral=50000000 --reason "wire 8841"
  riskgate desk halt --venue BVC --reason "bad prices"
  riskgate desk close --preview`,
	})
	addGatewayFlags(cmd.PersistentFlags())

	addSection(cmd, "See:", statusCommand(), limitUseCommand(), alertsCommand(), commandsCommand(),
		showCommandCommand(),
		decisionsCommand(), accountCommand(), tableCommand(), whyCommand(), whatIfCommand())
	addSection(cmd, "Stop and restart trading:", haltCommands()...)
	addSection(cmd, "Change the market:", append(rowsCommands(), pricesCommand())...)
	addSection(cmd, "Review:", approveCommand(), declineCommand(), acknowledgeCommand())
	addSection(cmd, "Move trades between accounts:", allocateCommand(), transferCommand(), giveUpCommand(),
		acceptCommand(), refuseCommand(), movesCommand())
	addSection(cmd, "Close the day:", closeCommand(), closesCommand(), reportCommand(), paymentsCommand(),
		paidCommand())
	addSection(cmd, "Deliver:", notifyCommand(), pairsReport.onlineCommand(), transfersReport.onlineCommand(),
		confirmCommand(),
		failCommand())
	addSection(cmd, "Safeguards and fees:", stressReport.onlineCommand(), fundReport.onlineCommand(),
		capitalReport.onlineCommand(),
		feesCommand())
	return cmd
}

// parseNumber parses the number of a decision or an alert. listing is the desk command that shows such numbers.
func parseNumber[N ~uint64](text, listing string) (N, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n == 0 {
		return 0, misused.errorf("%q is not a number from the first column of riskgate desk %s", text, listing)
	}
	return N(n), nil
}

// deskExamples returns the examples in the help of a desk command: one line for each string of arguments.
func deskExamples(name string, arguments ...string) string {
	prefix := "  riskgate desk " + name + " "
	return prefix + strings.Join(arguments, "\n"+prefix)
}
