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

var (
	officer       = credential.Access{Role: operator.Officer}
	administrator = credential.Access{Role: operator.Administrator}
)

func memberOf(id market.MemberID) credential.Access {
	return credential.Access{Role: operator.Member, Member: id}
}

// house is a real gateway on the sample market, with the venue BVC logged on.
type house struct {
	*web.Gateway
	t           *testing.T
	config      gateway.Config
	date        market.Date
	credentials *credential.File
	venue       *venuetest.Venue
	reports     int
	stop        func()
}

func openHouse(t *testing.T, config gateway.Config) *house {
	t.Helper()
	startChromium(t)
	m, err := sample.Load()
	must(t, err)
	config.DataDir, config.FIXAddress = t.TempDir(), "127.0.0.1:0"
	config.Seed = func() (*market.Market, error) { return m, nil }
	h := &house{t: t, config: config, date: m.Settings.BusinessDate, credentials: credential.In(config.DataDir)}
	h.start()
	return h
}

// start starts the gateway, or starts it again at the address that it had.
func (h *house) start() {
	h.t.Helper()
	address := "127.0.0.1:0"
	if h.Gateway != nil {
		address = h.HTTPAddress()
	}
	g, err := web.Start(h.config, address)
	must(h.t, err)
	h.Gateway = g
	password := h.secret(credential.Venue, "BVC", credential.Access{})
	venue := venuetest.LogOn(h.t, g.FIXAddress(), "BVC", 1, "141=Y|553=BVC|554="+password+"|")
	h.venue, h.stop = venue, sync.OnceFunc(func() {
		_ = venue.Close()
		must(h.t, g.Shutdown())
	})
	h.t.Cleanup(h.stop)
}

func (h *house) secret(kind credential.Kind, name string, access credential.Access) string {
	h.t.Helper()
	_, secret, err := h.credentials.Create(kind, name, access)
	must(h.t, err)
	return secret
}

func (h *house) token(name string, access credential.Access) string {
	h.t.Helper()
	return h.secret(credential.Operator, name, access)
}

func (h *house) url() string { return "http://" + h.HTTPAddress() + "/" }

// signIn opens the console of a new operator.
func (h *house) signIn(name string, access credential.Access, language string) *tab {
	h.t.Helper()
	b := openTab(h.t, h.url()+"#token="+h.token(name, access), language)
	b.see("#connection .good", "")
	return b
}

// sale is a report under a new id that takes M007 a step towards its LRI.
func (h *house) sale() riskcore.Report {
	h.reports++
	return riskcore.Report{
		ID: riskcore.ReportID("T" + strconv.Itoa(h.reports)), Venue: "BVC", TradeDate: h.date,
		Symbol: "TRMH19F", Quantity: "18", Price: "3149.86",
		Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M007-C1"},
	}
}

func (h *house) accept(report riskcore.Report) {
	h.t.Helper()
	if ack := h.venue.Report(report); !ack.Accepted() {
		h.t.Fatalf("the trade got %s", ack)
	}
}

// sellUntilRejected leaves M007 just short of its LRI, and returns the rejection's number on the tape.
func (h *house) sellUntilRejected() string {
	h.t.Helper()
	for h.venue.Report(h.sale()).Accepted() {
		if h.reports > 100 {
			h.t.Fatal("M007 never reaches its LRI")
		}
	}
	return strconv.Itoa(h.reports)
}
