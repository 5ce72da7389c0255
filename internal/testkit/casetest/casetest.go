// Package casetest gives tests the worked cases in testdata/cases, and compares results with the cases' expected files.
package casetest

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/riskcore"
)

// Case is one folder of testdata/cases.
type Case struct {
	Dir     string
	Market  *market.Market
	Reports []riskcore.Report // none if the case has no trades
}

// Each runs a subtest for every case.
func Each(t *testing.T, test func(*testing.T, Case)) {
	for _, name := range []string{"portfolios", "decisions", "mixed-day"} {
		t.Run(name, func(t *testing.T) { test(t, Load(t, name)) })
	}
}

// Load reads a case afresh, so the test may change it.
func Load(t testing.TB, name string) Case {
	t.Helper()
	c := Case{Dir: Testdata(t, "cases", name)}
	var err error
	c.Market, _, err = market.Load(os.DirFS(c.MarketDir()))
	testkit.Must(t, err)
	if file, err := os.Open(c.TradesFile()); err == nil {
		defer file.Close()
		c.Reports, _, err = tradefile.Read(file, "trades.csv", c.Market.Settings.BusinessDate, table.Options{})
		testkit.Must(t, err)
	}
	return c
}

// MarketDir returns the case's market folder.
func (c Case) MarketDir() string { return filepath.Join(c.Dir, "market") }

// TradesFile returns the case's trades file.
func (c Case) TradesFile() string { return filepath.Join(c.Dir, "trades.csv") }

// Expect compares rows, without their header, with a file of expected results. Text and
// decisions must match exactly; an account's figures may be off by COP 1, and a member's by
// COP 1 for each account under it.
func (c Case) Expect(t testing.TB, file string, got [][]string) {
	t.Helper()
	c.compare(t, file, got, c.expected(t, file))
}

// ExpectInAnyOrder is Expect for a file whose rows may come in any order. Their first two cells must identify them.
func (c Case) ExpectInAnyOrder(t testing.TB, file string, got [][]string) {
	t.Helper()
	sorted := func(rows [][]string) [][]string { return slices.SortedFunc(slices.Values(rows), slices.Compare) }
	c.compare(t, file, sorted(got), sorted(c.expected(t, file)))
}

func (c Case) expected(t testing.TB, file string) [][]string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(c.Dir, "expected", file))
	testkit.Must(t, err)
	return Rows(t, string(text))
}

func (c Case) compare(t testing.TB, file string, got, want [][]string) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d rows, want %d", file, len(got), len(want))
	}
	for i := range want {
		tolerance := decimal.NewFromInt(1)
		if strings.HasPrefix(file, "limits") {
			tolerance = decimal.NewFromInt(c.accountsUnder(market.MemberID(want[i][0])))
		}
		same := func(a, b string) bool {
			x, errX := decimal.NewFromString(a)
			y, errY := decimal.NewFromString(b)
			return a == b || errX == nil && errY == nil && x.Sub(y).Abs().LessThanOrEqual(tolerance)
		}
		if !slices.EqualFunc(got[i], want[i], same) {
			t.Errorf("%s row %d: got %v, want %v", file, i+2, got[i], want[i])
		}
	}
}

// Rows parses CSV and drops its header.
func Rows(t testing.TB, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("not a CSV table (%v): %q", err, text)
	}
	return rows[1:]
}

// accountsUnder counts the accounts of a member and of the members that it clears for.
func (c Case) accountsUnder(id market.MemberID) (count int64) {
	isUnder := map[market.MemberID]bool{}
	for _, m := range c.Market.Members {
		isUnder[m.ID] = m.ID == id || m.ClearingMember == id
	}
	for _, a := range c.Market.Accounts {
		if isUnder[a.Member] {
			count++
		}
	}
	return count
}

// Testdata returns the absolute path of a file or folder under the module's testdata folder.
func Testdata(t testing.TB, elements ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, "testdata", filepath.Join(elements...))
		}
	}
	t.Fatalf("the test does not run inside the module: %v", err)
	return ""
}
