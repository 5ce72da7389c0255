package bench_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/riskgate/riskgate/bench"
)

// This measures the durable round trip on a small generated market, for a tenth of a second. Figures that mean
// something take ten seconds or more.
func Example() {
	result, err := bench.Run(context.Background(), bench.Config{
		Subject:  []string{os.Args[0], "subject"}, // given that argument, this program calls bench.Serve
		Only:     []string{"latency"},
		Accounts: 100,
		Trades:   100,
		Rate:     1000,
		Duration: 100 * time.Millisecond,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range result.Runs {
		fmt.Printf("%s: %d reports\n", run.Name, run.Reports) // run.RoundTrip.Micros(99) is its 99th percentile
	}
	for _, figure := range result.Figures {
		fmt.Printf("%s: at most %v\n", figure.Name, figure.AtMost) // figure.Value is what was measured
	}
	// Output:
	// floor: 100 reports
	// paced: 100 reports
	// durable round trip p50, times the floor's: at most 1.6
	// durable round trip p99, times the floor's: at most 2
}
