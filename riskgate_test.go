package riskgate_test

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate"
)

// openCase opens the market of the worked case testdata/cases/decisions, and returns a trade that exactly fills the LRI
// of its member TIGHT.
func openCase(t *testing.T) (*riskgate.Core, riskgate.Trade) {
	t.Helper()
	core, _, err := riskgate.Open("testdata/cases/decisions/market")
	if err != nil {
		t.Fatal(err)
	}
	return core, riskgate.Trade{
		Venue: "BVC", ID: "1", Symbol: "TRMM19F", Quantity: 10, Price: decimal.RequireFromString("3158.29"),
		Buyer: "TIGHT-P", Seller: "BIG-P",
	}
}

func TestATradeThatFillsALimitIsBookedOnce(t *testing.T) {
	core, trade := openCase(t)
	first := core.Decide(trade)
	again := core.Decide(trade)
	if first != (riskgate.Decision{Registration: 1}) || again != (riskgate.Decision{Registration: 1, Repeat: true}) {
		t.Errorf("got %#v, and then %#v", first, again)
	}
	account, _ := core.Account("TIGHT-P")
	held := account.Positions
	holdsTheTrade := len(held) == 1 && held[0].Symbol == "TRMM19F" && held[0].Quantity == 10 && held[0].Expiry.IsZero()
	// The risk is the margin: 10 contracts × 50,000 dollars × 3,158.29 × 5.3%.
	if account.Risk.String() != "83694685" || !holdsTheTrade {
		t.Errorf("the account is %+v", account)
	}
	trade.ID = "2"
	trade.Quantity = 1
	if d := core.Decide(trade); d.Accepted() || d.Reason != riskgate.OverLRI {
		t.Errorf("one more gets %v", d)
	}
}

func TestAnIDThatNoVenueCouldSendIsRefused(t *testing.T) {
	core, trade := openCase(t)
	for _, id := range []riskgate.TradeID{"", "a\x00", riskgate.TradeID(strings.Repeat("x", 129))} {
		trade.ID = id
		if d := core.Decide(trade); d.Accepted() || d.Reason != riskgate.BadID {
			t.Errorf("%q gets %v", trade.ID, d)
		}
	}
	for _, id := range core.Accounts() {
		if account, found := core.Account(id); !found || id == "TIGHT-P" && len(account.Positions) > 0 {
			t.Errorf("%s is %+v", id, account)
		}
	}
	if (riskgate.Decision{}).Accepted() {
		t.Error("the zero Decision counts as accepted")
	}
}

func TestErrorsCanBeToldApart(t *testing.T) {
	if _, _, err := riskgate.Open("testdata/nowhere"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing folder gets %v", err)
	}
	_, _, err := riskgate.Load(fstest.MapFS{"settings.csv": {Data: []byte("name,value\nbusiness_date,soon")}})
	found, _ := errors.AsType[riskgate.Problems](err)
	if len(found) == 0 || found[0].File != "settings.csv" || found[0].Row != 2 || found[0].Column != "value" {
		t.Errorf("a bad cell gets %#v", err)
	}
}

func TestSetWarnsOfAnImplausiblePrice(t *testing.T) {
	core, _ := openCase(t)
	warnings, err := core.Set("prices", strings.NewReader("symbol,last\nTRMM19F,315829"))
	got := fmt.Sprint(warnings)
	if err != nil || !strings.HasPrefix(got, "[prices.csv, row 2, column last: 315829 is implausible") {
		t.Errorf("got %s, error %v", got, err)
	}
}
