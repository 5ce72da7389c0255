package riskgate_test

import (
	"fmt"
	"log"
	"os"
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate"
)

func Example() {
	core, _, err := riskgate.Load(os.DirFS("testdata/cases/decisions/market"))
	if err != nil {
		log.Fatal(err)
	}
	trade := riskgate.Trade{
		Venue: "BVC", ID: "1", Symbol: "TRMM19F", Quantity: 10, Price: decimal.RequireFromString("3158.29"), Buyer: "TIGHT-P", Seller: "BIG-P",
	}
	fmt.Println(core.Decide(trade))
	for _, l := range core.Limits() {
		if l.Member == "TIGHT" && l.Kind == riskgate.LRI {
			fmt.Println(l.Used, "of", l.Size)
		}
	}
	trade.ID, trade.Quantity = "2", 1
	fmt.Println(core.Decide(trade))
	// Output:
	// accepted
	// 83694685 of 83694685
	// LRI: clearing member TIGHT
}

func ExampleCore_Try() {
	core, err := riskgate.Sample()
	if err != nil {
		log.Fatal(err)
	}
	trade := riskgate.Trade{
		Venue: "BVC", ID: "1", Symbol: "TRMH19F", Quantity: 500, Price: decimal.RequireFromString("3149.86"), Buyer: "M001-P", Seller: "M007-C1",
	}
	decision, largest := core.Try(trade)
	fmt.Println(decision)

	trade.Quantity = largest
	fmt.Println(core.Decide(trade))
	trade.ID, trade.Quantity = "2", 1
	fmt.Println(core.Decide(trade))
	// Output:
	// LRI: clearing member M007
	// accepted
	// LRI: clearing member M007
}

func ExampleCore_Annul() {
	core, _, err := riskgate.Load(os.DirFS("testdata/cases/decisions/market"))
	if err != nil {
		log.Fatal(err)
	}
	margin := func() decimal.Decimal {
		account, _ := core.Account("RICH-P")
		return account.Margin
	}
	before := margin()
	forward := riskgate.Trade{
		Venue: "SND", ID: "1", Symbol: "NDF", Expiry: time.Date(2019, time.June, 12, 0, 0, 0, 0, time.UTC),
		Quantity: 100_000, Price: decimal.NewFromInt(3160), Buyer: "RICH-P", Seller: "BIG-P",
	}
	fmt.Println(core.Decide(forward), margin().GreaterThan(before))

	forward.ID, forward.Replaces, forward.Quantity = "2", "1", 10_000
	fmt.Println(core.Decide(forward))
	fmt.Println(core.Annul("SND", "3", "2"), margin().Equal(before))
	// Output:
	// accepted true
	// accepted
	// accepted true
}
