package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
)

// TestMain puts this test binary on the PATH as riskgate, so that tests run the real program as a process.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"riskgate": Main}) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t testing.TB, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "riskgate", args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("riskgate %v: %v\n%s", args, err, exit.Stderr)
	}
	must(t, err)
	return string(out)
}

func TestScripts(t *testing.T) {
	t.Parallel()
	cases, err := filepath.Abs("../../testdata/cases")
	must(t, err)
	testscript.Run(t,
		testscript.Params{Dir: "testdata", RequireExplicitExec: true, Setup: func(env *testscript.Env) error {
			env.Setenv("CASES", cases)
			return os.CopyFS(filepath.Join(env.WorkDir, "format-1"), os.DirFS("../../testdata/format-1/data"))
		}})
}

func TestWorkedCases(t *testing.T) {
	t.Parallel()
	casetest.Each(t, func(t *testing.T, c casetest.Case) {
		expect := func(file string, args ...string) {
			c.Expect(t, file, casetest.Rows(t, run(t, append(args, "--market", c.MarketDir(), "--format", "csv")...)))
		}
		expect("margin.csv", "margin")
		expect("limits.csv", "limits")
		if c.Reports != nil {
			expect("decisions.csv", "check", c.TradesFile())
			expect("margin-after.csv", "margin", "--trades", c.TradesFile())
			expect("limits-after.csv", "limits", "--trades", c.TradesFile())
		}
	})
}
