package gateway

import (
	"crypto/tls"
	"crypto/x509"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/internal/market"
)

// Config is what a Gateway needs. Only DataDir and FIXAddress are always required.
type Config struct {
	// DataDir holds the journal and the credentials. It is created if need be.
	DataDir string
	// Seed gives the market for an empty data folder. After that the journal is the truth, and Seed is not called.
	Seed func() (*market.Market, error)

	// FIXAddress is the HOST:PORT that venues connect to. With port 0, Gateway.FIXAddress tells which one was taken.
	FIXAddress string
	CompID     string // fix.DefaultCompID if empty

	// Cluster is nil for a single node. A node is never seeded: its journal comes from the others, or was there when it
	// founded them.
	Cluster *Cluster

	// NoAuth lets anyone in as an administrator who needs no approval, and is refused unless the gateway listens
	// only on loopback.
	NoAuth bool
	// Certificate turns on TLS, for venues and for operators.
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

	// API is how the riskgate command attaches its server for operators. Other programs leave it unset.
	API backend.API
	// FS is the disk of the journal and of Raft's log. If it is nil, the real disk is used; tests and the benchmark set
	// it to make one hang.
	FS vfs.FS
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
