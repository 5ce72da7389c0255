package replay_test

import (
	"context"
	"errors"
	"fmt"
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
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests replay price histories over a market's positions, to find the days on which margins would have fallen
// short. In testdata/market, the accounts are named for what they hold: LONG and SHORT a future, BORROWER and LENDER a
// repo, and so on.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func period(from, to string) history.Period {
	return history.Period{From: must(market.ParseDate(from)), To: must(market.ParseDate(to))}
}

// smallMarket loads the market and the price history in testdata.
func smallMarket(t *testing.T) (*market.Market, []*history.Series, history.Period) {
	t.Helper()
	m, _, err := market.Load(os.DirFS("testdata/market"))
	if err != nil {
		t.Fatal(err)
	}
	p := period("2020-03-06", "2020-03-11")
	files := []string{"testdata/spot.csv"}
	warn := func(w string) { t.Error(w) }
	return m, must(history.Load(files, history.FromDisk, table.Options{}, quoter.Changeable(m), p, warn)), p
}

// Prices go from 100 to 95, 76 and 87.4; the history's Saturday does not count. Everything is margined at 10%.
//
// At 76 the future has lost 19,000 on a margin of 9,500, and its holder, who posted 10,000 and has paid
// the first day's loss, uses 7,600 + 19,000 - 10,000 of the LRI. The repo has lost 24,000 since it was
// traded, on a margin of 9,500 + 5,000. Both end that day and are renewed at 76, so that the other sides
// then lose 11,400 on 7,600. The lender's margin no longer has the idle future's 1,000: that has lapsed.
//
// The call is so deep in the money that it is worth S - 10. Its writer ends owing 7,740, on a margin of 8,360 - 1,000.
// Its holder has paid for it, and owes nothing however far it falls.
func TestAWorkedHistory(t *testing.T) {
	m, series, p := smallMarket(t)
	result := must(replay.Run(t.Context(), m, series, p))
	var got []string
	exposed := 0
	for _, day := range result.Days {
		exposed += day.Exposed
		add := func(finding ...any) {
			got = append(got,
				fmt.Sprint(day.Date, " on ", day.MarketDate, ": ", strings.TrimSpace(fmt.Sprintln(finding...))))
		}
		for _, j := range day.Jumps {
			add("jump", j.Group, j.Symbol, j.ChangePct.StringFixed(2), j.FluctuationPct, j.Since)
		}
		for _, s := range day.Shortfalls {
			add("shortfall", s.Account, s.Settled, s.Unsettled, s.Loss(), s.Margin, s.Amount())
		}
		for _, u := range day.Breaches {
			add("breach", u.Member, u.Limit, u.Used.StringFixed(2), u.Size.StringFixed(2))
		}
	}
	want := []string{
		"2020-03-09 on 2019-01-18: jump G SPOT -20.00 10",
		"2020-03-09 on 2019-01-18: jump R SPOT -20.00 10",
		"2020-03-09 on 2019-01-18: shortfall LONG 19000.00 0.00 19000.00 9500.00 9500.00",
		"2020-03-09 on 2019-01-18: shortfall BORROWER 0.00 24000.00 24000.00 14500.00 9500.00",
		"2020-03-09 on 2019-01-18: breach TIGHT LRI 16600.00 15000.00",
		"2020-03-11 on 2019-01-21: jump G SPOT 15.00 10 2020-03-09",
		"2020-03-11 on 2019-01-21: jump R SPOT 15.00 10 2020-03-09",
		"2020-03-11 on 2019-01-21: shortfall SHORT 11400.00 0.00 11400.00 7600.00 3800.00",
		"2020-03-11 on 2019-01-21: shortfall LENDER 0.00 11400.00 11400.00 7600.00 3800.00",
		"2020-03-11 on 2019-01-21: shortfall WRITER 0.00 7740.00 7740.00 7360.00 380.00",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	onlyIdleIsFlat := slices.Equal(result.Flat, []market.Symbol{"IDLE"})
	if !onlyIdleIsFlat || exposed != 18 || result.Renewed != 4 || result.Lapsed != 2 {
		t.Errorf("got %v flat, %d account-days, %d renewed and %d lapsed, want IDLE, 18, 4 and 2",
			result.Flat, exposed, result.Renewed, result.Lapsed)
	}
}

func TestAReplayFailsIfInterruptedOrGivenBadPrices(t *testing.T) {
	m, series, p := smallMarket(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := replay.Run(cancelled, m, series, p); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted replay gives %v", err)
	}
	series[0].Prices[p.To] = decimal.NewFromInt(43_700)
	for want, p := range map[string]history.Period{
		"from 38 on 2020-03-09 to 43700 on 2020-03-11": p,
		"no history has a price":                       period("2020-02-01", "2020-02-29"),
	} {
		if _, err := replay.Run(t.Context(), m, series, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The real prices of February to April 2020 are replayed over the sample market, whose margins date from 2019. The
// first change larger than a group's fluctuation must be the crash of 9 March.
func TestTheNinthOfMarchBreaksTheMarginsOf2019(t *testing.T) {
	slow.Skip(t)
	files := must(filepath.Glob("../../../../shared/data/*.csv"))
	if len(files) == 0 {
		t.Skip("the public price files are not in ../shared/data")
	}
	m := must(sample.Load())
	p := period("2020-02-01", "2020-04-30")
	histories := must(history.Load(files, history.FromDisk, table.Options{}, quoter.Changeable(m), p, func(string) {}))
	result := must(replay.Run(t.Context(), m, histories, p))

	first := result.Days[slices.IndexFunc(result.Days, func(d replay.Day) bool { return len(d.Jumps) > 0 })]
	if first.Date.String() != "2020-03-09" || len(first.Shortfalls) == 0 || result.Lapsed > 0 {
		t.Fatalf("the first change beyond a fluctuation is on %s, with %d shortfalls; %d positions lapse",
			first.Date, len(first.Shortfalls), result.Lapsed)
	}
	for group, want := range map[market.GroupID]string{
		"USDCOP": "6.1", "COL": "-10.5", "ECO": "-20.1", "PFB": "-14.2",
	} {
		isWanted := func(j replay.Jump) bool { return j.Group == group && j.ChangePct.StringFixed(1) == want }
		if !slices.ContainsFunc(first.Jumps, isWanted) {
			t.Errorf("group %s does not move %s%%: %v", group, want, first.Jumps)
		}
	}
}
