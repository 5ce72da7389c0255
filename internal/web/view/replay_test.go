package view_test

import (
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/replay"
	"github.com/riskgate/riskgate/internal/files/history"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/view"
)

// This test checks only how a replay is written. The tests of package replay explain its market and derive its figures.
func TestAReplayIsWrittenAsFindingsAndAsText(t *testing.T) {
	const folder = "../../clearing/replay/testdata/"
	m, _, err := market.Load(os.DirFS(folder + "market"))
	if err != nil {
		t.Fatal(err)
	}
	var period history.Period
	period.From, _ = market.ParseDate("2020-03-06")
	period.To, _ = market.ParseDate("2020-03-11")
	warn := func(warning string) { t.Error(warning) }
	sources := []string{folder + "spot.csv"}
	histories, err := history.Load(sources, history.FromDisk, table.Options{}, quoter.Changeable(m), period, warn)
	if err != nil {
		t.Fatal(err)
	}
	result, err := replay.Run(t.Context(), m, histories, period)
	if err != nil {
		t.Fatal(err)
	}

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
