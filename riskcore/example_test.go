package riskcore_test

import (
	"fmt"
	"log"

	"github.com/riskgate/riskgate/riskcore"
)

// This decides two trades on the sample market. The second would take the seller's clearing member over its limit.
func Example() {
	market, _, err := riskcore.LoadMarket("../internal/sample/market") // the folder that "riskgate init" writes
	if err != nil {
		log.Fatal(err)
	}
	core, err := riskcore.New(market)
	if err != nil {
		log.Fatal(err)
	}

	report := riskcore.Report{
		Venue: "BVC", ID: "1", TradeDate: market.Settings.BusinessDate,
		Symbol: "TRMH19F", Quantity: "10", Price: "3149.86",
		Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M007-C1"},
	}
	outcome := core.Decide(report)
	fmt.Println(outcome.Decision, "as number", outcome.Registration)

	report.ID = "2"
	report.Quantity = "500"
	outcome = core.Decide(report)
	fmt.Println(outcome.Decision)
	fmt.Println(outcome.Reason == riskcore.OverLRI, outcome.Detail.Cause, outcome.Detail.Member)

	fmt.Println("sent again:", core.Decide(report).Repeat)
	// Output:
	// accepted as number 1
	// LRI: clearing member M007
	// true clearing_member M007
	// sent again: true
}
