package sample

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests check the embedded sample market: that its parameters are those of CRCC's Circular, whose articles they
// cite, that it is consistent and can be traded, and that Write copies it safely.

func load(t *testing.T) *market.Market {
	t.Helper()
	m, err := Load()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// open returns the sample market and a core at its open.
func open(t *testing.T) (*market.Market, *riskcore.Core) {
	t.Helper()
	m := load(t)
	core, err := riskcore.New(m)
	if err != nil {
		t.Fatal(err)
	}
	return m, core
}

func TestLoadsWithoutWarnings(t *testing.T) {
	m, warnings, err := market.Load(files)
	if err != nil || len(warnings) > 0 {
		t.Fatalf("error %v, warnings %q", err, warnings)
	}
	if got := m.Settings.BusinessDate.String(); got != "2019-01-16" {
		t.Errorf("business date is %s", got)
	}
}

func TestGroupsMatchTheCircular(t *testing.T) {
	m := load(t)
	got := map[market.GroupID]string{}
	for _, g := range m.GroupsInForce() {
		got[g.ID] = fmt.Sprint(g.Scenarios, g.FluctuationPct, g.CallFluctuationPct, g.VolatilityShiftPct,
			g.SpreadFactor, g.SpreadMinimum)
	}
	// Scenarios, fluctuation, call fluctuation, volatility shift, spread factor and spread minimum.
	for id, want := range map[market.GroupID]string{
		// Art. 2.5.1.4.
		"USDCOP":     "11 5.3 3.97 36 1.2 18",
		"TES":        "11 1.6 1.2 0 1.3 0.75",
		"TEM":        "11 2.7 2.02 0 1.3 0.95",
		"TEL":        "11 5.1 3.82 0 1.3 1.15",
		"T19":        "11 0.6 0.45 0 1.2 0.39",
		"T20":        "11 0.9 0.67 0 1.2 0.39",
		"T22":        "11 1.6 1.2 0 1.2 0.53",
		"T24":        "11 2.7 2.02 0 1.2 0.67",
		"T26":        "11 3.6 2.7 0 1.2 0.67",
		"T32":        "11 5.1 3.82 0 1.2 0.81",
		"COL":        "11 6.1 4.58 0 1.4 30",
		"ECO":        "11 12.9 9.68 41 1.3 240",
		"PFB":        "11 11.1 8.33 39 1.4 710",
		"H7":         "11 7.3 5.47 0 1.2 0.81",
		"H8":         "11 14.3 10.72 0 1.2 0.81",
		"CNE":        "11 40.1 30.08 0 1.8 231",
		"BOG":        "11 13.8 10.35 0 1.2 1360",
		"PFA":        "11 11.1 8.33 0 1.4 23",
		"PFA0":       "11 9.5 7.13 60 1.4 23",
		"ELM-04":     "11 24 18 0 0 0",
		"ELM-05":     "11 17 12.75 0 0 0",
		"ELS-18":     "11 16 12 0 0 0",
		"ELS-19":     "11 15 11.25 0 0 0",
		"INF":        "11 0.5 0.375 0 1.2 0.5",
		"OIS-3M":     "11 0.09 0.06 0 0 0",
		"OISFOR-6M":  "11 0.24 0.18 0 0 0",
		"OISIBR-18M": "11 0.63 0.47 0 0 0",
		// Art. 4.5.3.1.
		"RV-BCOLOMBIA": "3 18.74 14.06 0 0 0",
		"RV-PFAVH":     "3 22.1 16.58 0 0 0",
		"RV-ECO":       "3 12.9 9.68 0 0 0",
		"RV-PFB":       "3 11.1 8.33 0 0 0",
		"RV-ISA":       "3 16.7 12.53 0 0 0",
		"RV-NUTRESA":   "3 10.6 7.95 0 0 0",
		"RV-PFAVAL":    "3 11.1 8.33 0 0 0",
		"RV-GRUPOSURA": "3 8.1 6.08 0 0 0",
		"RV-CELSIA":    "3 15.9 11.93 0 0 0",
	} {
		if got[id] != want {
			t.Errorf("%s has %q, want %q", id, got[id], want)
		}
	}
}

func TestOffsetsMatchTheCircular(t *testing.T) {
	m := load(t)
	priority := map[string]int{}
	for _, o := range m.OffsetsInForce() {
		priority[fmt.Sprintf("%s/%s %s/%s %s%%", o.GroupA, o.GroupB, o.DeltaA, o.DeltaB, o.CreditPct)] = o.Priority
	}
	// One pair for each cell of the tables of art. 2.5.1.4 that the sample reaches, in their order.
	previous := 0
	for _, want := range []string{
		"TEM/TEL 100/41 70%", "TES/TEM 100/34 45%", "TES/TEL 100/22 15%",
		"T25/T26 1/1 80%", "T30/T32 1/1 80%", "T28/T30 100/63 75%", "T24/T25 100/50 75%", "T24/T32 100/41 70%",
		"T22/T24 100/34 45%", "T22/T26 100/27 35%", "T19/T20 100/23 35%", "T22/T30 100/22 15%",
		"T30/TEL 100/51 80%", "TEM/T24 100/26 75%", "TEM/T28 100/50 75%", "TEM/T32 100/41 70%",
		"T22/TES 100/26 60%", "TES/T24 100/17 45%", "TES/T25 100/13 35%", "TES/T30 100/10 15%",
		"COL/PFB 7.87/1 20%", "COL/ECO 1/1 0%", "COL/ISA 6.29/1 25%",
		"ELM-01/ELS-01 1/1 90%", "ELM-24/ELS-24 1/1 90%",
		"OIS-3M/OIS-18M 1/1 70%", "OIS-3M/OIS-6M 1/1 70%", "OIS-6M/OIS-18M 1/1 70%", "OIS-12M/OIS-18M 1/1 70%",
		"OISFOR-3M/OISFOR-6M 1/1 70%", "OISIBR-3M/OISIBR-18M 1/1 70%",
	} {
		if priority[want] <= previous {
			t.Errorf("%s is missing or out of order", want)
		}
		previous = priority[want]
	}
}

func TestEveryContractTrades(t *testing.T) {
	m, core := open(t)
	marks := m.Marks()
	today := m.Settings.BusinessDate
	for _, c := range m.Contracts {
		if c.Symbol == "OISIBR6M-20190114" {
			continue // it traded on that day only
		}
		price := 20 * market.PriceUnit // nobody quotes a non-standard option
		if !c.IsNonStandardOption() {
			price = *marks[c.Symbol][0].Close
		}
		venue := slices.IndexFunc(m.Venues, func(v market.Venue) bool { return slices.Contains(v.Kinds, c.Kind) })
		if venue < 0 {
			t.Fatalf("no venue reports %s", c.Symbol)
		}
		outcome := core.Decide(riskcore.Report{
			Venue: m.Venues[venue].ID, ID: riskcore.ReportID(c.Symbol), TradeDate: today,
			Symbol: c.Symbol, Maturity: today + 7, EndDate: today + 7, Strike: "3150",
			Quantity: "1", Price: market.Numeral(price.String()),
			Buyer: riskcore.Side{Account: "M001-P"}, Seller: riskcore.Side{Account: "M002-P"},
			Received: today.Time(), // 19:00 in Bogotá, when a real session is closed
		})
		if !outcome.Accepted() {
			t.Errorf("%s: %s", c.Symbol, outcome.Decision)
		}
	}
}

// The sample's contracts and dayend.Listings were written from the rules independently, so each checks the other.
func TestContractsAreThoseThatTheProductsList(t *testing.T) {
	m := load(t)
	contracts := map[market.Symbol]market.Contract{}
	marks := m.Marks()
	for _, c := range m.Contracts {
		contracts[c.Symbol] = c
	}
	for _, want := range dayend.Listings(m) {
		got := contracts[want.Symbol]
		got.LastTradingDay = cmp.Or(got.LastTradingDay, got.Expiry)
		got.Group = want.Group
		if !reflect.DeepEqual(got, want) || marks[want.Symbol] == nil {
			t.Errorf("got %+v with the prices %v\nwant %+v", got, marks[want.Symbol], want)
		}
		delete(contracts, want.Symbol)
	}
	// The rest were listed on earlier days, at other strikes, or only to show the LOLE.
	exceptions := []market.Symbol{"OIS3M-20190115", "OISIBR6M-20190114", "ECOF19F", "PFBF19F"}
	for symbol, c := range contracts {
		if c.IsListed() && !c.Kind.IsOption() && !slices.Contains(exceptions, symbol) {
			t.Errorf("no product lists %s", symbol)
		}
	}
}

func TestEachContractIsInItsBucket(t *testing.T) {
	slow.Skip(t)
	buckets := func(m *market.Market) map[string]market.GroupID {
		all := map[string]market.GroupID{}
		for _, c := range m.Contracts {
			all[string(c.Symbol)] = c.Group
		}
		for _, g := range m.Groups {
			all[string(g.ID)] = g.Bucket
		}
		return all
	}
	// A close that opens the sample's date must put no contract in another bucket. A close that opens February, when
	// the bonds (whose names start with T) are sorted again by duration, must leave every bond where it is.
	// Each case shifts the date that is closed, and gives the prefix of the names to check.
	for days, prefix := range map[market.Date]string{-1: "", 15: "T"} {
		m := load(t)
		m.Settings.BusinessDate += days
		m.Positions = nil
		core, err := riskcore.New(m)
		if err != nil {
			t.Fatal(err)
		}
		result, err := dayend.Close(core.Copy())
		if err != nil {
			t.Fatal(err)
		}
		sample := buckets(m)
		for name, want := range buckets(result.Next.Market()) {
			if got, known := sample[name]; known && got != want && strings.HasPrefix(name, prefix) {
				t.Errorf("%s is in %s, want %s", name, got, want)
			}
		}
	}
}

func TestDocumentedTradeIsAccepted(t *testing.T) {
	m, core := open(t)
	outcome := core.Decide(riskcore.Report{
		Venue: "BVC", ID: "T1", TradeDate: m.Settings.BusinessDate, Symbol: "TRMH19F", Quantity: "10", Price: "3150.5",
		Buyer:  riskcore.Side{Account: "M001-P", Member: "M001"},
		Seller: riskcore.Side{Account: "M002-P", Member: "M002"},
	})
	if !outcome.Accepted() {
		t.Error(outcome.Decision)
	}
}

func TestPositionsNetToZero(t *testing.T) {
	m := load(t)
	net := map[market.Position]market.Quantity{}
	for _, p := range m.Positions {
		net[market.Position{Symbol: p.Symbol, Expiry: p.Expiry, Strike: p.Strike, Price: p.Price}] += p.Quantity
	}
	for p, quantity := range net {
		if quantity != 0 {
			t.Errorf("%s %s nets to %d", p.Symbol, p.Expiry, quantity)
		}
	}
}

func TestOpensInsideEveryLimit(t *testing.T) {
	_, core := open(t)
	var tight []string
	for _, u := range core.Limits() {
		if u.Excess().IsPositive() {
			t.Errorf("exceeded at the open: %+v", u)
		}
		if u.Used.Div(u.Size).InexactFloat64() > 0.7 {
			tight = append(tight, strings.TrimSpace(fmt.Sprintf("%s %s %s", u.Member, u.Limit, u.Underlying)))
		}
	}
	if want := []string{"M004 LOLE ECOPETROL", "M006 LMC", "M007 LRI"}; !slices.Equal(tight, want) {
		t.Errorf("above 70%%: %q, want %q", tight, want)
	}
}

// An NDF is accepted only between accounts whose risk is zero.
func TestLargestMembersOwnAccountsAreFunded(t *testing.T) {
	_, core := open(t)
	for _, id := range []market.AccountID{"M001-P", "M002-P", "M003-P", "M004-P", "M005-P"} {
		if account, ok := core.Account(id); !ok || account.Risk != 0 {
			t.Errorf("%s: found %t, risk %s", id, ok, account.Risk)
		}
	}
}

func TestWriteRoundTrips(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "market")
	if err := Write(dir); err != nil {
		t.Fatal(err)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 20 {
		t.Errorf("%d files, error %v", len(entries), err)
	}
	got, _, err := market.Load(os.DirFS(dir))
	if err != nil {
		t.Fatal(err)
	}
	if want := load(t); !reflect.DeepEqual(got, want) {
		t.Error("the written market differs from the embedded one")
	}
}

func TestWriteRefusesToOverwrite(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "Miembros.csv") // the Spanish name of the members table, which Write does not use
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := Write(dir); !errors.Is(err, fs.ErrExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v, want a refusal that names %s", err, path)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
		t.Errorf("%d files after a refusal, error %v", len(entries), err)
	}
	if content, err := os.ReadFile(path); err != nil || string(content) != "mine" {
		t.Errorf("the file now holds %q, error %v", content, err)
	}
}
