package gateway_test

import (
	"crypto/tls"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/testkit/certtest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
)

// These tests show TLS on the FIX and HTTP ports, and venues' client certificates. Their fixture, authGateway, is in
// credentials_test.go.

// dialTLS connects as BVC. The TLS handshake happens when the first message is sent.
func (g *authGateway) dialTLS(client *tls.Config) *venuetest.Venue {
	g.t.Helper()
	conn, err := net.Dial("tcp", g.FIXAddress())
	must(g.t, err)
	return venuetest.Wrap(g.t, venue.Wrap(tls.Client(conn, client), "BVC", fix.DefaultCompID))
}

// sendLogonTLS sends BVC's Logon over TLS, and does not wait for the answer.
func (g *authGateway) sendLogonTLS(client *tls.Config, password string) *venuetest.Venue {
	g.t.Helper()
	v := g.dialTLS(client)
	v.Say(enum.MsgType_LOGON, "98=0|108=3600|"+logonFields("BVC", password))
	return v
}

func TestTLSOnBothPorts(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	authority := certtest.NewAuthority(t)
	g := startWithAuth(t, gateway.Config{Certificate: authority.Issue("gateway")})
	password := g.create(credential.Venue, "BVC")
	operator := bearer(g.create(credential.Operator, "desk"))

	if scheme := g.APIServer().Scheme(); scheme != "https" {
		t.Errorf("a node would advertise a URL in %s", scheme)
	}

	// In plain text the right secrets are refused.
	g.sendLogon("BVC", logonFields("BVC", password)).ExpectHangUp()
	got := g.expect(http.StatusBadRequest, http.MethodGet, "/api/v1/limits", operator)
	if !strings.Contains(got.body, "HTTPS server") {
		t.Errorf("plain HTTP got %q", got.body)
	}

	outdated := authority.Client(nil)
	outdated.MinVersion = tls.VersionTLS10
	outdated.MaxVersion = tls.VersionTLS11
	_, err := g.dialTLS(outdated).Logon("")
	if err == nil || !strings.Contains(err.Error(), "protocol version not supported") {
		t.Errorf("TLS 1.1 got %v", err)
	}

	g.clientTLS = authority.Client(nil)
	g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", operator)
	g.expect(http.StatusUnauthorized, http.MethodGet, "/api/v1/limits", nil)
	v := g.sendLogonTLS(g.clientTLS, password)
	v.Expect("35=A|34=1|")
	g.expectTradeAccepted(v)

	// A revocation cuts a read short, after which the TLS stream must still carry the Logout.
	g.revoke(credential.Venue, password)
	v.Expect("35=5|58=the password has been revoked|")
}

func TestAClientCertificateIsBoundToItsVenue(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	servers := certtest.NewAuthority(t)
	venues := certtest.NewAuthority(t)
	g := startWithAuth(t, gateway.Config{Certificate: servers.Issue("gateway"), VenueCAs: venues.Pool()})
	password := g.create(credential.Venue, "BVC")
	own := servers.Client(venues.Issue("BVC"))

	for name, shown := range map[string]*tls.Certificate{
		"no certificate": nil, "another authority's": servers.Issue("BVC"),
	} {
		// Whether the client sees the TLS alert or a reset is a race, so only the silence is checked.
		m, err := g.dialTLS(servers.Client(shown)).Logon(venuetest.Wire(logonFields("BVC", password)))
		if err == nil || m != nil {
			t.Errorf("%s: got %s, %v", name, m, err)
		}
	}
	wrongCertificate := g.sendLogonTLS(servers.Client(venues.Issue("SND")), password)
	wrongPassword := g.sendLogonTLS(own, "wrong")
	wrongCertificate.ExpectHangUp()
	wrongPassword.ExpectHangUp()

	v := g.sendLogonTLS(own, password)
	v.Expect("35=A|34=1|")
	g.expectTradeAccepted(v)

	// Operators are asked for no certificate.
	g.clientTLS = servers.Client(nil)
	g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", bearer(g.create(credential.Operator, "desk")))
}
