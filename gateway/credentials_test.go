package gateway_test

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/quickfixgo/enum"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show who may log on over FIX and who may call the HTTP API, as credentials are created, revoked and
// damaged. gateway_test.go describes the market. In a FIX message, 35=A is a Logon, 35=5 a Logout and 35=0 a Heartbeat,
// and 141=Y asks to reset the sequence numbers.

// authGateway is a gateway that asks for credentials, and has none to begin with. Its venues are BVC, SEN and SND.
type authGateway struct {
	*web.Gateway
	t           *testing.T
	config      gateway.Config
	credentials *credential.File // opened apart from the gateway, as the command line would
	trade       riskcore.Report  // a trade of BVC that will be accepted
	clientTLS   *tls.Config      // for HTTP requests; nil for plain text
}

// startWithAuth starts an authGateway on the case "decisions", on loopback.
func startWithAuth(t *testing.T, config gateway.Config) *authGateway {
	t.Helper()
	return startWithAuthOn(t, config, casetest.Load(t, "decisions"))
}

// startWithAuthOn is startWithAuth for a case that the test has loaded, and perhaps changed.
func startWithAuthOn(t *testing.T, config gateway.Config, c casetest.Case) *authGateway {
	t.Helper()
	config.DataDir = t.TempDir()
	config.FIXAddress = loopback
	config.Seed = func() (*market.Market, error) { return c.Market, nil }
	g, err := web.Start(config, loopback)
	must(t, err)
	t.Cleanup(func() { must(t, g.Shutdown()) })
	return &authGateway{
		Gateway: g, t: t, config: config, credentials: credential.In(config.DataDir), trade: c.Reports[0],
	}
}

// create adds a credential, and returns the venue's password or the operator's token. An operator is an officer.
func (g *authGateway) create(kind credential.Kind, name string) (secret string) {
	g.t.Helper()
	var access credential.Access
	if kind == credential.Operator {
		access.Role = operator.Officer
	}
	_, secret, err := g.credentials.Create(kind, name, access)
	must(g.t, err)
	return secret
}

// revoke revokes the credential that has the given secret.
func (g *authGateway) revoke(kind credential.Kind, secret string) {
	g.t.Helper()
	found, _, err := g.credentials.Check(kind, secret)
	must(g.t, err)
	_, err = g.credentials.Revoke(func(c credential.Credential) bool { return c.ID == found.ID })
	must(g.t, err)
}

// logonFields returns the Username(553) and Password(554) of a Logon.
func logonFields(username, password string) string {
	return "553=" + username + "|554=" + password + "|"
}

// logOn logs a venue on with a given sequence number, and requires that the gateway accepts it.
func (g *authGateway) logOn(venue market.VenueID, sequence int, password string) *venuetest.Venue {
	g.t.Helper()
	return venuetest.LogOn(g.t, g.FIXAddress(), venue, sequence, logonFields(string(venue), password))
}

// sendLogon sends a Logon and does not wait for the answer, so that the delays of several refusals overlap.
func (g *authGateway) sendLogon(venue market.VenueID, fields string) *venuetest.Venue {
	g.t.Helper()
	v := venuetest.Dial(g.t, g.FIXAddress(), venue)
	v.Say(enum.MsgType_LOGON, "98=0|108=3600|"+fields)
	return v
}

// expectTradeAccepted requires that a session of BVC can get a trade accepted.
func (g *authGateway) expectTradeAccepted(v *venuetest.Venue) {
	g.t.Helper()
	if ack := v.Report(g.trade); !ack.Accepted() {
		g.t.Errorf("the trade got %s", ack)
	}
}

// logOut ends a session with an exchange of Logouts, and closes its connection.
func logOut(t *testing.T, v *venuetest.Venue) {
	t.Helper()
	v.Say(enum.MsgType_LOGOUT, "")
	v.Expect("35=5|")
	v.ExpectHangUp()
	must(t, v.Close())
}

type headers map[string]string

func bearer(token string) headers { return headers{"Authorization": "Bearer " + token} }

// reply is an HTTP response whose body has been read.
type reply struct {
	status int
	header http.Header
	body   string
}

