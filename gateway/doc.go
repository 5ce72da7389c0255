// Package gateway runs a risk gateway. Venues report trades to it over FIX. It checks each one against the limits of
// the clearing members, writes the decision to a journal, and answers once that is durable. The command "riskgate
// serve" is this package with an HTTP API and a console on top.
//
// # Embedding
//
// A program calls [Start] with a data folder, an address for the venues and, for the first run, a market:
//
//	market, warnings, err := riskcore.LoadMarket("my-market")
//	...
//	g, err := gateway.Start(gateway.Config{
//		DataDir:    "data",
//		FIXAddress: "127.0.0.1:9878",
//		Seed:       func() (*riskcore.Market, error) { return market, nil },
//		OnEvent:    func(e gateway.Event) { fmt.Println(e.Report.ID, e.Accepted()) },
//	})
//
// On later runs the state is restored from the data folder, and Seed is not called. Venues log on with the passwords
// that "riskgate credential create" makes in that folder, unless Config.NoAuth is set. The program can read
// [Gateway.Limits] at any time. It should watch [Gateway.Failed], because a gateway that cannot write its journal
// stops answering, and it must end with [Gateway.Shutdown].
//
// An embedded gateway has no HTTP API, so it takes no prices, commands or close of day. To decide trades with no
// network and no journal, use the package riskcore.
//
// # How the parts are joined
//
//	venue ─▶ fix.Acceptor ─▶ sequencer ─▶ riskcore.Core
//	                             └──────▶ persistence.Journal ─▶ the other nodes, in a cluster
//
// The sequencer lets one command at a time into the core, and journals the results in the same order. Beside it run
// the monitor, which publishes the status and raises alerts, and the desk, which handles the operators' commands.
//
// One core with all of these around it is a term. A single node has one term for its whole run. A cluster's node (see
// [Cluster]) begins a term as a follower, may be elected in it, and begins another when it is deposed. To read the
// source, start with startSingleNode in single.go, and go on to term.go and node.go.
package gateway
