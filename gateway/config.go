package gateway

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
)

// Config is what a Gateway needs. Only DataDir and FIXAddress are always required.
type Config struct {
	// DataDir holds the journal and the credentials. It is created if need be.
	DataDir string
	// Seed gives the market for an empty data folder. After that the journal is the truth, and Seed is not called.
	Seed func() (*market.Market, error)

	FIXAddress  string
	HTTPAddress string // empty for no HTTP
	CompID      string // fix.DefaultCompID if empty

	// Cluster is nil for a single node. A node is never seeded: its journal comes from the others, or was there when it
	// founded them.
	Cluster *Cluster

	// NoAuth lets anyone in as an administrator who needs no approval, and is refused unless both addresses are
	// loopback.
	NoAuth bool
	// Certificate turns on TLS, for FIX and for HTTP.
	Certificate *tls.Certificate
	// VenueCAs, if set, makes each venue show a certificate that one of them issued in its name.
	VenueCAs *x509.CertPool
	// AllowPlaintext permits an address other than loopback with no Certificate.
	AllowPlaintext bool

	// Webhook, if set, is a URL to which each alert is posted as JSON.
	Webhook string

	// Clock judges acceptance hours, and dates commands and alerts. It is time.Now if nil.
	Clock func() time.Time
	Log   zerolog.Logger
	// OnEvent is told of each decision once it is durable, from one goroutine and off the trades' path.
	OnEvent func(Event)
	// OnCheck is told how long each report waited for the core, and how long the core then took over it.
	// It runs with the core held, so it must be quick.
	OnCheck func(wait, check time.Duration)

	// FS is the disk of the journal and of Raft's log. If it is nil, the real disk is used; tests and the benchmark set
	// it to make one hang.
	FS vfs.FS
}

// checkExposure refuses to put the gateway on a network by accident. It leaves the
// addresses resolved, so that what is listened on is what was checked.
func (c *Config) checkExposure() error {
	if c.VenueCAs != nil && c.Certificate == nil {
		return errors.New("venues' certificates (--fix-client-ca) need TLS (--tls-cert and --tls-key)")
	}
	addresses := []*string{&c.FIXAddress}
	if c.HTTPAddress != "" {
		addresses = append(addresses, &c.HTTPAddress)
	}
	for _, address := range addresses {
		tcp, err := net.ResolveTCPAddr("tcp", *address)
		switch {
		case err != nil:
			return err
		case tcp.IP.IsLoopback():
		case c.NoAuth:
			return fmt.Errorf("--no-auth serves only on loopback, such as 127.0.0.1, and not on %q", *address)
		case c.Certificate == nil && !c.AllowPlaintext:
			return fmt.Errorf("%q is not loopback, so passwords would cross the network in clear; give --tls-cert "+
				"and --tls-key, or --allow-plaintext", *address)
		}
		*address = tcp.String()
	}
	return nil
}

func (c *Config) checkWebhook() error {
	if c.Webhook == "" {
		return nil
	}
	return alert.CheckWebhookURL(c.Webhook)
}

// serverTLS returns nil if there is no certificate.
func (c *Config) serverTLS(clientCAs *x509.CertPool) *tls.Config {
	if c.Certificate == nil {
		return nil
	}
	config := &tls.Config{Certificates: []tls.Certificate{*c.Certificate}, MinVersion: tls.VersionTLS12}
	if clientCAs != nil {
		config.ClientCAs, config.ClientAuth = clientCAs, tls.RequireAndVerifyClientCert
	}
	return config
}
