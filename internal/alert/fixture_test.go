package alert

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// The tests use the small market that testdata/market/README.md describes. ALFA, BETA and BIG are members, ALFA-P is
// ALFA's account, and each FUT that it sells uses 1% of ALFA's LRI.

// start is 10:00 in Bogotá on the business date of testdata/market.
var start = time.Date(2019, 1, 16, 15, 0, 0, 0, time.UTC)

// fixture is a tracker on a journal in memory, with a clock that the test moves.
type fixture struct {
	*Tracker
	t   *testing.T
	now time.Time
}

func newFixture(t *testing.T) *fixture {
	journal, err := persistence.OpenOn(vfs.NewMem(), "data", zerolog.Nop())
	must(t, err)
	t.Cleanup(func() { must(t, journal.Close()) })
	f := &fixture{t: t, now: start}
	f.open(journal)
	return f
}

func (f *fixture) open(journal *persistence.Journal) {
	var err error
	f.Tracker, err = Open(journal, func() time.Time { return f.now }, zerolog.Nop())
	must(f.t, err)
}

// restart replaces the tracker with one that knows only what the journal holds.
func (f *fixture) restart() { f.open(f.journal) }

// expect checks every stored alert, the newest first. "2 limit_warning x1 cleared acknowledged" is alert number 2,
// whose cause arose once and has ended, and which an operator has acknowledged.
func (f *fixture) expect(want ...string) {
	f.t.Helper()
	page, _, err := f.Page(false, "", 100, keepAll)
	must(f.t, err)
	var got []string
	for _, a := range page {
		line := fmt.Sprintf("%d %s x%d", a.Number, a.Kind, a.Times)
		if !a.Cleared.IsZero() {
			line += " cleared"
		}
		if !a.Acknowledged.IsZero() {
			line += " acknowledged"
		}
		got = append(got, line)
	}
	equal(f.t, "the alerts", fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
}

// dropped is the cause of an alert that the FIX session of the venue BVC has ended.
var dropped = ForVenue("BVC")

// acknowledge acknowledges an alert as the operator "ana".
func (f *fixture) acknowledge(n Number) Alert {
	f.t.Helper()
	a, err := f.Acknowledge(n, "ana", "seen")
	must(f.t, err)
	return a
}

func keepAll(*Alert) bool { return true }

func loadMarket(t *testing.T) *market.Market {
	m, _, err := market.Load(os.DirFS("testdata/market"))
	must(t, err)
	return m
}

// limitsAfterSale returns every limit after ALFA has sold a quantity of FUT. The first limit is ALFA's LRI, and the
// quantity is also its use in percent.
func limitsAfterSale(t *testing.T, quantity market.Numeral) (limits []Limit) {
	m := loadMarket(t)
	core, err := riskcore.New(m)
	must(t, err)
	outcome := core.Decide(riskcore.Report{
		Venue: "BVC", ID: "T1", TradeDate: m.Settings.BusinessDate, Symbol: "FUT", Quantity: quantity, Price: "1000",
		Buyer: riskcore.Side{Account: "BIG-P"}, Seller: riskcore.Side{Account: "ALFA-P"},
	})
	equal(t, "the sale", outcome.Decision, "accepted")
	for _, g := range core.Gauges() {
		limits = append(limits, ReadLimit(g, &m.Settings))
	}
	return limits
}

// setLast sets a symbol's last price, given in tenths of a peso.
func setLast(m *market.Market, symbol market.Symbol, tenths market.Price) {
	for i := range m.Quotes {
		if m.Quotes[i].Symbol == symbol {
			m.Quotes[i].Last = new(tenths * market.PriceUnit / 10)
		}
	}
}

// troubledMarket has a margin call, a late payment, a late delivery, and a member that is short of capital.
func troubledMarket(t *testing.T) *market.Market {
	m := loadMarket(t)
	yesterday := m.Settings.BusinessDate - 1
	setLast(m, "FUT", 10605)
	m.Payments = []market.Payment{{ID: "P1", Member: "BETA", Due: yesterday, Amount: 500_00, Paid: 120_50}}
	m.Segments = []market.SegmentRequirements{{Segment: m.Groups[0].Segment, GeneralCapital: 101_000_000 * market.Peso}}
	m.Pairs = []market.Pair{{
		ID: "1", Due: yesterday, Symbol: "ECOF", Security: "ECOPETROL", Quantity: 1, Units: 100,
		Seller: "ALFA-P", Buyer: "BETA-P", SellerPayer: "ALFA", BuyerPayer: "BETA",
	}}
	return m
}

var must = testkit.Must

// equal compares two values as fmt prints them.
func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
