package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/quickfixgo/tag"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/riskcore"
)

// TestWorkedExamples runs the worked examples of the docs, each against a gateway on its script's folder "market".
// Their figures are model-computed, independently of the code.
func TestWorkedExamples(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	scripts, err := filepath.Glob("testdata/examples/*.txtar")
	must(t, err)
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			archive, err := txtar.ParseFile(script)
			must(t, cmp.Or(err, os.Mkdir(filepath.Join(dir, "market"), 0o700)))
			for _, f := range archive.Files {
				must(t, os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o600))
			}
			s := serve(t, filepath.Join(dir, "data"), "--no-auth", "--market", filepath.Join(dir, "market"))
			testscript.Run(t, testscript.Params{
				Files: []string{script}, RequireExplicitExec: true,
				Cmds: map[string]func(*testscript.TestScript, bool, []string){"trade": tradeOn(t, s)},
				Setup: func(env *testscript.Env) error {
					env.Setenv("RISKGATE_URL", "http://"+s.HTTP)
					env.Setenv("FIX", s.FIX)
					env.Setenv("DATA", filepath.Join(dir, "data"))
					return nil
				},
			})
		})
	}
}

// tradeOn returns the script command "trade VENUE DATE SYMBOL QUANTITY PRICE BUYER SELLER [END]".
func tradeOn(t *testing.T, s *server) func(*testscript.TestScript, bool, []string) {
	venues := map[market.VenueID]*venuetest.Venue{}
	count := 0
	return func(ts *testscript.TestScript, _ bool, args []string) {
		count++
		r := riskcore.Report{
			Venue: market.VenueID(args[0]), ID: riskcore.ReportID(fmt.Sprint(count)), Symbol: market.Symbol(args[2]),
			Quantity: market.Numeral(args[3]), Price: market.Numeral(args[4]),
			Buyer:  riskcore.Side{Account: market.AccountID(args[5])},
			Seller: riskcore.Side{Account: market.AccountID(args[6])},
		}
		r.TradeDate, _ = market.ParseDate(args[1])
		r.EndDate, _ = market.ParseDate(append(args, "")[7]) // zero if END is not given
		if venues[r.Venue] == nil {
			venues[r.Venue] = venuetest.LogOn(t, s.FIX, r.Venue, 1, "")
		}
		if reason := venues[r.Venue].Report(r).Get(tag.Text); reason != "" {
			ts.Fatalf("rejected: %s", reason)
		}
	}
}
