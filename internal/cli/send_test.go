package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// withBVCOnFIXT returns a copy of the market of the case "decisions" in which BVC speaks FIX 5.0 SP2.
func withBVCOnFIXT(t *testing.T, c casetest.Case) (dir string) {
	t.Helper()
	dir = t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(c.MarketDir())))
	const venues = "venue,kinds,fix_version\nBVC,future call put repo,5.0SP2\nSEN,repo,\nSND,forward,4.4\n"
	must(t, os.WriteFile(filepath.Join(dir, "venues.csv"), []byte(venues), 0o600))
	return dir
}

func TestSendSpeaksEachVenuesVersionAndSaysWhatToCheck(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	c := casetest.Load(t, "decisions")
	s := serve(t, filepath.Join(t.TempDir(), "data"), "--market", withBVCOnFIXT(t, c), "--no-auth")
	environment := []string{"RISKGATE_URL=http://" + s.HTTP, "RISKGATE_FIX=" + s.FIX}
	trades := fileWith(t, "day.csv",
		"id,venue,symbol,quantity,price,buyer,seller\nT1,BVC,TRMM19F,1,3158.29,RICH-P,BIG-P\n")
	date := c.Market.Settings.BusinessDate.String()
	for _, attempt := range []struct {
		args []string
		code exitCode
		want string
	}{
		{nil, 0, "accepted"},
		{[]string{"--date", date, "--fixt", "BVC"}, 0, "accepted"},
		{[]string{"--date", date}, failed, "Does BVC speak FIX.4.4 (--fixt)?"},
		{[]string{"--tls"}, failed, "Does the gateway speak TLS (--tls)"},
		{[]string{"--comp-id", "LCH"}, failed, "Is the gateway's CompID LCH (--comp-id)?"},
	} {
		out, code := runWith(t, environment, append([]string{"send", trades}, attempt.args...)...)
		if code != attempt.code || !strings.Contains(out, attempt.want) {
			t.Errorf("send %s exited with %d and said:\n%s\nwant %d and %q",
				attempt.args, code, out, attempt.code, attempt.want)
		}
	}
	eventually(t, "the causes in desk status", func() bool {
		out, _ := runWith(t, environment, "desk", "status")
		return strings.Contains(out, "fix_version needs FIXT.1.1") && strings.Contains(out, `TargetCompID(56) is "LCH"`)
	})
}
