package replay_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/replay"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/view"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func period(from, to string) history.Period {
	return history.Period{From: must(market.ParseDate(from)), To: must(market.ParseDate(to))}
}

func small(t *testing.T) (*market.Market, []*history.Series, history.Period) {
	t.Helper()
	m, _, err := market.Load(os.DirFS("testdata/market"))
	if err != nil {
		t.Fatal(err)
	}
	p := period("2020-03-06", "2020-03-11")
	return m, must(history.Load([]string{"testdata/spot.csv"}, history.FromDisk, table.Options{}, quoter.Movable(m),
		p, func(w string) { t.Error(w) })), p
}

// Prices go from 100 to 95, 76 and 87.4; the history's Saturday does not count. All is margined at 10%.
//
// At 76 the future has lost 19,000 on a margin of 9,500, and its holder, who posted 10,000 and has paid
// the first day's loss, uses 7,600 + 19,000 - 10,000 of the LRI. The repo has lost 24,000 since it was
// traded, on a margin of 9,500 + 5,000. Both end that day and are renewed at 76, so that the other sides
// then lose 11,400 on 7,600. The lender's margin no longer has the idle future's 1,000: that has lapsed.
//
// The call is so deep in the money that it is worth S - 10. Its writer ends owing 7,740, on a margin of 8,360 - 1,000.
// Its holder has paid for it, and owes nothing however far it falls.
func TestAWorkedHistory(t *testing.T) {
	m, series, p := small(t)
	result := must(replay.Run(t.Context(), m, series, p))
	var got strings.Builder
	if err := view.ReplayFindings(result).Write(&got, view.CSV); err != nil {
		t.Fatal(err)
	}
	const want = `date,market_date,finding,subject,detail,observed,allowed,excess
2020-03-09,2019-01-18,move,G,SPOT,-20.00,10.00,10.00
2020-03-09,2019-01-18,move,R,SPOT,-20.00,10.00,10.00
2020-03-09,2019-01-18,shortfall,LONG,"settled 19000.00, unsettled 0.00",19000.00,9500.00,9500.00
2020-03-09,2019-01-18,shortfall,BORROWER,"settled 0.00, unsettled 24000.00",24000.00,14500.00,9500.00
2020-03-09,2019-01-18,breach,TIGHT,LRI,16600.00,15000.00,1600.00
2020-03-11,2019-01-21,move,G,SPOT since 2020-03-09,15.00,10.00,5.00
2020-03-11,2019-01-21,move,R,SPOT since 2020-03-09,15.00,10.00,5.00
2020-03-11,2019-01-21,shortfall,SHORT,"settled 11400.00, unsettled 0.00",11400.00,7600.00,3800.00
2020-03-11,2019-01-21,shortfall,LENDER,"settled 0.00, unsettled 11400.00",11400.00,7600.00,3800.00
2020-03-11,2019-01-21,shortfall,WRITER,"settled 0.00, unsettled 7740.00",7740.00,7360.00,380.00
`
	if got.String() != want {
		t.Errorf("got:\n%swant:\n%s", &got, want)
	}
	for _, line := range []string{
		"Flat, for want of a history: IDLE.", "on 13 of 18 account-days",
		"renewed as they ended: 4. Lapsed, with no later contract: 2.",
	} {
		if !strings.Contains(view.ReplayText(result), line) {
			t.Errorf("the text lacks %q:\n%s", line, view.ReplayText(result))
		}
	}
}

func TestRefusals(t *testing.T) {
	m, series, p := small(t)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := replay.Run(ended, m, series, p); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted replay gives %v", err)
	}
	series[0].Prices[p.To] = decimal.NewFromInt(43_700)
	for want, p := range map[string]history.Period{
		"from 38 on 2020-03-09 to 43700 on 2020-03-11": p, "no history has a price": period("2020-02-01", "2020-02-29"),
	} {
		if _, err := replay.Run(t.Context(), m, series, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheNinthOfMarchBreaksTheMarginsOf2019(t *testing.T) {
	files := must(filepath.Glob("../../../../shared/data/*.csv"))
	if len(files) == 0 {
		t.Skip("the public price files are not in ../shared/data")
	}
	m, p := must(sample.Load()), period("2020-02-01", "2020-04-30")
	result := must(replay.Run(t.Context(), m,
		must(history.Load(files, history.FromDisk, table.Options{}, quoter.Movable(m), p, func(string) {})), p))

	first := result.Days[slices.IndexFunc(result.Days, func(d replay.Day) bool { return len(d.Jumps) > 0 })]
	if first.Date.String() != "2020-03-09" || len(first.Shortfalls) == 0 || result.Lapsed > 0 {
		t.Fatalf("the first move beyond a fluctuation is on %s, with %d shortfalls; %d positions lapse", first.Date,
			len(first.Shortfalls), result.Lapsed)
	}
	for group, want := range map[market.GroupID]string{
		"USDCOP": "6.1", "COL": "-10.5", "ECO": "-20.1", "PFB": "-14.2",
	} {
		if !slices.ContainsFunc(first.Jumps, func(j replay.Jump) bool {
			return j.Group == group && j.MovePct.StringFixed(1) == want
		}) {
			t.Errorf("group %s does not move %s%%: %v", group, want, first.Jumps)
		}
	}
}
