package cli

import (
	"bytes"
	"crypto/tls"
	"io/fs"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/quickfixgo/enum"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/certtest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/venue"
)

// These tests show how the program handles secrets and TLS, and that it refuses flags that would expose it.
// main_test.go describes the market.

// expectPricesAnswered posts a price, and requires the status of the answer.
func expectPricesAnswered(t *testing.T, client *http.Client, url, token string, status int) {
	t.Helper()
	prices := strings.NewReader("symbol,last\nTRM,3200\n")
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, prices)
	must(t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + token}, "Content-Type": {"text/csv"}}
	answer, err := client.Do(request)
	must(t, err)
	defer answer.Body.Close()
	if answer.StatusCode != status {
		t.Errorf("%s: got %s, want %d", url, answer.Status, status)
	}
}

// contentsOf returns all the files under a folder, end to end.
func contentsOf(t *testing.T, dir string) string {
	t.Helper()
	var all strings.Builder
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(path)
		all.Write(text)
		return err
	}))
	return all.String()
}

func TestCredentialsCreatedAtOnceAreAllKept(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	var outputs [12]struct{ stdout, stderr bytes.Buffer }
	var commands []*exec.Cmd
	for i := range outputs {
		cmd := riskgate(t, "credential", "create", "--data", data, "--venue", "BVC")
		cmd.Stdout = &outputs[i].stdout
		cmd.Stderr = &outputs[i].stderr
		must(t, cmd.Start())
		commands = append(commands, cmd)
	}
	for i, cmd := range commands {
		if err := cmd.Wait(); err != nil {
			t.Errorf("process %d: %v: %s", i, err, &outputs[i].stderr)
		}
	}

	kept := map[credential.ID]bool{}
	for i := range outputs {
		secret := strings.TrimSuffix(outputs[i].stdout.String(), "\n")
		c, ok, err := credential.In(data).Check(credential.Venue, secret)
		if !ok || kept[c.ID] {
			t.Errorf("process %d printed %q, which is lost or not its own: %v", i, secret, err)
		}
		kept[c.ID] = true
		if strings.Contains(outputs[i].stderr.String(), secret) {
			t.Errorf("process %d put its secret on standard error", i)
		}
	}
}

func TestSecretsAreNeitherLoggedNorStored(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	data := filepath.Join(t.TempDir(), "data")
	s := serve(t, data, "--market", c.MarketDir(), "--log-level", "debug")
	password := newSecret(t, data, "--venue", "BVC")
	token := newSecret(t, data, "--operator", "risk-desk", "--role", "feed")
	const mistyped = "NEARLY-A-SECRET"
	logon := func(username, password string) string {
		return "98=0|108=3600|553=" + username + "|554=" + password + "|"
	}

	var refused []*venuetest.Venue
	for _, fields := range []string{
		logon("BVC", mistyped),
		logon("BVC", token),
		logon(password, "BVC"),
		logon("SND", password),
		logon("BVC", password) + "141=maybe|",
	} {
		v := venuetest.Dial(t, s.FIX, "BVC")
		v.Say(enum.MsgType_LOGON, fields)
		refused = append(refused, v)
	}
	garbled := venuetest.Dial(t, s.FIX, "BVC")
	garbled.SayRaw("8=FIX.4.4|9=36|35=A|554=" + password + "|10=999|")
	garbled.ExpectHangUp()
	for _, v := range refused {
		v.ExpectHangUp()
	}

	v := venuetest.LogOn(t, s.FIX, "BVC", 1, "553=BVC|554="+password+"|")
	v.Report(c.Reports[0])
	// A Logon is not the only message that can carry a password.
	v.Say(enum.MsgType_USER_REQUEST, "553=BVC|554="+password+"|925="+mistyped+"|")
	v.Expect("35=j|")
	v.Say(enum.MsgType_LOGOUT, "")
	v.Expect("35=5|")
	v.ExpectHangUp()
	must(t, v.Close())

	url := "http://" + s.HTTP + "/api/v1/prices"
	expectPricesAnswered(t, http.DefaultClient, url, token, http.StatusOK)
	expectPricesAnswered(t, http.DefaultClient, url, password, http.StatusUnauthorized)
	expectPricesAnswered(t, http.DefaultClient, url+"?token="+token, mistyped, http.StatusUnauthorized)

	// The folder is read while the write-ahead log holds all this, since a compressed table could hide a secret.
	stored := contentsOf(t, data)
	must(t, s.Process.Signal(syscall.SIGTERM))
	for _, place := range []struct {
		name, text string
		traces     []string // must be found, to show that the text covers where a secret would be
	}{
		{
			"the data folder", stored,
			[]string{venuetest.Wire("|35=A|"), string(c.Reports[0].ID), `"operator":"risk-desk"`},
		},
		{
			"the log", s.log(),
			[]string{
				`"level":"debug"`, "logged on", "FIX connection refused", "HTTP request refused",
				`"operator":"risk-desk"`,
			},
		},
	} {
		for _, trace := range place.traces {
			if !strings.Contains(place.text, trace) {
				t.Errorf("%s lacks %q", place.name, trace)
			}
		}
		for name, secret := range map[string]string{
			"the password": password, "the token": token, "a mistyped secret": mistyped,
		} {
			if strings.Contains(place.text, secret) {
				t.Errorf("%s is in %s", name, place.name)
			}
		}
	}
}

