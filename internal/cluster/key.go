package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"slices"
	"strings"
	"time"
)

// NewKey returns a secret for a cluster, as a line of its key file.
func NewKey() string {
	seed := make([]byte, ed25519.SeedSize)
	rand.Read(seed)
	return hex.EncodeToString(seed) + "\n"
}

// ReadKey reads a key file, and checks it.
func ReadKey(path string) (string, error) {
	text, err := os.ReadFile(path)
	if err == nil {
		_, err = newTLSConfig(string(text))
	}
	if err != nil {
		return "", fmt.Errorf("the cluster's key, %s: %w", path, err)
	}
	return string(text), nil
}

// EnsureKey checks a key file, or writes a new key to it if it does not exist.
func EnsureKey(path string) error {
	_, err := ReadKey(path)
	if errors.Is(err, fs.ErrNotExist) {
		return os.WriteFile(path, []byte(NewKey()), 0o600)
	}
	return err
}

var errWrongKey = errors.New("it does not have this cluster's key")

// newTLSConfig returns the TLS configuration for both ends of a connection between nodes, given a key file's text.
//
// Each line is a secret, which is the seed of a signing key, and each end proves that it has one of those keys. A node
// signs with its first secret and trusts them all, so that a secret can be replaced while the cluster runs.
func newTLSConfig(secrets string) (*tls.Config, error) {
	var keys []ed25519.PrivateKey
	for line := range strings.FieldsSeq(secrets) {
		seed, err := hex.DecodeString(line)
		if err != nil || len(seed) != ed25519.SeedSize {
			return nil, errors.New("each line must be 64 hexadecimal digits, as riskgate cluster init writes")
		}
		keys = append(keys, ed25519.NewKeyFromSeed(seed))
	}
	if keys == nil {
		return nil, errors.New("it is empty")
	}
	// The certificate only carries the public key.
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, keys[0].Public(), keys[0])
	return &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: keys[0]}},
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, // There is no authority or name to check. VerifyConnection checks the key.
		VerifyConnection: func(state tls.ConnectionState) error {
			isPeersKey := func(key ed25519.PrivateKey) bool {
				return key.Public().(ed25519.PublicKey).Equal(state.PeerCertificates[0].PublicKey)
			}
			if len(state.PeerCertificates) == 0 || !slices.ContainsFunc(keys, isPeersKey) {
				return errWrongKey
			}
			return nil
		},
	}, err
}
