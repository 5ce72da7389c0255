package cli

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// This package's tests run riskgate as a process, through the helpers in process_test.go.
//
// Most tests use the worked case "decisions" of testdata/cases, whose business date is 2019-03-08. Its venues are BVC,
// SEN and SND. An account is named after its member, with -P for the member's own account and -C for a client's. BIG
// and RICH have ample collateral, and BIG-P opens short 50 of the future TRMM19F. The LRI of TIGHT allows exactly 10 of
// that future, which TIGHT-P buys from BIG-P in the case's first report. FIX messages are written with | in place of
// SOH.

// TestMain puts this test binary on the PATH as riskgate, so that tests run the real program as a process.
func TestMain(m *testing.M) {
	// The tests mostly wait: for a Raft election, a client's retry, or the whole second on which the FIX engine starts.
	// So more of them run at once than there are processors. A -parallel on the command line still wins.
	_ = flag.Set("test.parallel", "8")
	testscript.Main(m, map[string]func(){"riskgate": Main})
}

var must = testkit.Must

// TestScripts runs the scripts of testdata/*.txtar. Each finds the worked cases in $CASES, and a data folder of format
// 1 in format-1.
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

// TestWorkedCases compares the output of the margin, limits and check commands with each worked case's expected files.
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
