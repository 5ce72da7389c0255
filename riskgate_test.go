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

// openCase opens the case "decisions", and returns a trade that exactly fills the LRI of the member TIGHT.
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
	if p := account.Positions; account.Risk.String() != "83694685" || len(p) != 1 || p[0].Symbol != "TRMM19F" ||
		p[0].Quantity != 10 || !p[0].Expiry.IsZero() {
		t.Errorf("the account is %+v", account)
	}
	trade.ID, trade.Quantity = "2", 1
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
	if ps, _ := errors.AsType[riskgate.Problems](err); len(ps) == 0 || ps[0].File != "settings.csv" ||
		ps[0].Row != 2 || ps[0].Column != "value" {
		t.Errorf("a bad cell gets %#v", err)
	}
}

func TestSetWarnsOfAnImplausiblePrice(t *testing.T) {
	core, _ := openCase(t)
	warnings, err := core.Set("prices", strings.NewReader("symbol,last\nTRMM19F,315829"))
	if got := fmt.Sprint(warnings); err != nil ||
		!strings.HasPrefix(got, "[prices.csv, row 2, column last: 315829 is implausible") {
		t.Errorf("got %s, error %v", got, err)
	}
}
