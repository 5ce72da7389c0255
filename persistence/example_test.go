package persistence_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This journals two decisions as a gateway would, and then reads and verifies the journal as an auditor would.
func Example() {
	dir, err := os.MkdirTemp("", "data")
	check(err)
	defer os.RemoveAll(dir)

	journal, err := persistence.Open(dir, zerolog.Nop())
	check(err)
	core, err := journal.RecoverOrSeed(func() (*riskcore.Market, error) {
		market, _, err := riskcore.LoadMarket("../internal/sample/market") // the folder that "riskgate init" writes
		return market, err
	})
	check(err)
	today := core.View().Market().Settings.BusinessDate
	for i, quantity := range []riskcore.Numeral{"10", "500"} {
		report := riskcore.Report{
			Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint("T", i+1)), TradeDate: today,
			Symbol: "TRMH19F", Quantity: quantity, Price: "3149.86",
			Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M007-C1"},
		}
		journal.AppendDecision(&riskcore.Record{Report: report, Decision: core.Decide(report).Decision})
	}
	check(journal.Sync()) // only now may the venue be answered
	check(journal.Close())

	ctx := context.Background()
	reader, err := persistence.OpenReader(ctx, dir)
	check(err)
	defer reader.Close()
	for record, err := range reader.Records(ctx, persistence.Selection{TradeDate: today}) {
		check(err)
		fmt.Println(record.Report.ID, record.Decision)
	}
	summary, err := reader.Verify(ctx, nil)
	check(err)
	fmt.Println("verified:", summary.Decisions, "decisions,", summary.Accepted, "accepted")
	// Output:
	// T1 accepted
	// T2 LRI: clearing member M007
	// verified: 2 decisions, 1 accepted
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
