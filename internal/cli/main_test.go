package cli

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// TestMain puts this test binary on the PATH as riskgate, so that tests run the real program as a process.
func TestMain(m *testing.M) {
	// The tests mostly wait: for a Raft election, a client's retry, or the whole second on which the FIX engine starts.
	// So more of them run at once than there are processors. A -parallel on the command line still wins.
	_ = flag.Set("test.parallel", "8")
	testscript.Main(m, map[string]func(){"riskgate": Main})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestScripts(t *testing.T) {
	t.Parallel()
	cases, err := filepath.Abs("../../testdata/cases")
	must(t, err)
	scripts, err := filepath.Glob("testdata/*.txtar")
	must(t, err)
	if testing.Short() {
		scripts = []string{"testdata/validate.txtar"}
	}
	setUp := func(env *testscript.Env) error {
		env.Setenv("CASES", cases)
		return os.CopyFS(filepath.Join(env.WorkDir, "format-1"), os.DirFS("../../testdata/format-1/data"))
	}
	testscript.Run(t, testscript.Params{Files: scripts, RequireExplicitExec: true, Setup: setUp})
}

func TestWorkedCases(t *testing.T) {
	slow.Skip(t)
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
