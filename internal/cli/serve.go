package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/fast/tuning"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web"
)

const defaultFIXAddress = "127.0.0.1:9878"

// serveFlags holds the flags of "riskgate serve". Many of them set a field of the gateway's Config directly.
type serveFlags struct {
	gateway.Config
	httpAddress               string
	marketDir, logLevel       string
	certFile, keyFile, caFile string
	cluster                   gateway.Cluster
	clusterKeyFile            string
}

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve --market DIR --data DIR",
		Short: "Run the gateway",
		Long: `Run the gateway until SIGTERM or Ctrl-C. The market folder seeds an empty data
folder; after that the journal is the truth, and the market folder is not read.

Venues and operators need credentials: see "riskgate credential create".`,
		Example: `  riskgate serve --market my-market --data my-data --no-auth
  riskgate serve --data my-data --fix :9878 --http :8443 --tls-cert cert.pem --tls-key key.pem
  riskgate serve --config /etc/riskgate/riskgate.toml`,
		RunE: f.serve,
	}
	flags := cmd.Flags()
	textFlag(cmd, &f.marketDir, "market", "the market folder, `DIR`, that seeds an empty data folder")
	textFlag(cmd, &f.DataDir, "data", "the data folder, `DIR`")
	flags.StringVar(&f.FIXAddress, "fix", defaultFIXAddress, "`HOST:PORT` for venues")
	flags.StringVar(&f.httpAddress, "http", "127.0.0.1:8080", "`HOST:PORT` for the console and the API")
	textFlag(cmd, &f.Webhook, "webhook", "a `URL` to post each alert to")
	flags.StringVar(&f.CompID, "comp-id", fix.DefaultCompID, "the gateway's FIX CompID")
	flags.StringVar(&f.logLevel, "log-level", "info", "debug, info, warn or error; debug shows accepted trades")
	flags.BoolVar(&f.NoAuth, "no-auth", false,
		"ask for no credentials and no second officer, for local trials; only on loopback")
	textFlag(cmd, &f.certFile, "tls-cert", "a PEM `FILE` with the certificate chain for FIX and HTTP")
	textFlag(cmd, &f.keyFile, "tls-key", "a PEM `FILE` with its private key")
	textFlag(cmd, &f.caFile, "fix-client-ca",
		"a PEM `FILE` of authorities; each venue must show a certificate from one, with its id as the common name")
	flags.BoolVar(&f.AllowPlaintext, "allow-plaintext", false, "serve without TLS on an address other than loopback")
	textFlag(cmd, &f.cluster.Node, "node",
		"run as the node of this `NAME` in a cluster; see riskgate cluster --help")
	textFlag(cmd, &f.cluster.Address, "cluster-address", "`HOST:PORT` for the other nodes")
	textFlag(cmd, &f.cluster.Advertise, "cluster-advertise",
		"the `HOST:PORT` that they dial, if it is not that one")
	textFlag(cmd, &f.clusterKeyFile, "cluster-key", "the cluster's key `FILE`")
	flags.StringSliceVar(&f.cluster.Join, "join", nil,
		"the cluster `ADDRESSES` of other nodes, for a data folder that is not yet in the cluster")
	require(cmd, "data")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.MarkFlagsRequiredTogether("node", "cluster-address", "cluster-key")
	return cmd
}

// serve runs the gateway until a signal arrives or the gateway fails.
func (f *serveFlags) serve(cmd *cobra.Command, _ []string) error {
	runAsService()
	if err := cmp.Or(f.loadCertificates(), f.loadCluster()); err != nil {
		return misused.wrap(err)
	}
	log, flush, err := newLog(f.logLevel)
	if err != nil {
		return misused.wrap(err)
	}
	defer flush()
	defer tuning.PaceCollector()()
	f.Log = log
	f.Seed = func() (*market.Market, error) {
		return loadSeed(f.DataDir, f.marketDir, func(text string) { log.Warn().Msg(text) })
	}
	g, err := web.Start(f.Config, f.httpAddress)
	if err != nil {
		return withFlagAdvice(err)
	}
	select {
	case <-cmd.Context().Done():
		log.Info().Msg("shutting down")
	case <-g.Failed():
		log.Error().Err(withFlagAdvice(g.Err())).Msg("acknowledgements have stopped; shutting down")
	}
	return withFlagAdvice(g.Shutdown())
}

// withFlagAdvice rewrites a gateway's error to name the flags that would fix it. Other errors are returned as they are.
func withFlagAdvice(err error) error {
	if exposed, ok := errors.AsType[*gateway.ExposureError](err); ok {
		if exposed.NoAuth {
			return fmt.Errorf("--no-auth serves only on loopback, such as 127.0.0.1, and not on %q", exposed.Address)
		}
		return fmt.Errorf("%w; give --tls-cert and --tls-key, or --allow-plaintext", err)
	}
	switch {
	case errors.Is(err, gateway.ErrVenueCAsNeedTLS):
		return errors.New("venues' certificates (--fix-client-ca) need TLS (--tls-cert and --tls-key)")
	case errors.Is(err, gateway.ErrClusterFolder):
		return fmt.Errorf("%w; start it with --node, or serve a backup of it", err)
	case errors.Is(err, cluster.ErrNoCluster):
		return fmt.Errorf("%w: give --join with another node's address or, to found a new cluster, run "+
			"riskgate cluster init", err)
	case errors.Is(err, cluster.ErrNoPeers):
		return fmt.Errorf("%w; give --join", err)
	case errors.Is(err, cluster.ErrNoAdvertise):
		return fmt.Errorf("%w, so --cluster-advertise must say where the others find it", err)
	}
	return err
}

// loadCluster completes the Config of a cluster node, if the flags describe one.
func (f *serveFlags) loadCluster() (err error) {
	switch {
	case f.cluster.Address != "":
		f.Cluster = &f.cluster
		f.cluster.Key, err = cluster.ReadKey(f.clusterKeyFile)
	case f.cluster.Node != "" || f.cluster.Join != nil || f.cluster.Advertise != "":
		err = errors.New("a node needs --node, --cluster-address and --cluster-key")
	}
	return err
}

func (f *serveFlags) loadCertificates() (err error) {
	if f.certFile != "" {
		certificate, err := tls.LoadX509KeyPair(f.certFile, f.keyFile)
		if err != nil {
			return fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		f.Certificate = &certificate
	}
	f.VenueCAs, err = readAuthorities("--fix-client-ca", f.caFile)
	return err
}

// runAsService makes the process outlive its terminal and the reader of its log, and lets a supervisor tell a crash
// from a wrong setting.
func runAsService() {
	signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
	// By default the runtime exits with 2 after a panic or a fatal error, and the systemd unit takes 2 as final.
	debug.SetTraceback("crash")
}
