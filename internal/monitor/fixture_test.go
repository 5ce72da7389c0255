package monitor

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// marketDir holds the tests' market, and a README with its figures. ALFA, BETA and BIG are members, ALFA-P is ALFA's
// account, and each FUT that it sells uses 1% of ALFA's LRI.
const marketDir = "../alert/testdata/market"

// start is 10:00 in Bogotá on the market's business date.
var start = time.Date(2019, 1, 16, 15, 0, 0, 0, time.UTC)

// fixture is a monitor of a core on a journal in memory, with a clock that the test moves. Nothing runs by itself.
type fixture struct {
	*Monitor
	t       *testing.T
	fs      vfs.FS
	seed    *market.Market
	now     time.Time
	reports int // how many have been sent, which numbers their ids
}

// newFixture opens a monitor on the market in marketDir, after making the given changes to it.
func newFixture(t *testing.T, changes ...func(*market.Market)) *fixture {
	m, _, err := market.Load(os.DirFS(marketDir))
	must(t, err)
	for _, change := range changes {
		change(m)
	}
	f := &fixture{t: t, fs: vfs.NewMem(), seed: m, now: start}
	f.open()
	t.Cleanup(func() { _ = f.Journal.Close() })
	return f
}

// open starts the journal, the sequencer, the alerts and the monitor on the fixture's disk, and refreshes once.
func (f *fixture) open() {
	journal, err := persistence.OpenOn(f.fs, "data", zerolog.Nop())
	must(f.t, err)
	clock := func() time.Time { return f.now }
	s, err := sequencer.Open(sequencer.Config{
		Journal: journal, Clock: clock,
		Seed: func() (*market.Market, error) { return f.seed, nil },
		Observe: func(view riskcore.View, r riskcore.Report, outcome riskcore.Outcome, _, check time.Duration) {
			f.OnDecision(view, &r, &outcome, check)
		},
	})
	must(f.t, err)
	alerts, err := alert.Open(journal, clock, zerolog.Nop())
	must(f.t, err)
	f.Monitor = New(Config{
		Sequencer: s, Journal: journal, Alerts: alerts, Clock: clock,
		Backlogs: func() (int, int, int) { return 1, 2, 3 }, // commands, give-ups and webhook posts
		Cluster:  func() *cluster.Status { return nil },
	})
	f.Refresh()
}

// restart shuts down cleanly, and opens again on the same disk.
func (f *fixture) restart() {
	f.Close()
	must(f.t, f.Journal.Close())
	f.open()
}

// advance moves the clock forward, refreshes the monitor, and returns its snapshot.
func (f *fixture) advance(d time.Duration) *StatusSnapshot {
	f.now = f.now.Add(d)
	f.Refresh()
	return f.Latest()
}

// sell reports a sale to BIG at the last price, or a purchase from BIG if the quantity is negative.
func (f *fixture) sell(account market.AccountID, quantity int, symbol market.Symbol) riskcore.Report {
	f.reports++
	r := riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(f.reports)), TradeDate: f.Latest().Date(), Symbol: symbol,
		Quantity: market.Numeral(fmt.Sprint(max(quantity, -quantity))), Price: "1000",
		Buyer: riskcore.Side{Account: "BIG-P"}, Seller: riskcore.Side{Account: account},
	}
	if quantity < 0 {
		r.Buyer, r.Seller = r.Seller, r.Buyer
	}
	f.Sequencer.Decide(r)
	return r
}

// set changes a row of the market, given as in "symbol=FUT last=1060".
func (f *fixture) set(table market.Table, cells string) {
	f.t.Helper()
	edit := market.Edit{Action: market.Set, Table: table, Row: map[string]string{}}
	for cell := range strings.FieldsSeq(cells) {
		column, value, _ := strings.Cut(cell, "=")
		edit.Row[column] = value
	}
	m, err := f.Sequencer.Market()
	must(f.t, err)
	patch, _, err := m.Edit([]market.Edit{edit})
	must(f.t, err)
	must(f.t, f.Sequencer.Amend(&riskcore.Amendment{Patch: *patch, Received: f.now}))
}

func (f *fixture) closeDay() {
	f.t.Helper()
	must(f.t, f.Sequencer.CloseDay(func(*dayend.Result) ([]persistence.MetadataRecord, error) { return nil, nil }))
}

// stored returns the value that the journal has for a key.
func (f *fixture) stored(key string) (value string) {
	must(f.t, f.Journal.Metadata().Each(key, key+"\x00", func(record persistence.MetadataRecord) bool {
		value = string(record.Value)
		return false
	}))
	return value
}

var must = testkit.Must

// equal compares two values as fmt prints them.
func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
