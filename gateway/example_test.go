package gateway_test

import (
	"fmt"
	"log"
	"os"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/riskcore"
)

// This embeds a gateway: it seeds one from a market folder, receives the decision on a venue's trade, reads a member's
// limit and shuts down.
func Example() {
	dir, err := os.MkdirTemp("", "riskgate")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)

	seed := func() (*riskcore.Market, error) {
		m, warnings, err := riskcore.LoadMarket("../internal/sample/market")
		for _, warning := range warnings {
			log.Print(warning)
		}
		return m, err
	}
	events := make(chan gateway.Event, 100)
	g, err := gateway.Start(gateway.Config{
		DataDir:    dir,
		Seed:       seed,
		FIXAddress: "127.0.0.1:0",
		NoAuth:     true, // allowed only on loopback
		OnEvent:    func(e gateway.Event) { events <- e },
	})
	if err != nil {
		log.Panic(err)
	}

	reportTrade(g.FIXAddress(), "T1", "10") // the venue's part, over FIX
	e := <-events
	fmt.Println(e.Report.Venue, e.Report.ID, "accepted:", e.Accepted())

	limits, err := g.Limits()
	if err != nil {
		log.Panic(err)
	}
	for _, l := range limits {
		if l.Member == "M007" && l.Limit == riskcore.LRI {
			fmt.Println(l.Member, "uses", l.Used, "of", l.Size)
		}
	}

	if err := g.Shutdown(); err != nil {
		log.Panic(err)
	}
	// Output:
	// BVC T1 accepted: true
	// M007 uses 1997375377.32 of 2420000000
}
