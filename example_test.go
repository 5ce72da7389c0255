package riskgate_test

import (
	"errors"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate"
)

// This decides two trades on the sample market. The second would take the seller's clearing member over its LRI.
func Example() {
	core, err := riskgate.Sample() // or riskgate.Open("my-market")
	if err != nil {
		log.Fatal(err)
	}
	trade := riskgate.Trade{
		Venue: "BVC", ID: "1", Symbol: "TRMH19F", Quantity: 10, Price: decimal.RequireFromString("3149.86"),
		Buyer: "M001-P", Seller: "M007-C1",
	}
	fmt.Println(core.Date().Format(time.DateOnly), core.Decide(trade))

	trade.ID = "2"
	trade.Quantity = 500
	decision := core.Decide(trade)
	fmt.Println(decision, decision.Reason == riskgate.OverLRI)
	for _, l := range core.Limits() {
		if l.Member == "M007" && l.Kind == riskgate.LRI {
			fmt.Println(l.Used, "of", l.Size)
		}
	}
	// Output:
	// 2019-01-16 accepted
	// LRI: clearing member M007 true
	// 1997375377.32 of 2420000000
}

// This raises an account's collateral so that a trade fits, from a table with Spanish headings and number format. It
// then shows how a bad cell is reported.
func ExampleCore_Set() {
	core, err := riskgate.Sample()
	if err != nil {
		log.Fatal(err)
	}
	trade := riskgate.Trade{
		Venue: "BVC", Symbol: "TRMH19F", Quantity: 500, Price: decimal.RequireFromString("3149.86"),
		Buyer: "M001-P", Seller: "M007-C1",
	}
	before, _ := core.Try(trade)
	if _, err := core.Set("accounts", strings.NewReader("Cuenta;Garantía\nM007-C1;$ 9.000.000.000")); err != nil {
		log.Fatal(err)
	}
	after, _ := core.Try(trade)
	fmt.Println(before.Accepted(), after.Accepted())

	_, err = core.Set("prices", strings.NewReader("symbol,last\nTRM,3140.5\nTRMH19F,-1"))
	if problems, ok := errors.AsType[riskgate.Problems](err); ok {
		fmt.Println(problems[0].Row, problems[0].Column, problems[0].Cause)
	}
	// Output:
	// false true
	// 3 last must be above zero, not -1
}

// This asks for the largest quantity of a rejected trade that would pass, and then trades exactly that much.
func ExampleCore_Try() {
	core, err := riskgate.Sample()
	if err != nil {
		log.Fatal(err)
	}
	trade := riskgate.Trade{
		Venue: "BVC", ID: "1", Symbol: "TRMH19F", Quantity: 500, Price: decimal.RequireFromString("3149.86"),
		Buyer: "M001-P", Seller: "M007-C1",
	}
	decision, largest := core.Try(trade)
	fmt.Println(decision)

	trade.Quantity = largest
	fmt.Println(core.Decide(trade))
	trade.ID = "2"
	trade.Quantity = 1
	fmt.Println(core.Decide(trade))
	// Output:
	// LRI: clearing member M007
	// accepted
	// LRI: clearing member M007
}

// This books a forward, corrects its quantity and annuls it, which brings the margin back to where it began.
func ExampleCore_Annul() {
	core, err := riskgate.Sample()
	if err != nil {
		log.Fatal(err)
	}
	margin := func() decimal.Decimal {
		account, _ := core.Account("M001-P")
		return account.Margin
	}
	before := margin()
	forward := riskgate.Trade{
		Venue: "SND", ID: "1", Symbol: "NDF", Expiry: time.Date(2019, time.June, 12, 0, 0, 0, 0, time.UTC),
		Quantity: 100_000, Price: decimal.NewFromInt(3160), Buyer: "M001-P", Seller: "M002-P",
	}
	fmt.Println(core.Decide(forward), margin().Equal(before))

	forward.ID = "2"
	forward.Replaces = "1"
	forward.Quantity = 10_000
	fmt.Println(core.Decide(forward))
	fmt.Println(core.Annul(riskgate.Annulment{Venue: "SND", ID: "3", Trade: "2"}), margin().Equal(before))
	// Output:
	// accepted false
	// accepted
	// accepted true
}

// This rolls ten futures from March to June. One leg off the tick rejects the whole spread.
func ExampleCore_DecideSpread() {
	core, err := riskgate.Sample()
	if err != nil {
		log.Fatal(err)
	}
	roll := riskgate.Spread{Venue: "BVC", ID: "1", Buyer: "M001-P", Seller: "M002-P", Legs: []riskgate.Leg{
		{Symbol: "TRMH19F", Quantity: 10, Price: decimal.RequireFromString("3149.86"), Sold: true},
		{Symbol: "TRMM19F", Quantity: 10, Price: decimal.RequireFromString("3169.695")},
	}}
	fmt.Println(core.DecideSpread(roll))

	roll.ID = "2"
	roll.Legs[1].Price = decimal.RequireFromString("3169.69")
	decision := core.DecideSpread(roll)
	fmt.Println(decision, decision.Registration)
	// Output:
	// BAD_PRICE: leg 2: not a multiple of the tick, 0.01
	// accepted 1
}
