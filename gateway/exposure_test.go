package gateway

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"
	"testing"
)

// A gateway may listen beyond loopback only if it asks for credentials, and either has TLS or is allowed plain text.
// The test calls checkExposure by itself, so that nothing listens beyond loopback even if the check is broken.
func TestExposure(t *testing.T) {
	t.Parallel()
	certificate := new(tls.Certificate)
	for name, c := range map[string]struct {
		config  Config
		refusal string // the error for an address that is not loopback, or "" if that is allowed
	}{
		"plain text":                  {Config{}, "passwords would cross the network in clear"},
		"plain text, allowed":         {Config{AllowPlaintext: true}, ""},
		"TLS":                         {Config{Certificate: certificate}, ""},
		"no auth":                     {Config{NoAuth: true}, "credentials must be asked for"},
		"no auth, plain text allowed": {Config{NoAuth: true, AllowPlaintext: true}, "credentials must be asked for"},
		"no auth, TLS": {
			Config{NoAuth: true, Certificate: certificate}, "credentials must be asked for",
		},
	} {
		expect := func(fixAddress, httpAddress, want string) {
			config := c.config
			config.FIXAddress = fixAddress
			config.API.Address = httpAddress
			err := config.checkExposure()
			hasWrongOutcome := (err == nil) != (want == "")
			hasWrongText := err != nil && !strings.Contains(err.Error(), want)
			if hasWrongOutcome || hasWrongText {
				t.Errorf("%s, FIX on %q and HTTP on %q: got %v, want %q", name, fixAddress, httpAddress, err, want)
			}
		}
		for _, loopback := range []string{"127.0.0.1:9878", "127.8.9.10:9878", "[::1]:9878", "localhost:9878"} {
			expect(loopback, loopback, "")
			expect(loopback, "", "")
		}
		for _, exposed := range []string{":9878", "0.0.0.0:9878", "[::]:9878", "192.0.2.1:9878"} {
			expect(exposed, "127.0.0.1:8080", c.refusal)
			expect("127.0.0.1:9878", exposed, c.refusal)
		}
		expect("", "", c.refusal) // to net.Listen, no address means every address
	}
}

func TestVenueCAsNeedTLS(t *testing.T) {
	t.Parallel()
	config := Config{FIXAddress: "127.0.0.1:0", VenueCAs: x509.NewCertPool()}
	if err := config.checkExposure(); !errors.Is(err, ErrVenueCAsNeedTLS) {
		t.Errorf("got %v", err)
	}
}
