package cli

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/internal/web/view"
)

// addGatewayFlags adds the flags that find a gateway and identify the operator.
func addGatewayFlags(flags *pflag.FlagSet) {
	flags.String("url", "http://127.0.0.1:8080",
		"the gateway's `URL`, or its nodes' with commas between; also $RISKGATE_URL")
	flags.String("token-file", "", "a `FILE` that holds the token (default: $RISKGATE_TOKEN)")
	flags.String("ca", "", "a PEM `FILE` of the authorities to trust, in place of the system's")
	flags.String("as", "", "your `NAME`, for a gateway that runs with --no-auth")
	flags.Bool("allow-plaintext", false, "send the token without TLS to a host other than loopback")
}

// deskClient is a client of the gateway's API, together with the run of the command that uses it.
type deskClient struct {
	*client.Client
	ctx         context.Context
	cmd         *cobra.Command
	args        []string
	authorities *x509.CertPool // the certificate authorities from --ca, or nil to trust the system's
}

// asOnline makes cmd call a running gateway through run. Unless cmd sets its own Args, it takes no arguments.
func asOnline(cmd *cobra.Command, run func(*deskClient) error) *cobra.Command {
	if cmd.Args == nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("%s takes no argument, and got %q; %s", cmd.Name(), args[0], seeHelp(cmd))
			}
			return nil
		}
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		d := &deskClient{ctx: cmd.Context(), cmd: cmd, args: args}
		if err := d.configure(); err != nil {
			return misused.wrap(err)
		}
		err := run(d)
		if err == nil {
			return nil
		}
		if errors.Is(err, client.ErrNoAnswer) {
			err = unanswered.wrap(err)
		}
		// Rewording an error drops its exit code, so the code is read first.
		code := exitCodeOf(failed.wrap(err))
		return code.wrap(printableError(withAdvice(err)))
	}
	return cmd
}

// asQuery is asOnline for a command that prints a table. It adds --format.
func asQuery(cmd *cobra.Command, run func(*deskClient) error) *cobra.Command {
	formatFlag(cmd)
	return asOnline(cmd, run)
}

// asList is asQuery for a command that lists up to --limit rows, and warns if there are more.
func asList[T any](
	cmd *cobra.Command, toTable func(T) view.Table, fetch func(d *deskClient, limit int) (list T, more bool, err error),
) *cobra.Command {
	limit := cmd.Flags().Int("limit", 100, "show at most `N` rows")
	return asQuery(cmd, func(d *deskClient) error {
		if *limit < 1 {
			return misused.errorf("--limit must be at least 1")
		}
		list, more, err := fetch(d, *limit)
		if err != nil {
			return err
		}
		err = d.printTable(toTable(list))
		if more {
			printWarning("there are more rows; a larger --limit shows them")
		}
		return err
	})
}

// flag returns the value of one of the command's flags, as text.
func (d *deskClient) flag(name string) string { return d.cmd.Flag(name).Value.String() }

// configure creates the API client from the flags and the environment.
func (d *deskClient) configure() (err error) {
	config := client.Config{
		URL:            d.flag("url"),
		Token:          os.Getenv("RISKGATE_TOKEN"),
		Operator:       operator.Name(d.flag("as")),
		AllowPlaintext: d.flag("allow-plaintext") == "true",
	}
	if path := d.flag("token-file"); path != "" {
		text, err := os.ReadFile(path)
		if err != nil {
			return fmt.Errorf("--token-file: %w", err)
		}
		config.Token = string(text)
	}
	config.Token = strings.TrimSpace(config.Token)
	if config.Token != "" && config.Operator != "" {
		return errors.New("--as is for a gateway that runs with --no-auth; with a token, you act in the token's name")
	}
	if d.authorities, err = readAuthorities("--ca", d.flag("ca")); err != nil {
		return err
	}
	config.Authorities = d.authorities
	d.Client, err = client.New(config)
	return err
}
