// Command riskgate is a real-time risk gateway for a central counterparty.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/view"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly end; after it, another one kills.
	context.AfterFunc(ctx, stop)
	if err := newRoot().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "riskgate:", err)
		os.Exit(1)
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "riskgate",
		Short: "A real-time risk gateway for a central counterparty",
		Long: `riskgate takes trades from venues over FIX, checks each against the LRI, LMC and
LOLE limits of Colombia's CRCC, and journals its decision before it answers.

Start with "riskgate demo".`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %q", err, cmd.CommandPath()+" --help")
	})
	root.AddCommand(demoCommand(), initCommand(), validateCommand(), serveCommand(), checkCommand(), marginCommand(), limitsCommand(), replayCommand(),
		stressReport.offline(), fundReport.offline(), capitalReport.offline(), hedgeCommand(),
		credentialCommand(), verifyCommand(), backupCommand(), journalCommand(), benchCommand(), deskCommand(), clusterCommand())
	return root
}

// require marks flags that a command cannot do without.
func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

func dataFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "data", "", "the data folder, `DIR`")
	require(cmd, "data")
}

func formatFlag(cmd *cobra.Command) *view.Format {
	format := view.Text
	cmd.Flags().Var(&format, "format", "how to write the table")
	return &format
}

// oneArgument accepts exactly one argument, and says what it should have been.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one argument, %s", cmd.Name(), what)
		}
		return nil
	}
}