func TestTLSFlags(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	servers := certtest.NewAuthority(t)
	venues := certtest.NewAuthority(t)
	cert, key := certtest.Files(t, servers.Issue("gateway"))
	ca, _ := certtest.Files(t, venues.Root)
	data := filepath.Join(t.TempDir(), "data")
	password := newSecret(t, data, "--venue", "BVC")
	token := newSecret(t, data, "--operator", "risk-desk", "--role", "feed")
	s := serve(t, data, "--market", casetest.Load(t, "decisions").MarketDir(),
		"--tls-cert", cert, "--tls-key", key, "--fix-client-ca", ca)

	logOn := func(shown *tls.Certificate) error {
		conn, err := tls.Dial("tcp", s.FIX, servers.Client(shown))
		if err != nil {
			return err
		}
		defer conn.Close()
		_, err = venue.Wrap(conn, "BVC", fix.DefaultCompID).Logon(venuetest.Wire("553=BVC|554=" + password + "|"))
		return err
	}
	if logOn(nil) == nil {
		t.Error("a venue logged on with no certificate")
	}
	must(t, logOn(venues.Issue("BVC")))

	client := &http.Client{Transport: &http.Transport{TLSClientConfig: servers.Client(nil)}}
	expectPricesAnswered(t, client, "https://"+s.HTTP+"/api/v1/prices", token, http.StatusOK)
}

func TestServeRefusesBadAccessFlags(t *testing.T) {
	t.Parallel()
	authority := certtest.NewAuthority(t)
	cert, key := certtest.Files(t, authority.Issue("gateway"))
	ca, otherKey := certtest.Files(t, authority.Root)
	missing := filepath.Join(t.TempDir(), "missing.pem")
	for _, c := range []struct {
		flags []string
		want  string
	}{
		{[]string{"--tls-cert", cert}, "missing [tls-key]"},
		{[]string{"--tls-cert", missing, "--tls-key", key}, "--tls-cert and --tls-key: open " + missing},
		{[]string{"--tls-cert", key, "--tls-key", cert}, "PEM inputs may have been switched"},
		{[]string{"--tls-cert", cert, "--tls-key", otherKey}, "private key does not match"},
		{
			[]string{"--tls-cert", cert, "--tls-key", key, "--fix-client-ca", missing},
			"--fix-client-ca: open " + missing,
		},
		{
			[]string{"--tls-cert", cert, "--tls-key", key, "--fix-client-ca", key},
			"--fix-client-ca: " + key + " has no PEM certificate",
		},
		{[]string{"--fix-client-ca", ca}, "need TLS (--tls-cert and --tls-key)"},
		// With no market, a gateway that passes every check stops before it listens for FIX.
		{[]string{"--fix", ":0"}, "passwords would cross the network in clear"},
		{[]string{"--fix", ":0", "--allow-plaintext", "--no-auth"}, "only on loopback"},
		{[]string{"--fix", ":0", "--allow-plaintext"}, "--market is needed"},
	} {
		args := serveArgs(t.TempDir(), c.flags...)
		out, err := riskgate(t, args...).CombinedOutput()
		if err == nil || !strings.Contains(string(out), c.want) {
			t.Errorf("%v: got %v, %s; want %q", c.flags, err, out, c.want)
		}
	}
}

func TestListenersDefaultToLoopback(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"fix", "http"} {
		value := serveCommand().Flag(name).DefValue
		if address, err := netip.ParseAddrPort(value); err != nil || !address.Addr().IsLoopback() {
			t.Errorf("--%s defaults to %q", name, value)
		}
	}
}
