// Package cli is the command line: it reads flags and files, calls the product, and words its results and errors.
package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/support/version"
)

// Main runs the command that the process's arguments name, and exits with a code other than 0 if that fails.
func Main() {
	cobra.EnableCommandSorting = false
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly end; after it, another one kills.
	context.AfterFunc(ctx, stop)
	if err := newRoot().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "riskgate:", err)
		os.Exit(int(exitCodeOf(err)))
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "riskgate",
		Short: "A real-time risk gateway for a central counterparty",
		Long: `riskgate takes trades from venues over FIX, checks each against the LRI, LMC and
LOLE limits of Colombia's CRCC, and journals its decision before it answers.

A flag of "serve", or one that finds the gateway, may also come from the environment
(--tls-cert is $RISKGATE_TLS_CERT) or from a TOML file (tls-cert = "cert.pem").

` + exitCodesHelp,
		Example: `  riskgate demo
  riskgate init my-market
  riskgate serve --market my-market --data my-data --no-auth`,
		Version: fmt.Sprintf("%s (%s, %s/%s)", version.String(), runtime.Version(), runtime.GOOS,
			runtime.GOARCH),
		PersistentPreRunE: applySettings,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %q", err, cmd.CommandPath()+" --help")
	})
	root.PersistentFlags().String("config", "", "a TOML `FILE` of settings (default: $RISKGATE_CONFIG)")
	section(root, "Try it:", demoCommand(), initCommand(), sendCommand(), benchCommand())
	section(root, "Run a gateway:", serveCommand(), deskCommand(), credentialCommand(), clusterCommand())
	section(root, "Look after its journal:", verifyCommand(), backupCommand(), journalCommand())
	section(root, "Work on a market's files, with no gateway:", validateCommand(), checkCommand(), marginCommand(),
		limitsCommand(), replayCommand(),
		stressReport.offline(), fundReport.offline(), capitalReport.offline(), hedgeCommand())
	addCompletionCommand(root)
	eachCommand(root, claimErrors)
	eachCommand(root, completeFlags)
	return root
}

// section adds commands under a heading of the help.
func section(parent *cobra.Command, title string, commands ...*cobra.Command) {
	parent.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		parent.AddCommand(cmd)
	}
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		eachCommand(sub, visit)
	}
}
