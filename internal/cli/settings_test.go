package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests show how the program reads its settings from flags, the environment and a file, and what exit codes and
// help it gives.

func TestAFlagOverridesTheEnvironmentWhichOverridesTheFile(t *testing.T) {
	t.Parallel()
	config := "RISKGATE_CONFIG=" +
		fileWith(t, "riskgate.toml", "market = 'from-file'\nno-auth = true\njoin = ['a', 'b']")
	for want, c := range map[string]struct{ environment, flags []string }{
		"from-file":        {[]string{config}, nil},
		"from-environment": {[]string{config, "RISKGATE_MARKET=from-environment"}, nil},
		"from-flag":        {[]string{config, "RISKGATE_MARKET=from-environment"}, []string{"--market", "from-flag"}},
	} {
		out, _ := runWith(t, c.environment, append([]string{"limits"}, c.flags...)...)
		if !strings.Contains(out, want) {
			t.Errorf("want %s in: %s", want, out)
		}
	}
}

// The settings file that is packaged must parse with its optional lines uncommented, and must run a gateway once its
// paths and ports are the test's own.
func TestThePackagedSettingsServe(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	text, err := os.ReadFile("../../packaging/riskgate.toml")
	must(t, err)
	uncomment := strings.NewReplacer("# tls", "tls", "# node", "node", "# cluster", "cluster", "# join", "join")
	_, err = readConfig(fileWith(t, "all.toml", uncomment.Replace(string(text))))
	must(t, err)

	data := t.TempDir()
	own := strings.NewReplacer(
		"/var/lib/riskgate", data,
		"/etc/riskgate/market", casetest.Load(t, "decisions").MarketDir(),
		":9878", ":0",
		":8080", ":0",
	)
	config := fileWith(t, "riskgate.toml", own.Replace(string(text)))
	s := launch(t, riskgate(t, "serve", "--config", config))
	token := strings.TrimSpace(run(t, "credential", "create", "--config", config, "--operator", "officer-1"))
	password := strings.TrimSpace(run(t, "credential", "create", "--config", config, "--venue", "BVC"))

	environment := []string{"RISKGATE_URL=http://" + s.HTTP, "RISKGATE_FIX=" + s.FIX, "RISKGATE_TOKEN=" + token}
	trades := fileWith(t, "day.csv", `id,venue,symbol,quantity,price,buyer,seller
1,BVC,TRMM19F,10,3158.29,TIGHT-P,BIG-P
2,BVC,TRMM19F,1,3158.29,TIGHT-P,BIG-P
`)
	out, code := runWith(t, environment, "send", trades)
	if code != failed || !strings.Contains(out, "$RISKGATE_PASSWORD_BVC") {
		t.Errorf("with no password, exit %d: %s", code, out)
	}
	withPassword := slices.Concat(environment, []string{"RISKGATE_PASSWORD_BVC=" + password})
	for range 2 { // the second run repeats the reports, and gets the same answers
		out, code := runWith(t, withPassword, "send", trades, "--format", "csv")
		const want = "id,decision,registration,reason\n1,accepted,1,\n2,rejected,,LRI: clearing member TIGHT\n"
		if code != 0 || out != want {
			t.Errorf("exit %d: %s", code, out)
		}
	}

	s.stop(t)
	for _, args := range [][]string{{"desk", "status"}, {"send", trades, "--date", "2019-01-16"}} {
		if out, code := runWith(t, environment, args...); code != unanswered {
			t.Errorf("%v, with the gateway stopped, exits %d: %s", args, code, out)
		}
	}
}

func TestExitCodes(t *testing.T) {
	t.Parallel()
	broken := filepath.Dir(fileWith(t, "settings.csv", "name,value\n"))
	for _, c := range []struct {
		args, environment, want string
		code                    exitCode
	}{
		{"--version", "", "riskgate version ", 0},
		{"__complete limits --format t", "", "table\ncsv\njson\n", 0},
		{"completion bash", "", "bash completion", 0},
		{"completion tcsh", "", `no command "tcsh"`, misused},
		{"__complete desk table pr", "", "prices\n", 0},
		{"verify --data " + t.TempDir(), "", "journal", failed},
		{"limts", "", "limits", misused},
		{"limits", "", `"market" not set`, misused},
		{"desk stats", "", "no command", misused},
		{"init", "", "one argument", misused},
		{"desk set acounts account=A --reason typo", "", "no table", misused},
		{"serve --data x", "RISKGATE_NO_AUTH=perhaps", "$RISKGATE_NO_AUTH", misused},
		{"serve --config " + fileWith(t, "a.toml", "dat = 'x'"), "", `"dat" is no setting`, misused},
		{"serve --config " + fileWith(t, "a.toml", "fix = 9878"), "", "fix takes a text", misused},
		{"serve --config " + fileWith(t, "a.toml", "data = /var"), "", "line 1", misused},
		{"limits --market " + broken, "", "members", badInput},
		{"validate " + broken, "", "members", badInput},
		{
			"check --market " + casetest.Load(t, "decisions").MarketDir() + " " + broken + "/settings.csv", "",
			"symbol", badInput,
		},
		{"replay --from 2020-03-09 --to 2020-03-10 " + broken + "/settings.csv", "", "settings.csv", badInput},
		{
			"serve --no-auth --http 127.0.0.1:0 --fix 127.0.0.1:0 --market " + broken + " --data " + t.TempDir(), "",
			"members", badInput,
		},
	} {
		out, code := runWith(t, strings.Fields(c.environment), strings.Fields(c.args)...)
		if code != c.code || !strings.Contains(out, c.want) {
			t.Errorf("riskgate %s exits %d, want %d and %q in: %s", c.args, code, c.code, c.want, out)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	eachCommand(newRoot(), func(cmd *cobra.Command) {
		if !cmd.Hidden && !cmd.HasAvailableSubCommands() && !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has none", cmd.CommandPath())
		}
	})
}
