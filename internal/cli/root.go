// Package cli is the riskgate command line. Each command reads its flags and files, calls the packages that do the
// work, and prints the result or the error.
//
// Commands that run in the same way share a helper that adds their common flags and sets their RunE: asOnline calls a
// running gateway, asOffline works on a market's files, and asJournalReader reads a data folder. asQuery, asList,
// asReport, asChange and asEdit build on asOnline.
package cli

import (
	"cmp"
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
	// The first signal starts an orderly shutdown and restores the default handling, so a second signal kills.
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
		Version: fmt.Sprintf("%s (%s, %s/%s)", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH),

		PersistentPreRunE: applySettings,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; %s", err, seeHelp(cmd))
	})
	root.PersistentFlags().String("config", "", "a TOML `FILE` of settings (default: $RISKGATE_CONFIG)")
	addSection(root, "Try it:", demoCommand(), initCommand(), sendCommand(), benchCommand())
	addSection(root, "Run a gateway:", serveCommand(), deskCommand(), credentialCommand(), clusterCommand())
	addSection(root, "Look after its journal:", verifyCommand(), backupCommand(), journalCommand())
	addSection(root, "Work on a market's files, with no gateway:",
		validateCommand(), checkCommand(), marginCommand(), limitsCommand(), replayCommand(),
		stressReport.offlineCommand(), fundReport.offlineCommand(), capitalReport.offlineCommand(), hedgeCommand())
	addCompletionCommand(root)
	eachCommand(root, func(cmd *cobra.Command) {
		if cmd.Args == nil && !cmd.HasSubCommands() {
			cmd.Args = cobra.NoArgs // by default, cobra would ignore the arguments
		}
		codeRunErrors(cmd)
		completeFlags(cmd)
	})
	return root
}

// addSection adds commands under a heading of the help.
func addSection(parent *cobra.Command, title string, commands ...*cobra.Command) {
	parent.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		parent.AddCommand(cmd)
	}
}

// eachCommand calls visit for cmd and for every command below it.
func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		eachCommand(sub, visit)
	}
}

// asGroup makes a missing or misspelt subcommand an error, so that a script never mistakes the help for success.
func asGroup(cmd *cobra.Command) *cobra.Command {
	// Without this, a misspelt subcommand would be reported as an unknown flag.
	cmd.FParseErrWhitelist.UnknownFlags = true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return misused.errorf("%s has no command %q; %s", cmd.Name(), args[0], seeHelp(cmd))
		}
		return cmp.Or(cmd.Help(), misused.errorf("%s needs one of the commands above", cmd.Name()))
	}
	return cmd
}