// request sends an HTTP request with the target exactly as it is written, and follows no redirect. A POST carries a
// valid file of prices.
func (g *authGateway) request(method, target string, with headers) reply {
	g.t.Helper()
	scheme := "http://"
	if g.clientTLS != nil {
		scheme = "https://"
	}
	prices := ""
	if method == http.MethodPost {
		prices = "symbol,last\nTRMM19F,3200\n"
	}
	url := scheme + g.HTTPAddress() + target
	r, err := http.NewRequestWithContext(g.t.Context(), method, url, strings.NewReader(prices))
	must(g.t, err)
	r.Host = cmp.Or(with["Host"], r.Host)
	r.Header.Set("Content-Type", "text/csv")
	for name, value := range with {
		r.Header.Set(name, value)
	}
	answer, err := (&http.Transport{TLSClientConfig: g.clientTLS, DisableKeepAlives: true}).RoundTrip(r)
	must(g.t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	must(g.t, err)
	return reply{status: answer.StatusCode, header: answer.Header, body: string(body)}
}

// expect makes a request, and requires the status of the reply.
func (g *authGateway) expect(status int, method, target string, with headers) reply {
	g.t.Helper()
	got := g.request(method, target, with)
	if got.status != status {
		g.t.Errorf("%s %s with %v: got %d %.200s, want %d", method, target, with, got.status, got.body, status)
	}
	return got
}

func TestEveryFailedLogonGetsTheSameSlowAnswer(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	password := g.create(credential.Venue, "BVC")
	token := g.create(credential.Operator, "BVC")
	othersPassword := g.create(credential.Venue, "SND")

	started := time.Now()
	attempts := map[string]*venuetest.Venue{
		"wrong password":           g.sendLogon("BVC", logonFields("BVC", "wrong")),
		"empty password":           g.sendLogon("BVC", logonFields("BVC", "")),
		"no password":              g.sendLogon("BVC", "553=BVC|"),
		"wrong username":           g.sendLogon("BVC", logonFields("SND", password)),
		"no username":              g.sendLogon("BVC", "554="+password+"|"),
		"neither":                  g.sendLogon("BVC", ""),
		"an operator's token":      g.sendLogon("BVC", logonFields("BVC", token)),
		"another venue's password": g.sendLogon("BVC", logonFields("BVC", othersPassword)),
		"another venue's both":     g.sendLogon("BVC", logonFields("SND", othersPassword)),
		"a venue with no password": g.sendLogon("SEN", logonFields("SEN", "")),
		"an unknown venue":         g.sendLogon("NOBODY", logonFields("NOBODY", password)),
	}
	// Each is timed on its own goroutine, or the wait for one would hide that another was quick.
	var waiting sync.WaitGroup
	for name, v := range attempts {
		waiting.Go(func() {
			m, err := v.Receive()
			if !errors.Is(err, io.EOF) {
				t.Errorf("%s: got %s, %v", name, m, err)
			}
			if waited := time.Since(started); waited < time.Second {
				t.Errorf("%s: answered after only %v", name, waited)
			}
		})
	}
	waiting.Wait()

	// Failed Logons do not lock the venue out, or anyone could stop its trading.
	g.expectTradeAccepted(g.logOn("BVC", 1, password))
}

func TestAFailedLogonWithAResetLeavesSessionsAlone(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	online := g.logOn("BVC", 1, g.create(credential.Venue, "BVC"))
	password := g.create(credential.Venue, "SND")
	offline := g.logOn("SND", 1, password)
	logOut(t, offline)

	refusedLogons := []*venuetest.Venue{
		g.sendLogon("BVC", "141=Y|"+logonFields("BVC", "wrong")),
		g.sendLogon("SND", "141=Y|"+logonFields("SND", "wrong")),
	}
	g.expectTradeAccepted(online)
	for _, v := range refusedLogons {
		v.ExpectHangUp()
	}

	// Each side of each session has sent two messages. After a reset, a third would be numbered 1 or be taken for a
	// gap.
	online.Say(enum.MsgType_TEST_REQUEST, "112=undisturbed|")
	online.Expect("35=0|34=3|112=undisturbed|")
	back := g.logOn("SND", offline.Sequence, password)
	back.Say(enum.MsgType_TEST_REQUEST, "112=back|")
	back.Expect("35=0|34=4|112=back|")
}

func TestRevokingAPasswordEndsOnlyTheSessionThatUsedIt(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	old := g.create(credential.Venue, "BVC")
	v := g.logOn("BVC", 1, old)
	bystander := g.logOn("SND", 1, g.create(credential.Venue, "SND"))
	fresh := g.create(credential.Venue, "BVC")

	g.revoke(credential.Venue, old)
	again := g.sendLogon("BVC", logonFields("BVC", old))
	v.Expect("35=5|58=the password has been revoked|")
	v.ExpectHangUp()
	again.ExpectHangUp()

	bystander.Say(enum.MsgType_TEST_REQUEST, "112=undisturbed|")
	bystander.Expect("35=0|112=undisturbed|")
	g.expectTradeAccepted(g.logOn("BVC", v.Sequence, fresh))
}

func TestAPasswordIsReplacedWithNoGap(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	old := g.create(credential.Venue, "BVC")
	fresh := g.create(credential.Venue, "BVC")
	v := g.logOn("BVC", 1, old)
	logOut(t, v)
	v = g.logOn("BVC", v.Sequence, fresh)

	// Each refusal is delayed, so two in turn give the gateway time to check the open session's password again.
	g.revoke(credential.Venue, old)
	for range 2 {
		g.sendLogon("BVC", logonFields("BVC", old)).ExpectHangUp()
	}
	g.expectTradeAccepted(v)
}

func TestDamagedCredentialsLetNobodyNewIn(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	var log bytes.Buffer
	g := startWithAuth(t, gateway.Config{Log: zerolog.New(zerolog.SyncWriter(&log))})
	password := g.create(credential.Venue, "SND")
	token := g.create(credential.Operator, "desk")
	trading := g.logOn("BVC", 1, g.create(credential.Venue, "BVC"))

	must(t, os.WriteFile(filepath.Join(g.config.DataDir, "credentials.json"), []byte("{"), 0o600))
	g.expect(http.StatusUnauthorized, http.MethodGet, "/api/v1/limits", bearer(token))
	g.sendLogon("SND", logonFields("SND", password)).ExpectHangUp()
	g.expectTradeAccepted(trading)
	logOut(t, trading)
	must(t, g.Shutdown())

	const cause = "credentials.json is damaged"
	for _, want := range []string{cause, "cannot read the credentials, so nobody is let in"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("the log lacks %q:\n%s", want, &log)
		}
	}
	restarted, err := web.Start(g.config, loopback)
	if err == nil {
		must(t, restarted.Shutdown())
	}
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("a restart: got %v, want %q", err, cause)
	}
}

