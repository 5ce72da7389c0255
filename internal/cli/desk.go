package cli

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/client"
)

func deskCommand() *cobra.Command {
	cmd := commandGroup(&cobra.Command{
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
	gatewayFlagsOn(cmd.PersistentFlags())

	section(cmd, "See:", statusCommand(), limitUseCommand(), alertsCommand(), commandsCommand(), effectsCommand(),
		decisionsCommand(), accountCommand(), tableCommand(), whyCommand(), whatIfCommand())
	section(cmd, "Stop and restart trading:", switchCommands()...)
	section(cmd, "Change the market:", append(editCommands(), pricesCommand())...)
	section(cmd, "Review:", approveCommand(), declineCommand(), acknowledgeCommand())
	section(cmd, "Move trades between accounts:", allocateCommand(), transferCommand(), giveUpCommand(),
		acceptCommand(), refuseCommand(), movesCommand())
	section(cmd, "Close the day:", closeCommand(), closesCommand(), reportCommand(), paymentsCommand(), paidCommand())
	section(cmd, "Deliver:", notifyCommand(), pairsReport.online(), transfersReport.online(), confirmCommand(),
		failCommand())
	section(cmd, "Safeguards and fees:", stressReport.online(), fundReport.online(), capitalReport.online(),
		feesCommand())
	return cmd
}

func gatewayFlagsOn(flags *pflag.FlagSet) {
	flags.String("url", defaultURL, "the gateway's `URL`, or its nodes' with commas between; also $RISKGATE_URL")
	flags.String("token-file", "", "a `FILE` that holds the token (default: $RISKGATE_TOKEN)")
	flags.String("ca", "", "a PEM `FILE` of the authorities to trust, in place of the system's")
	flags.String("as", "", "your `NAME`, for a gateway that runs with --no-auth")
	flags.Bool("allow-plaintext", false, "send the token without TLS to a host other than loopback")
}

// commandGroup makes a missing or misspelt subcommand an error, so that a script never takes help for success.
func commandGroup(cmd *cobra.Command) *cobra.Command {
	cmd.FParseErrWhitelist.UnknownFlags = true // or the subcommand's flags would get the blame
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return misused.with(fmt.Errorf("%s has no command %q; see %q", cmd.Name(), args[0],
				cmd.CommandPath()+" --help"))
		}
		return cmp.Or(cmd.Help(), misused.with(fmt.Errorf("%s needs one of the commands above", cmd.Name())))
	}
	return cmd
}

const defaultURL = "http://127.0.0.1:8080"

// desk is one run of a subcommand, with the gateway that it calls.
type desk struct {
	*client.Client
	ctx         context.Context
	cmd         *cobra.Command
	args        []string
	authorities *x509.CertPool // nil for the system's
}

// online makes cmd run against the gateway. Unless cmd says otherwise, it takes no arguments.
func online(cmd *cobra.Command, run func(*desk) error) *cobra.Command {
	if cmd.Args == nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("%s takes no argument, and got %q; see %q", cmd.Name(), args[0],
					cmd.CommandPath()+" --help")
			}
			return nil
		}
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		d := &desk{ctx: cmd.Context(), cmd: cmd, args: args}
		if d.Client, err = d.newClient(); err != nil {
			return misused.with(err)
		}
		if err = run(d); errors.Is(err, client.ErrNoAnswer) {
			err = unanswered.with(err)
		}
		return exitCodeOf(failed.with(err)).with(printableError(worded(err)))
	}
	return cmd
}

func (d *desk) flag(name string) string { return d.cmd.Flag(name).Value.String() }

func (d *desk) newClient() (*client.Client, error) {
	config := client.Config{
		URL: d.flag("url"), Token: os.Getenv("RISKGATE_TOKEN"),
		Operator: operator.Name(d.flag("as")), AllowPlaintext: d.flag("allow-plaintext") == "true",
	}
	if path := d.flag("token-file"); path != "" {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("--token-file: %w", err)
		}
		config.Token = string(text)
	}
	if config.Token = strings.TrimSpace(config.Token); config.Token != "" && config.Operator != "" {
		return nil, errors.New(
			"--as is for a gateway that runs with --no-auth; with a token, you act in the token's name")
	}
	if path := d.flag("ca"); path != "" {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("--ca: %w", err)
		}
		if config.Authorities = x509.NewCertPool(); !config.Authorities.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("--ca: %s has no PEM certificate", path)
		}
	}
	d.authorities = config.Authorities
	return client.New(config)
}

// parseNumber reads the number of a decision or of an alert.
func parseNumber[N ~uint64](text, listing string) (N, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n == 0 {
		return 0, misused.with(fmt.Errorf("%q is not a number from the first column of riskgate desk %s", text,
			listing))
	}
	return N(n), nil
}
