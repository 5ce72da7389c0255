package cli

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/certtest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests run "riskgate desk", the operators' client of the HTTP API, against a real gateway or a mock.
// main_test.go describes the market.

// deskGateway is a gateway on the case "decisions", with a token for each role.
type deskGateway struct {
	*server
	data   string
	tokens map[string]string // by operator
}

func startDeskGateway(t *testing.T, flags ...string) deskGateway {
	t.Helper()
	g := deskGateway{data: filepath.Join(t.TempDir(), "data"), tokens: map[string]string{}}
	for name, access := range map[string]credential.Access{
		"first":  {Role: operator.Officer},
		"second": {Role: operator.Officer},
		"admin":  {Role: operator.Administrator},
		"viewer": {Role: operator.Viewer},
		"feed":   {Role: operator.PriceFeed},
		"member": {Role: operator.Member, Member: "TIGHT"},
	} {
		var err error
		_, g.tokens[name], err = credential.In(g.data).Create(credential.Operator, name, access)
		must(t, err)
	}
	g.server = serve(t, g.data, append(flags, "--market", casetest.Load(t, "decisions").MarketDir())...)
	return g
}

// trade reports the first of the case's trades with each id, and returns the venue.
func (g deskGateway) trade(t *testing.T, ids ...riskcore.ReportID) *venuetest.Venue {
	t.Helper()
	reports := casetest.Load(t, "decisions").Reports
	v := venuetest.LogOn(t, g.FIX, "BVC", 1, "553=BVC|554="+newSecret(t, g.data, "--venue", "BVC")+"|")
	for _, id := range ids {
		v.Report(reports[slices.IndexFunc(reports, func(r riskcore.Report) bool { return r.ID == id })])
	}
	// Limits and alerts lag a little behind trades, but never behind a command.
	cmd := deskProcess(t, "http://"+g.HTTP, g.tokens["feed"], "prices", "-", "--reason", "no change")
	cmd.Stdin = strings.NewReader("symbol,close\nTRM,3137.66\n")
	expectRun(t, cmd, 0, "No cell changes")
	return v
}

// scriptCommands gives scripts the command "report ID QUANTITY BUYER SELLER", which sends the case's first trade with
// those values.
func scriptCommands(t *testing.T, v *venuetest.Venue) map[string]func(*testscript.TestScript, bool, []string) {
	r := casetest.Load(t, "decisions").Reports[0]
	report := func(_ *testscript.TestScript, _ bool, args []string) {
		r.ID = riskcore.ReportID(args[0])
		r.Quantity = market.Numeral(args[1])
		r.Buyer.Account = market.AccountID(args[2])
		r.Seller.Account = market.AccountID(args[3])
		v.Report(r)
	}
	return map[string]func(*testscript.TestScript, bool, []string){"report": report}
}

// deskProcess returns a command that runs "riskgate desk" against a URL, with a token.
func deskProcess(t *testing.T, url, token string, args ...string) *exec.Cmd {
	cmd := riskgate(t, append([]string{"desk"}, args...)...)
	cmd.Env = append(os.Environ(), "RISKGATE_URL="+url, "RISKGATE_TOKEN="+token)
	return cmd
}

// setUpScript starts a script as the operator "first", and puts each operator's token in a file of that name.
func (g deskGateway) setUpScript(env *testscript.Env) error {
	env.Setenv("RISKGATE_URL", "http://"+g.HTTP)
	env.Setenv("RISKGATE_TOKEN", g.tokens["first"])
	for name, token := range g.tokens {
		if err := os.WriteFile(filepath.Join(env.WorkDir, name), []byte(token+"\n"), 0o600); err != nil {
			return err
		}
	}
	return nil
}

// TestDeskScripts runs each script of testdata/desk against a gateway of its own.
func TestDeskScripts(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	scripts, err := filepath.Glob("testdata/desk/*.txtar")
	must(t, err)
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			t.Parallel()
			g := startDeskGateway(t)
			v := g.trade(t, "exactly-on-lri", "one-mini-over", "within-lmc", "over-lmc", "no-contract")
			testscript.Run(t, testscript.Params{
				Files: []string{script}, RequireExplicitExec: true, Cmds: scriptCommands(t, v), Setup: g.setUpScript,
			})
		})
	}
}

