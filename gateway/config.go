package gateway

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/backend"
	"github.com/riskgate/riskgate/riskcore"
)

// Config is what a Gateway needs. Only DataDir and FIXAddress are always required.
type Config struct {
	// DataDir holds the journal and the credentials. It is created if need be.
	DataDir string
	// Seed returns the market that an empty data folder starts from. It is not called once the folder has a journal.
	Seed func() (*riskcore.Market, error)

	// FIXAddress is the HOST:PORT that venues connect to. With port 0, Gateway.FIXAddress tells which one was taken.
	FIXAddress string
	// CompID is the gateway's name in FIX sessions. It is fix.DefaultCompID if empty.
	CompID string

	// Cluster is nil for a single node. A cluster's node is never seeded: either it copies the journal from the others,
	// or "riskgate cluster init" has seeded its folder.
	Cluster *Cluster

	// NoAuth asks venues for no password, and treats every operator as an administrator who needs no approval. It is
	// refused unless the gateway listens only on loopback.
	NoAuth bool
	// Certificate turns on TLS, for venues and for operators.
	Certificate *tls.Certificate
	// VenueCAs, if set, makes each venue show a certificate that one of these authorities issued in the venue's name.
	VenueCAs *x509.CertPool
	// AllowPlaintext permits an address other than loopback with no Certificate.
	AllowPlaintext bool

	// Webhook, if set, is a URL to which each alert is posted as JSON.
	Webhook string

	// Clock gives the time for checking acceptance hours, and for dating commands and alerts. It is time.Now if nil.
	Clock func() time.Time
	// Log gets rejections, alerts and failures. The zero value discards them.
	Log zerolog.Logger
	// OnEvent is called with each decision once it is durable, in order and from one goroutine. It cannot delay a
	// trade: if it falls far behind, events are dropped with a warning in the log. It must not call Shutdown.
	OnEvent func(Event)
	// OnCheck is given the time that each report waited for the core, and the time that the core took to decide it. No
	// other report is decided while it runs, so it must be quick, and must not call the Gateway.
	OnCheck func(wait, check time.Duration)

	// API is how the riskgate command attaches its server for operators. Other programs leave it unset.
	API backend.API
	// FS is the file system of the journal and of Raft's log, or nil for the real one. Tests and the benchmark set it
	// to simulate a disk that hangs.
	FS vfs.FS
}

// check returns an error for a Config that is incomplete or unsafe.
func (c *Config) check() error {
	if c.DataDir == "" {
		return errors.New("a gateway needs a data folder")
	}
	if err := c.checkExposure(); err != nil || c.Webhook == "" {
		return err
	}
	return alert.CheckWebhookURL(c.Webhook)
}

// serverTLS returns the TLS settings of a listener, or nil if there is no certificate. With clientCAs, each client must
// show a certificate too.
func (c *Config) serverTLS(clientCAs *x509.CertPool) *tls.Config {
	if c.Certificate == nil {
		return nil
	}
	config := &tls.Config{Certificates: []tls.Certificate{*c.Certificate}, MinVersion: tls.VersionTLS12}
	if clientCAs != nil {
		config.ClientCAs = clientCAs
		config.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return config
}
