package console_test

import (
	"strconv"
	"sync"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/internal/web"
	"github.com/riskgate/riskgate/riskcore"
)

// This file has the gateway that the console's tests run against. It has the sample market, which docs/sample-market.md
// describes. M007 is a small clearing member that a few sales take to its LRI. M001 and M002 are large ones, and M001
// clears for N001. An account is named for its member: M001-P is its own, M001-C1 a client's and M001-D its daily
// account. TRMH19F and TRMM19F are futures on the dollar.

var (
	officer       = credential.Access{Role: operator.Officer}
	administrator = credential.Access{Role: operator.Administrator}
)

// memberOf returns the access of an operator who works for a member.
func memberOf(id market.MemberID) credential.Access {
	return credential.Access{Role: operator.Member, Member: id}
}

// testGateway is a real gateway on the sample market, with the venue BVC logged on.
type testGateway struct {
	*web.Gateway
	t           *testing.T
	config      gateway.Config
	date        market.Date
	credentials *credential.File
	venue       *venuetest.Venue
	reports     int // how many reports sale has built
	stop        func()
}

// startGateway starts a gateway with a config, whose folder, FIX address and market it fills in. It skips the test if
// the browser cannot be used.
func startGateway(t *testing.T, config gateway.Config) *testGateway {
	t.Helper()
	startChromium(t)
	m, err := sample.Load()
	must(t, err)
	config.DataDir = t.TempDir()
	config.FIXAddress = "127.0.0.1:0"
	config.Seed = func() (*market.Market, error) { return m, nil }
	g := &testGateway{t: t, config: config, date: m.Settings.BusinessDate, credentials: credential.In(config.DataDir)}
	g.start()
	return g
}

// start starts the gateway, or starts it again at the address that it had.
func (g *testGateway) start() {
	g.t.Helper()
	address := "127.0.0.1:0"
	if g.Gateway != nil {
		address = g.HTTPAddress()
	}
	running, err := web.Start(g.config, address)
	must(g.t, err)
	g.Gateway = running
	password := g.secret(credential.Venue, "BVC", credential.Access{})
	venue := venuetest.LogOn(g.t, g.FIXAddress(), "BVC", 1, "141=Y|553=BVC|554="+password+"|")
	g.venue = venue
	g.stop = sync.OnceFunc(func() {
		_ = venue.Close()
		must(g.t, running.Shutdown())
	})
	g.t.Cleanup(g.stop)
}

// secret creates a credential, and returns its token or password.
func (g *testGateway) secret(kind credential.Kind, name string, access credential.Access) string {
	g.t.Helper()
	_, secret, err := g.credentials.Create(kind, name, access)
	must(g.t, err)
	return secret
}

// token creates an operator, and returns its token.
func (g *testGateway) token(name string, access credential.Access) string {
	g.t.Helper()
	return g.secret(credential.Operator, name, access)
}

func (g *testGateway) url() string { return "http://" + g.HTTPAddress() + "/" }

// signIn opens the console of a new operator.
func (g *testGateway) signIn(name string, access credential.Access, language string) *tab {
	g.t.Helper()
	b := openTab(g.t, g.url()+"#token="+g.token(name, access), language)
	b.expect("#connection .good", "")
	return b
}

// sale is a report under a new id that takes M007 a step towards its LRI.
func (g *testGateway) sale() riskcore.Report {
	g.reports++
	return riskcore.Report{
		ID: riskcore.ReportID("T" + strconv.Itoa(g.reports)), Venue: "BVC", TradeDate: g.date,
		Symbol: "TRMH19F", Quantity: "18", Price: "3149.86",
		Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M007-C1"},
	}
}

// accept sends a report over FIX, and fails the test unless it is accepted.
func (g *testGateway) accept(report riskcore.Report) {
	g.t.Helper()
	if ack := g.venue.Report(report); !ack.Accepted() {
		g.t.Fatalf("the trade got %s", ack)
	}
}

// sellUntilRejected leaves M007 just short of its LRI, and returns the rejection's number on the tape.
func (g *testGateway) sellUntilRejected() string {
	g.t.Helper()
	for g.venue.Report(g.sale()).Accepted() {
		if g.reports > 100 {
			g.t.Fatal("M007 never reaches its LRI")
		}
	}
	return strconv.Itoa(g.reports)
}