// losingProxy starts a proxy to a gateway, and returns its URL. It forwards every request, but hangs up in place of
// answering the first POSTs, as many as lost says.
func losingProxy(t *testing.T, gateway string, lost int64) string {
	var seen atomic.Int64
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: gateway})
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && seen.Add(1) <= lost {
			forward.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		forward.ServeHTTP(w, r)
	}))
	t.Cleanup(proxy.Close)
	return proxy.URL
}

func TestDeskDepositsOnceWhenAnswersAreLost(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	// With no second officer to wait for, each copy of a deposit would count at once.
	s := serve(t, filepath.Join(t.TempDir(), "data"), "--no-auth", "--market", casetest.Load(t, "decisions").MarketDir())
	gateway := "http://" + s.HTTP
	deposit := []string{
		"deposit", "accounts", "account=TIGHT-P", "collateral=100", "--reason", "wire", "--as", "dueña 1",
	}

	expectRun(t, deskProcess(t, losingProxy(t, s.HTTP, 1), "", deposit...), 0, `0.00 -> 100.00\nIn force`)

	// When every answer is lost, the command prints an id with which it can safely be run again.
	id := expectRun(t, deskProcess(t, losingProxy(t, s.HTTP, 1000), "", deposit...), int(unanswered),
		`outcome is UNKNOWN.*\n.* --id (\S+) `)[1]
	expectRun(t, deskProcess(t, gateway, "", append(deposit, "--id", id)...), 0, `100.00 -> 200.00\nIn force`)

	expectRun(t, deskProcess(t, gateway, "", "table", "accounts", "--format", "csv"), 0, `\nTIGHT-P,TIGHT,own,200.00,`)
	expectRun(t, deskProcess(t, gateway, "", "commands"), 0, `^id .*\n(deposit-.* applied +dueña 1 .*\n){2}$`)
}

func TestDeskTrustsOnlyTheAuthorityGiven(t *testing.T) {
	t.Parallel()
	authority := certtest.NewAuthority(t)
	cert, key := certtest.Files(t, authority.Issue("gateway"))
	ca, _ := certtest.Files(t, authority.Root)
	g := startDeskGateway(t, "--tls-cert", cert, "--tls-key", key)
	halt := func(flags ...string) *exec.Cmd {
		return deskProcess(t, "https://"+g.HTTP, g.tokens["first"], append(flags, "halt", "--reason", "drill")...)
	}
	expectRun(t, halt(), int(unanswered), `unknown authority.*\nFor a private authority, give --ca\n$`)
	expectRun(t, halt("--ca", key), int(misused), "has no PEM certificate")
	expectRun(t, halt("--ca", ca), 0, "In force")
}

// The gateway's answers here hold the escape sequence that clears a terminal, which must never be printed as it is.
func TestDeskPrintsNoControlCharactersFromTheGateway(t *testing.T) {
	t.Parallel()
	const odd = "a\x1b[2J'b"
	verdict := api.Verdict{Decision: "rejected", Reason: odd, Detail: odd}
	answer, err := json.Marshal(api.DecisionDetail{
		Decision: api.Decision{Trade: api.Trade{ID: odd, Quantity: odd}, Verdict: verdict},
		Now: &api.Explanation{
			Verdict:         verdict,
			LargestQuantity: odd,
			Limits:          []api.LimitMove{{LimitKey: api.LimitKey{Member: odd}, Size: odd}},
			Remedies:        []api.Remedy{{Edit: api.Edit{Action: odd, Table: odd, Row: map[string]string{odd: odd}}}},
		},
	})
	must(t, err)
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/api/v1/decisions/1" {
			_, _ = w.Write(answer)
			return
		}
		w.WriteHeader(http.StatusNotFound)
		fmt.Fprint(w, `{"detail": "a\u001b[2J", "errors": [{"message": "b\u001b[2J"}]}`)
	}))
	defer mock.Close()
	const printable = `^[[:print:]\n]+$`
	expectRun(t, deskProcess(t, mock.URL, "", "why", "1"), 0, printable)
	expectRun(t, deskProcess(t, mock.URL, "", "why", "2"), 1, printable)
}

func TestShellWordSurvivesAShell(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip(err)
	}
	for _, text := range []string{
		"account=M007-C1", "", "two words", `it's "so"`, "$(echo x) `echo y`; *", "~", `a\b`, "año", "a\x1b[2J\n'b",
	} {
		out, err := exec.CommandContext(t.Context(), "bash", "-c", "printf '<%s>' "+shellWord(text)).Output()
		if err != nil || string(out) != "<"+text+">" {
			t.Errorf("%q, written %s, came out as %q: %v", text, shellWord(text), out, err)
		}
	}
}
