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

	"github.com/riskgate/riskgate/internal/testkit"
)

// Authority is a certificate authority. All authorities have the same name, so that a client sends its certificate even
// to a server that trusts another authority, and only the signature check tells them apart.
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
	template := &x509.Certificate{Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{{127, 0, 0, 1}}}
	return sign(a.t, template, a.Root)
}

// Pool returns a pool that trusts only this authority.
func (a *Authority) Pool() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(a.Root.Leaf)
	return pool
}

// Client returns the settings of a client that trusts this authority. The client's certificate may be nil.
func (a *Authority) Client(certificate *tls.Certificate) *tls.Config {
	config := &tls.Config{RootCAs: a.Pool(), ServerName: "127.0.0.1"}
	if certificate != nil {
		config.Certificates = []tls.Certificate{*certificate}
	}
	return config
}

// Files writes a certificate and its key to PEM files, which last until the end of the test.
func Files(t testing.TB, c *tls.Certificate) (certFile, keyFile string) {
	t.Helper()
	key, err := x509.MarshalPKCS8PrivateKey(c.PrivateKey)
	testkit.Must(t, err)
	dir := t.TempDir()
	certFile = filepath.Join(dir, "cert.pem")
	keyFile = filepath.Join(dir, "key.pem")
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Leaf.Raw})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})
	testkit.Must(t, os.WriteFile(certFile, certPEM, 0o600))
	testkit.Must(t, os.WriteFile(keyFile, keyPEM, 0o600))
	return certFile, keyFile
}

// sign makes a certificate with a new key from a template. If issuer is nil, the certificate is self-signed.
func sign(t testing.TB, template *x509.Certificate, issuer *tls.Certificate) *tls.Certificate {
	t.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	testkit.Must(t, err)
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: private}
	}
	template.NotBefore = time.Now().Add(-time.Hour)
	template.NotAfter = time.Now().Add(24 * time.Hour)
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, public, issuer.PrivateKey)
	testkit.Must(t, err)
	leaf, err := x509.ParseCertificate(der)
	testkit.Must(t, err)
	return &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}
