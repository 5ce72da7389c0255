// Package certtest makes certificates for tests, so that no key is kept in the repository and none expires.
package certtest

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Authority issues certificates. All authorities have the same name, so only a signature tells them apart,
// and a client does not hold back a certificate for being from one that the server did not ask for.
type Authority struct {
	Root *tls.Certificate
	t    testing.TB
}

// NewAuthority returns an authority with a key of its own.
func NewAuthority(t testing.TB) *Authority {
	t.Helper()
	root := &x509.Certificate{Subject: pkix.Name{CommonName: "test authority"}, IsCA: true, BasicConstraintsValid: true}
	return &Authority{sign(t, root, nil), t}
}

// Issue returns a certificate with a common name. It is good for a client, and for a server on 127.0.0.1.
func (a *Authority) Issue(name string) *tls.Certificate {
	a.t.Helper()
	return sign(a.t, &x509.Certificate{Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{{127, 0, 0, 1}}},
		a.Root)
}

// Pool returns a pool that trusts only a.
func (a *Authority) Pool() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(a.Root.Leaf)
	return pool
}

// Client returns the settings of a client that trusts a, and shows a certificate unless it is nil.
func (a *Authority) Client(shown *tls.Certificate) *tls.Config {
	config := &tls.Config{RootCAs: a.Pool(), ServerName: "127.0.0.1"}
	if shown != nil {
		config.Certificates = []tls.Certificate{*shown}
	}
	return config
}

// Files writes a certificate and its key as PEM, until the end of the test.
func Files(t testing.TB, c *tls.Certificate) (certFile, keyFile string) {
	t.Helper()
	key, err := x509.MarshalPKCS8PrivateKey(c.PrivateKey)
	must(t, err)
	dir := t.TempDir()
	certFile, keyFile = filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	must(t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Leaf.Raw}), 0o600))
	must(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	return certFile, keyFile
}

// sign gives a template a new key. With no issuer, that key signs it.
func sign(t testing.TB, template *x509.Certificate, issuer *tls.Certificate) *tls.Certificate {
	t.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(t, err)
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: private}
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, public, issuer.PrivateKey)
	must(t, err)
	leaf, err := x509.ParseCertificate(der)
	must(t, err)
	return &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