func TestOnlyTheHealthRoutesAndTheConsolesFilesAnswerWithoutAToken(t *testing.T) {
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	operator := bearer(g.create(credential.Operator, "desk"))
	before := g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", operator).body

	var document struct{ Paths map[string]any }
	must(t, json.Unmarshal([]byte(g.request(http.MethodGet, "/api/v1/openapi.json", operator).body), &document))
	for _, path := range []string{"/healthz", "/readyz", "/"} {
		g.expect(http.StatusOK, http.MethodGet, path, nil)
		delete(document.Paths, path)
	}
	if len(document.Paths) == 0 {
		t.Fatal("the OpenAPI document has no other paths")
	}
	targets := []string{
		"/console", "/nowhere", "/docs", "/metrics", "/debug/pprof/", "/api/v1/openapi.json", "/api/v1/openapi.yaml",
		"/healthz/", "/healthzz", "/HEALTHZ", "//healthz", "/healthz%00", "/healthz;/api/v1/limits",
		"/healthz/../api/v1/limits", "/healthz/%2e%2e/api/v1/limits", "/readyz%2f..%2fapi/v1/limits",
		"//api/v1/limits", "/api/v1/limits?/healthz", "/api/v1/limits/../../../healthz", "/api/v1/accounts/healthz",
	}
	for _, target := range []string{
		"/console/", "/console/nowhere", "/console/%2e%2e/api/v1/limits", "/console%2f..%2fapi/v1/limits",
	} {
		g.expect(http.StatusNotFound, http.MethodGet, target, nil)
	}
	for path := range document.Paths {
		targets = append(targets, strings.ReplaceAll(path, "{id}", "BIG-P"))
	}
	for _, target := range targets {
		for method := range strings.FieldsSeq("GET HEAD POST PUT PATCH DELETE OPTIONS TRACE PROPFIND") {
			got := g.expect(http.StatusUnauthorized, method, target, nil)
			if got.header.Get("WWW-Authenticate") != "Bearer" {
				t.Errorf("%s %s does not ask for a token: %v", method, target, got.header)
			}
		}
	}
	if after := g.request(http.MethodGet, "/api/v1/limits", operator).body; after != before {
		t.Error("prices with no token were put in force")
	}
}

