// Package bench measures a gateway's latency, throughput and memory, over real FIX connections on loopback. It is what
// the command "riskgate bench" runs.
//
// A machine's speed varies from one minute to the next. So most targets are ratios to a baseline that takes turns with
// the gateway in the same run, such as the "floor": an echo server that makes one synced commit for each
// message, which is the least that a durable answer can cost.
//
// # Use
//
// [Run] acts as the venues. Each server that it measures runs in a child process, the "subject", which Run starts with
// the command line in Config.Subject. That command must call [Serve], and is usually the same program:
//
//	func main() {
//		if len(os.Args) > 1 && os.Args[1] == "subject" {
//			if err := bench.Serve(os.Stdin, os.Stdout); err != nil {
//				log.Fatal(err)
//			}
//			return
//		}
//		result, err := bench.Run(ctx, bench.Config{Subject: []string{os.Args[0], "subject"}, ...})
//		...
//	}
//
// A [Result] has a [Measurement] for each run, and a [Figure] for each number that is derived from them, with its
// target if it has one. It prints as tables, and [Result.WriteFiles] saves it as JSON, histograms and charts.
//
// # Parts
//
// A run is either "paced", with reports sent at a fixed rate, or "flat out", with reports sent as fast as the server
// reads them. Config.Only chooses among these parts:
//
//	check       the core alone, against a TCP echo
//	latency     the durable round trip, against an echo with one synced commit
//	throughput  flat out, against stock quickfixgo, and QuickFIX C++ if it is installed
//	load        the round trip, from a tenth of the flat-out rate to beyond it
//	large       ten times the accounts: two days, price updates, memory and a restart
//	cluster     three nodes against one, and the wait for an ack when a node fails
package bench
