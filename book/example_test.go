package book_test

import (
	"fmt"
	"log"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/riskcore"
)

// This books a trade in a future on the sample market, and reads the buyer's position before and after.
func Example() {
	market, _, err := riskcore.LoadMarket("../internal/sample/market") // the folder that "riskgate init" writes
	if err != nil {
		log.Fatal(err)
	}
	b, err := book.New(market)
	if err != nil {
		log.Fatal(err)
	}

	contract, hasContract := b.Contract("TRMH19F")
	buyer, hasBuyer := b.Account("M001-P")
	seller, hasSeller := b.Account("M002-P")
	if !hasContract || !hasBuyer || !hasSeller {
		log.Fatal("the market lacks the contract or an account")
	}
	trade := book.Trade{
		Contract: contract, Expiry: market.Contracts[contract].Expiry,
		Quantity: 10, Price: 3150 * book.PriceUnit, Buyer: buyer, Seller: seller,
	}
	series := b.Series(trade)
	fmt.Println("before:", b.Positions(buyer).Net(series))

	for _, entry := range b.AppendEntries(nil, trade) {
		b.Apply(entry)
	}
	position := b.Positions(buyer).Get(series)
	fmt.Println("after:", position.Quantity, "with today's trades at a cost of", position.CostDecimal())
	// Output:
	// before: -900
	// after: -890 with today's trades at a cost of 31500
}
