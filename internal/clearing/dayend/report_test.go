package dayend_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
)

const stressColumns = " #risk worst #s1 #s2 #s3 #s4 #s5 #s6 #s7 #s8 #s9 #s10 #s11 #s12"

// releasedColumns lists the columns of each report of the close, with a # before each column that holds a number.
var releasedColumns = map[dayend.Report]string{
	dayend.Settlement: "account concept #amount",
	dayend.Payments:   "member payment_agent #amount due payment",
	dayend.Payers:     "payer #amount",
	dayend.Margin:     "account #margin #collateral #to_post",
	dayend.Limits:     "member limit underlying #size #used",
	dayend.Positions:  "account symbol expiry #strike #quantity #price #variation #premium #expiry_amount ends",
	dayend.Deliveries: "account symbol underlying #quantity #units #cash",
	dayend.Prices:     "symbol expiry #close",
	dayend.Events:     "event subject detail",

	dayend.Baskets: "symbol security last_trading_day due #conversion_factor #accrued",
	dayend.Notices: "account symbol security depository #quantity",
	dayend.Pairs: "seller buyer pair due symbol level security depository #quantity #units #price #cash " +
		"#delivered #paid #failed_price",
	dayend.Transfers:      "party depository due asset direction #amount #ready",
	dayend.Stress:         "member segment" + stressColumns,
	dayend.StressAccounts: "account segment #margin #surplus" + stressColumns,
	dayend.Fund:           "segment from to #first #next_two #minimum #size #contributions",
	dayend.Contributions:  "member segment posted_as #days #average #pro_rata #minimum #amount",
	dayend.Capital:        "member state #capital #required #shortfall #margin #to_post since deadline",
	dayend.Fees:           "member fee charge per #base #rate #amount",
	dayend.FeeTotals:      "member #amount",
}

// The columns are named after the fields of the rows, so renaming a field would change a released file.
func TestReportsHaveTheirReleasedColumns(t *testing.T) {
	t.Parallel()
	for _, r := range dayend.Reports {
		var names []string
		for _, column := range r.Empty().Header {
			if column.Numeric {
				column.Name = "#" + column.Name
			}
			names = append(names, column.Name)
		}
		if got := strings.Join(names, " "); got == "" || got != releasedColumns[r] {
			t.Errorf("%s: got %q, want %q", r, got, releasedColumns[r])
		}
	}
}