func TestATokenWorksUntilItIsRevoked(t *testing.T) {
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	token := g.create(credential.Operator, "desk")
	other := g.create(credential.Operator, "desk")
	password := g.create(credential.Venue, "desk")
	for authorization, status := range map[string]int{
		"Bearer " + token:     http.StatusOK,
		"bearer " + token:     http.StatusOK,
		"Bearer " + token[1:]: http.StatusUnauthorized,
		"Bearer " + password:  http.StatusUnauthorized,
		"Basic " + token:      http.StatusUnauthorized,
		"Bearer":              http.StatusUnauthorized,
		token:                 http.StatusUnauthorized,
	} {
		g.expect(status, http.MethodGet, "/api/v1/limits", headers{"Authorization": authorization})
	}

	g.revoke(credential.Operator, token)
	g.expect(http.StatusUnauthorized, http.MethodPost, "/api/v1/prices", bearer(token))
	g.expect(http.StatusAccepted, http.MethodPost, "/api/v1/prices", bearer(other))
}

func TestWithNoAuthAWebPageCannotReachTheAPI(t *testing.T) {
	t.Parallel()
	g := startWithAuth(t, gateway.Config{NoAuth: true})
	for _, host := range []string{"localhost", "localhost:8080", "127.0.0.1:8080", "[::1]:8080"} {
		g.expect(http.StatusOK, http.MethodGet, "/api/v1/limits", headers{"Host": host})
	}
	for _, host := range []string{
		"page.example", "localhost.page.example", "127.0.0.1.page.example:8080", "192.0.2.1",
	} {
		g.expect(http.StatusForbidden, http.MethodGet, "/api/v1/limits", headers{"Host": host})
		g.expect(http.StatusOK, http.MethodGet, "/healthz", headers{"Host": host})
	}

	limits := func() string { return g.request(http.MethodGet, "/api/v1/limits", nil).body }
	before := limits()
	for _, from := range []headers{
		{"Origin": "https://page.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"},
	} {
		g.expect(http.StatusForbidden, http.MethodPost, "/api/v1/prices", from)
	}
	if limits() != before {
		t.Error("another origin's prices were put in force")
	}
	g.expect(http.StatusOK, http.MethodPost, "/api/v1/prices", headers{"Origin": "http://" + g.HTTPAddress()})
	if limits() == before {
		t.Error("the same origin's prices were not put in force")
	}
}

func TestRefusedLogonsShowInTheStatusAndTheMetrics(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	g := startWithAuth(t, gateway.Config{})
	token := bearer(g.create(credential.Operator, "risk-desk"))
	for _, v := range []*venuetest.Venue{
		g.sendLogon("BVC", logonFields("BVC", "a")),
		g.sendLogon("BVC", logonFields("BVC", "b")),
		g.sendLogon("NOBODY", ""),
	} {
		v.ExpectHangUp()
	}
	g.Term().Monitor.Refresh()

	var status api.Status
	must(t, json.Unmarshal([]byte(g.request(http.MethodGet, "/api/v1/status", token).body), &status))
	counts := map[market.VenueID]int{}
	for _, r := range status.RefusedLogons {
		counts[r.Venue] = r.Count
		if r.Cause != "credentials" || !strings.Contains(r.Detail, "Password(554)") ||
			!strings.HasPrefix(r.Peer, "127.0.0.1:") {
			t.Errorf("the status has %+v", r)
		}
	}
	if want := (map[market.VenueID]int{"BVC": 2, "": 1}); !maps.Equal(counts, want) {
		t.Errorf("the status counts %v, want %v", counts, want)
	}
	const line = `riskgate_refused_logons_total{cause="credentials",venue="BVC"} 2`
	if metrics := g.request(http.MethodGet, "/metrics", token).body; !strings.Contains(metrics, line) {
		t.Errorf("the metrics lack %s", line)
	}
}
