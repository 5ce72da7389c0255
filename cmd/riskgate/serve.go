package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/diode"
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/market"
)

func serveCommand() *cobra.Command {
	var config gateway.Config
	var marketDir, level string
	var noAuth bool
	cmd := &cobra.Command{
		Use:   "serve --market DIR --data DIR",
		Short: "Run the gateway",
		Long: `Run the gateway until SIGTERM or Ctrl-C. The market folder seeds an empty data
folder; after that the journal is the truth, and the market folder is not read.`,
		Example: "  riskgate serve --market my-market --data my-data --no-auth",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !noAuth {
				return errors.New("riskgate checks no credentials; pass --no-auth to serve on loopback without them")
			}
			if err := errors.Join(requireLoopback(config.FIXAddress), requireLoopback(config.HTTPAddress)); err != nil {
				return err
			}
			log, flush, err := newLog(level)
			if err != nil {
				return err
			}
			defer flush()
			config.Log = log
			config.Seed = func() (*market.Market, error) {
				if marketDir == "" {
					return nil, fmt.Errorf("data folder %s is empty, so --market is needed to seed it", config.DataDir)
				}
				return loadMarket(marketDir, func(text string) { log.Warn().Msg(text) })
			}
			g, err := gateway.Start(config)
			if err != nil {
				return err
			}
			select {
			case <-cmd.Context().Done():
			case <-g.Failed():
			}
			log.Info().Msg("shutting down")
			return g.Shutdown()
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&marketDir, "market", "", "the market folder, `DIR`, that seeds an empty data folder")
	flags.StringVar(&config.DataDir, "data", "", "the data folder, `DIR`, that holds the journal")
	flags.StringVar(&config.FIXAddress, "fix", "127.0.0.1:9878", "`HOST:PORT` for venues")
	flags.StringVar(&config.HTTPAddress, "http", "127.0.0.1:8080", "`HOST:PORT` for the API")
	flags.StringVar(&config.CompID, "comp-id", fix.DefaultCompID, "the gateway's FIX CompID")
	flags.StringVar(&level, "log-level", "info", "debug, info, warn or error; debug shows accepted trades")
	flags.BoolVar(&noAuth, "no-auth", false, "ask for no credentials, for local trials; only on loopback")
	require(cmd, "data")
	return cmd
}

func requireLoopback(address string) error {
	tcp, err := net.ResolveTCPAddr("tcp", address)
	if err == nil && !tcp.IP.IsLoopback() {
		return fmt.Errorf("--no-auth serves only on loopback, such as 127.0.0.1, and not on %s", address)
	}
	return err
}

// maxLogLines bounds the lines that wait to be written. If standard error is slower than that,
// lines are dropped and counted: a log must never hold up a trade.
const maxLogLines = 1 << 14

func newLog(level string) (log zerolog.Logger, flush func(), err error) {
	parsed, err := zerolog.ParseLevel(level)
	if err != nil || level == "" {
		return log, nil, fmt.Errorf("--log-level must be debug, info, warn or error, not %q", level)
	}
	zerolog.TimeFieldFormat = time.RFC3339Nano
	direct := zerolog.New(os.Stderr).With().Timestamp().Logger()
	// The anonymous struct hides Close, which the diode would call on standard error.
	out := diode.NewWriter(struct{ io.Writer }{os.Stderr}, maxLogLines, 20*time.Millisecond, func(count int) {
		direct.Warn().Int("count", count).Msg("log lines dropped")
	})
	return direct.Output(out).Level(parsed), func() { _ = out.Close() }, nil
}
