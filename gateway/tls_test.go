package gateway

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/testkit/certtest"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
)

// dialTLS connects as BVC. The first message shakes hands.
func (g *guarded) dialTLS(client *tls.Config) *venuetest.Venue {
	g.t.Helper()
	conn, err := net.Dial("tcp", g.FIXAddress())
	must(g.t, err)
	return venuetest.Wrap(g.t, venue.Wrap(tls.Client(conn, client), "BVC", fix.DefaultCompID))
}

func (g *guarded) knockTLS(client *tls.Config, password string) *venuetest.Venue {
	g.t.Helper()
	v := g.dialTLS(client)
	v.Say(enum.MsgType_LOGON, "98=0|108=3600|"+as("BVC", password))
	return v
}

func TestTLSOnBothPorts(t *testing.T) {
	t.Parallel()
	authority := certtest.NewAuthority(t)
	g := startGuarded(t, Config{Certificate: authority.Issue("gateway")})
	password, operator := g.create(credential.Venue, "BVC"), bearer(g.create(credential.Operator, "desk"))

	// In plain text the right secrets are of no use.
	g.knock("BVC", as("BVC", password)).ExpectHangUp()
	if got := g.expect(http.StatusBadRequest, http.MethodGet, "/api/v1/limits", operator); !strings.Contains(got.body,
		"HTTPS server") {
		t.Errorf("plain HTTP got %q", got.body)
	}

	outdated := authority.Client(nil)
	outdated.MinVersion, outdated.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	if _, err := g.dialTLS(outdated).Logon(""); err == nil ||
		!strings.Contains(err.Error(), "protocol version not supported") {
		t.Errorf("TLS 1.1 got %v", err)
	}

	g.clientTLS = authority.Client(nil)
	g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", operator)
	g.expect(http.StatusUnauthorized, http.MethodGet, "/api/v1/limits", nil)
	v := g.knockTLS(g.clientTLS, password)
	v.Expect("35=A|34=1|")
	g.expectTrades(v)

	// A revocation cuts a read short, after which the TLS stream must still carry the Logout.
	g.revoke(credential.Venue, password)
	v.Expect("35=5|58=the password has been revoked|")
}

func TestAClientCertificateIsBoundToItsVenue(t *testing.T) {
	t.Parallel()
	servers, venues := certtest.NewAuthority(t), certtest.NewAuthority(t)
	g := startGuarded(t, Config{Certificate: servers.Issue("gateway"), VenueCAs: venues.Pool()})
	password, own := g.create(credential.Venue, "BVC"), servers.Client(venues.Issue("BVC"))

	for name, shown := range map[string]*tls.Certificate{
		"no certificate": nil, "another authority's": servers.Issue("BVC"),
	} {
		// Whether the client sees the TLS alert or a reset is a race, so only the silence is checked.
		if m, err := g.dialTLS(servers.Client(shown)).Logon(venuetest.Wire(as("BVC", password))); err == nil ||
			m != nil {
			t.Errorf("%s: got %s, %v", name, m, err)
		}
	}
	anothers, wrongPassword := g.knockTLS(servers.Client(venues.Issue("SND")), password), g.knockTLS(own, "wrong")
	anothers.ExpectHangUp()
	wrongPassword.ExpectHangUp()

	v := g.knockTLS(own, password)
	v.Expect("35=A|34=1|")
	g.expectTrades(v)

	// Operators are asked for no certificate.
	g.clientTLS = servers.Client(nil)
	g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", bearer(g.create(credential.Operator, "desk")))
}

// The check is called by itself so that nothing listens beyond loopback, even if the check is broken.
func TestExposure(t *testing.T) {
	t.Parallel()
	certificate := new(tls.Certificate)
	for name, c := range map[string]struct {
		config  Config
		refusal string // of an address that is not loopback
	}{
		"plain text":                  {Config{}, "give --tls-cert and --tls-key, or --allow-plaintext"},
		"plain text, allowed":         {Config{AllowPlaintext: true}, ""},
		"TLS":                         {Config{Certificate: certificate}, ""},
		"no auth":                     {Config{NoAuth: true}, "only on loopback"},
		"no auth, plain text allowed": {Config{NoAuth: true, AllowPlaintext: true}, "only on loopback"},
		"no auth, TLS":                {Config{NoAuth: true, Certificate: certificate}, "only on loopback"},
	} {
		expect := func(fixAddress, httpAddress, want string) {
			config := c.config
			config.FIXAddress, config.HTTPAddress = fixAddress, httpAddress
			if err := config.checkExposure(); (err == nil) != (want == "") ||
				err != nil && !strings.Contains(err.Error(), want) {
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
	if err := config.checkExposure(); err == nil || !strings.Contains(err.Error(), "need TLS") {
		t.Errorf("got %v", err)
	}
}
