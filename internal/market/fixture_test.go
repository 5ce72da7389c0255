package market_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
)

// The tests of this package use two markets, both on 2019-01-16.
//
// validFiles, below, is a small one that a test can spoil cell by cell.
//
// The sample market is in internal/sample/market. M001 to M008 are its clearing members, N001 to N003 are non-clearing
// members, and AP01 and AP02 are payment agents. An account such as M007-P is its member's own.

// validFiles is a small market with every file, and with each optional column.
var validFiles = map[string]string{
	"settings.csv": `name,value
business_date,2019-01-16
interest_rate_pct,4.25
lri_capital_pct,2
lmc_mode,alert
exact_normal,yes
`,
	"groups.csv": `group,segment,underlying,reference,scenarios,fluctuation_pct,call_fluctuation_pct,volatility_shift_pct,spread_factor,spread_minimum,spread_credit_pct,decimals
USD,derivatives,TRM,front,11,5.3,3.97,36,1.2,18,,2
ECO,derivatives,ECOPETROL,underlying,3,12.9,9.68,41,1.3,240,,0
RV,equity,,,,12.9,9.68,,,,75,
`,
	"offsets.csv": `priority,group_a,group_b,delta_a,delta_b,credit_pct
1,USD,ECO,100,41,70
`,
	"contracts.csv": `symbol,kind,group,multiplier,expiry,strike,settlement,delivery_units,tick,max_quantity,last_trading_day,suspended,price_band_pct,max_term_days,otc,opens,closes,time_zone,closes_time_zone,security_id
ECOH,future,ECO,1000,2019-03-15,,daily,1000,0.5,5000,2019-03-14,no,10,,yes,08:30,16:00,America/Bogota,America/New_York,COB01PA00012
CALL,call,USD,50000,2019-03-13,3150,expiry,,0.01,,,,,,,,,,,
NDF,forward,USD,1,,,daily,,,,,,,,,08:00,13:00,,,
REPO,repo,RV,1,,,expiry,,,,,yes,,365,,,,,,COC04PA00016
`,
	"prices.csv": `symbol,expiry,close,last,volatility_pct,dividends
TRM,,3137.66,3140,,
ECOPETROL,,2930,,,
ECOH,,2950,,,
CALL,,55,,12.5,0
NDF,2019-04-16,3157,,,
NDF,2019-07-15,3176.34,,,
REPO,,2930,,,
`,
	"members.csv": `member,kind,clearing_member,status,capital,individual_margin,extra_lri,extra_lmc,standby_ordered,standby_issued,lri_mode,lmc_mode,lole_mode
M1,general,,active,1000.50,1,2,3,4,5,alert,reject,
N1,non_clearing,M1,suspended,,,,,,,,,
`,
	"accounts.csv": `account,member,kind,collateral,otc
A,M1,own,100.25,yes
B,N1,client,,
`,
	"positions.csv": `account,symbol,expiry,quantity,price,trade_date
A,ECOH,,10,,
A,CALL,,-2,,
B,REPO,2019-02-01,-500,2940.5,2019-01-15
`,
	"delivery.csv": `underlying,average_daily_volume,lole_pct,window_days
ECOPETROL,8000000,30,21
`,
	"gole.csv": `member,underlying,units
M1,ECOPETROL,1000
`,
	"venues.csv": `venue,kinds,fix_version
BVC,future call put,4.4
SEN,repo,5.0SP2
`,
}

// folderOf returns the valid market with each file put through rewrite.
func folderOf(rewrite func(string) string) fstest.MapFS {
	folder := fstest.MapFS{}
	for name, text := range validFiles {
		folder[name] = &fstest.MapFile{Data: []byte(rewrite(text))}
	}
	return folder
}

// validFolder returns a fresh copy of validFiles, which the test may change.
func validFolder() fstest.MapFS { return folderOf(strings.Clone) }

func loadSample(t *testing.T) *market.Market {
	t.Helper()
	m, err := sample.Load()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// setCell changes one cell of a CSV file. The header is row 1.
func setCell(t *testing.T, file *fstest.MapFile, row int, column, value string) {
	t.Helper()
	lines := strings.Split(string(file.Data), "\n")
	cells := strings.Split(lines[row-1], ",")
	at := slices.Index(strings.Split(lines[0], ","), column)
	if at < 0 {
		t.Fatalf("no column %s", column)
	}
	cells[at] = value
	lines[row-1] = strings.Join(cells, ",")
	file.Data = []byte(strings.Join(lines, "\n"))
}

// edits parses a script with one edit on each line, in the form "ACTION TABLE column=value ...". For example, "deposit
// accounts account=M007-P collateral=1" adds a peso to the collateral of M007-P.
func edits(script string) (all []market.Edit) {
	for line := range strings.Lines(script) {
		words := strings.Fields(line)
		e := market.Edit{Action: market.Action(words[0]), Table: market.Table(words[1]), Row: map[string]string{}}
		for _, cell := range words[2:] {
			column, value, _ := strings.Cut(cell, "=")
			e.Row[column] = value
		}
		all = append(all, e)
	}
	return all
}
