package fix_test

import (
	"log"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/internal/venue"
	"github.com/riskgate/riskgate/riskcore"
)

// reportTrade stands in for the FIX engine of the venue BVC in the example. It logs on, reports a trade in a future of
// the sample market, and returns the ack.
func reportTrade(address string, id riskcore.ReportID, quantity riskcore.Numeral) venue.Message {
	conn, err := venue.Dial(address, "BVC", fix.DefaultCompID)
	if err != nil {
		log.Panic(err)
	}
	defer conn.Close()
	if err := conn.LogonAfresh(""); err != nil {
		log.Panic(err)
	}
	date, _ := riskcore.ParseDate("2019-01-16")
	ack, err := conn.Exchange(&riskcore.Report{
		ID: id, TradeDate: date, Symbol: "TRMH19F", Quantity: quantity, Price: "3149.86",
		Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M007-C1"},
	})
	if err != nil {
		log.Panic(err)
	}
	return ack
}
