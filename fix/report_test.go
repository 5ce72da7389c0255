package fix

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show how the fields of a TradeCaptureReport reach the core, and how a bad one is rejected.
// harness_test.go has the valid report that they vary, and explains the notation of messages.

func date(text string) market.Date {
	d, _ := market.ParseDate(text)
	return d
}

func TestReportsReachTheCoreAsWritten(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	plain := riskcore.Report{
		Venue: "BVC", ID: "T1", TradeDate: date("2019-01-16"), Symbol: "TRMH19F", Quantity: "10", Price: "3150.5",
		Buyer:  riskcore.Side{Account: "M001-P", Member: "M001"},
		Seller: riskcore.Side{Account: "M002-P", Member: "M002"},
	}
	head := "571=T1|" + terms
	for i, c := range []struct {
		name, fields string
		change       func(*riskcore.Report)
	}{
		{"plain", trade("T1"), nil},
		{"seller first", head + "552=2|" + sell + buy, nil},
		{"fields after the sides", "571=T1|" + sides + terms, nil},
		{"sub-ids and user-defined tags", "50=DESK|57=RISK|5001=x|9998=1|9999=55|" + trade("T1"), nil},
		{"other groups", head + "454=2|455=A|456=4|455=B|456=1|768=1|769=20190116-14:00:00|770=1|" + sides, nil},
		{
			"nested groups and other roles",
			head + "552=2|54=1|37=B|453=2|448=X|447=D|452=4|802=1|523=a|803=1|448=M001|447=D|452=1|1=M001-P|" +
				"78=1|79=Z|80=10|" + sell,
			func(r *riskcore.Report) {
				r.Claims = []claim.Claim{
					{Topic: claim.ClearingFirm, Field: "PartyRole(452)", Side: claim.Buyer, Text: "X"},
					{Topic: claim.KnownAccount, Field: "AllocAccount(79)", Side: claim.Buyer, Text: "Z"},
				}
			},
		},
		{"data that looks like fields", head + sides + "354=16|355=|31=1|10=000|55=|", nil},
		{"empty ignored field", head + sides + "58=|", nil},
		{"no parties", head + "552=2|54=1|37=B|1=M001-P|" + sell, func(r *riskcore.Report) { r.Buyer.Member = "" }},
		{
			"two owners", head + "552=2|54=1|37=B|453=2|448=M009|452=1|448=M001|452=1|1=M001-P|" + sell,
			func(r *riskcore.Report) { r.Buyer.Member = "M009 and M001" },
		},
		{"dates", "541=20190415|917=20190117|" + trade("T1"), func(r *riskcore.Report) {
			r.Maturity = date("2019-04-15")
			r.EndDate = date("2019-01-17")
			r.Claims = []claim.Claim{
				{Topic: claim.OwnMaturity, Field: "MaturityDate(541)"},
				{Topic: claim.OwnEndDate, Field: "EndDate(917)"},
				{Topic: claim.OwnStrike, Field: "StrikePrice(202)"},
			}
		}},
		{
			"annulment", "487=1|572=T0|" + trade("T1"),
			func(r *riskcore.Report) {
				r.Action = riskcore.Annul
				r.Ref = "T0"
			},
		},
		{
			"correction", "487=2|572=T0|" + trade("T1"),
			func(r *riskcore.Report) {
				r.Action = riskcore.Correct
				r.Ref = "T0"
			},
		},
		{
			"a fraction is the core's to reject", strings.Replace(trade("T1"), "32=10", "32=-1.5", 1),
			func(r *riskcore.Report) { r.Quantity = "-1.5" },
		},
	} {
		want := plain
		if c.change != nil {
			c.change(&want)
		}
		v.Say("AE", c.fields)
		v.Expect("35=AR|571=T1|55=TRMH19F|939=0|")
		if got := h.reports()[i]; !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", c.name, got, want)
		}
	}
}

func TestBadFieldGetsARejectThatNamesIt(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	for _, c := range []struct{ old, bad, reject string }{
		{"571=T1|", "", "371=571|373=1|58=tag 571 is required"},
		{"570=N|", "", "371=570|373=1|"},
		{"55=TRMH19F|", "", "371=55|373=1|"},
		{"32=10|", "", "371=32|373=1|"},
		{"31=3150.5|", "", "371=31|373=1|"},
		{"75=20190116|", "", "371=75|373=1|"},
		{"60=20190116-14:00:00|", "", "371=60|373=1|"},
		{"552=2|", "", "371=552|373=1|"},
		{"54=1|", "", "371=54|373=1|"},
		{"37=S1|", "", "371=37|373=1|"},
		{"1=M001-P|", "", "371=1|373=1|"},
		{"1=M002-P|", "", "371=1|373=1|"},
		{"570=N|", "570=N|487=1|", "371=572|373=1|"},
		{"32=10|", "32=|", "371=32|373=4|"},
		{"552=2|", "552=|", "371=552|373=4|"},
		{"32=10|", "32=ten|", "371=32|373=6|"},
		{"31=3150.5|", "31=3.1e3|", "371=31|373=6|"},
		{"31=3150.5|", "31=3150,5|", "371=31|373=6|"},
		{"75=20190116|", "75=20190230|", "371=75|373=6|"},
		{"570=N|", "570=N|541=2019-04-15|", "371=541|373=6|"},
		{"570=N|", "570=N|487=x|", "371=487|373=6|"},
		{"570=N|", "570=maybe|", "371=570|373=6|"},
		{"14:00:00", "noon", "371=60|373=6|"},
		{"552=2|", "552=99999999999999999999|", "371=552|373=6|"},
		{"552=2|", "552=3|", "371=552|373=16|"},
		{"31=3150.5|", "31=3150.5|31=1|", "371=31|373=13|"},
		{"1=M001-P|", "1=M001-P|1=M001-C|", "371=1|373=13|"},
		{"448=M001|", "", "371=452|373=15|"},
		{"571=T1|", "571=" + strings.Repeat("x", fixwire.MaxValueBytes+1) + "|", "371=571|373=5|"},
		{"448=M001|", strings.Repeat("448=M001|", 128), "371=448|373=99|"},
		{"570=N|", "570=N|nonsense|", "373=0|"},
		{"570=N|", "570=N|=1|", "373=0|"},
	} {
		v.Say("AE", strings.Replace(trade("T1"), c.old, c.bad, 1))
		v.Expect("35=3|372=AE|" + c.reject)
	}
	h.expectDecided()
	expectTrading(v)
}

func TestUnsupportedReportIsRejectedAsABadTradeType(t *testing.T) {
	h := newHarness(t)
	v := h.logOn("BVC")
	head := "571=T1|" + terms
	for _, fields := range []string{
		"487=3|" + trade("T1"),
		"487=-1|" + trade("T1"),
		head + "552=1|" + buy,
		head + "552=2|" + buy + buy,
		head + "552=3|" + buy + sell + sell,
		head + "552=2|" + buy + strings.Replace(sell, "54=2", "54=5", 1),
	} {
		v.Say("AE", fields)
		v.Expect("35=AR|571=T1|150=8|939=1|751=4|58=BAD_TRADE_TYPE: ")
	}
	h.expectDecided()
}
