package fix_test

import (
	"fmt"
	"log"
	"net"
	"os"
	"sync/atomic"

	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/fix"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This is a stand-in for the clearing house, against which a venue can test its FIX engine. It has the gateway's
// sessions and its checks of each message, but no market, and it accepts every trade.
func Example() {
	dir, err := os.MkdirTemp("", "sessions")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)
	journal, err := persistence.Open(dir, zerolog.Nop())
	if err != nil {
		log.Panic(err)
	}
	defer journal.Close()

	var registrations atomic.Uint32 // each venue's reports are decided on a goroutine of their own
	acceptor := fix.New(fix.Config{
		Journal: journal.Sessions(),
		Decide: func(r riskcore.Report) riskcore.Decision {
			fmt.Println(r.Venue, "reports", r.Quantity, r.Symbol, "at", r.Price)
			return riskcore.Decision{Registration: riskcore.Registration(registrations.Add(1))}
		},
	})
	defer acceptor.Shutdown()
	if err := acceptor.Admit("BVC"); err != nil {
		log.Panic(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Panic(err)
	}
	if err := acceptor.Serve(listener); err != nil {
		log.Panic(err)
	}

	ack := reportTrade(listener.Addr().String(), "T1", "10") // the venue's part, over FIX
	fmt.Println(ack.Get(tag.TradeReportID), "accepted:", ack.Accepted())
	// Output:
	// BVC reports 10 TRMH19F at 3149.86
	// T1 accepted: true
}
