package reproducible

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"hash"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/fast/strictmath"
	"github.com/riskgate/riskgate/internal/margin"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/quoter"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/simulation/workload"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// This file hashes the figures of several trading days, and compares the hashes with testdata/figures.golden.
// builds_test.go repeats that in builds for other processors.

var (
	update   = flag.Bool("update", false, "rewrite the golden file, after a change that is meant to move a figure")
	accounts = flag.Int("accounts", 4000, "the size of the generated market")
	golden   = flag.String("golden", "testdata/figures.golden", "the file of expected hashes")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// digests has a hash for each kind of figure, so that a failure says which kinds differ.
type digests map[string]hash.Hash

// add hashes some figures. Fprintln gives a float enough digits to identify it, so equal hashes mean equal bits.
func (d digests) add(kind string, figures ...any) {
	if d[kind] == nil {
		d[kind] = sha256.New()
	}
	fmt.Fprintln(d[kind], figures...)
}

func (d digests) lines() (lines []string) {
	for kind, digest := range d {
		lines = append(lines, fmt.Sprintf("%-26s %x", kind, digest.Sum(nil)))
	}
	slices.Sort(lines)
	return lines
}

// The golden file is this program's own output. It shows that builds agree; the worked cases show that they are right.
func TestGoldenFigures(t *testing.T) {
	slow.Skip(t)
	d := digests{}
	d.addFunctions()
	d.addGeneratedDay(t)
	d.addSampleDays(t)
	got := d.lines()
	if *update {
		if err := os.WriteFile(*golden, []byte(strings.Join(got, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want := strings.Split(strings.TrimSpace(string(must(os.ReadFile(*golden)))), "\n")
	for _, line := range got {
		if !slices.Contains(want, line) {
			t.Errorf("these figures are not those of %s: %s", *golden, line)
		}
	}
	if len(got) != len(want) {
		t.Errorf("got %d kinds of figure, want %d", len(got), len(want))
	}
}

// addFunctions hashes the results of strictmath's functions over a range of arguments.
func (d digests) addFunctions() {
	for i := 1; i < 20_000; i++ {
		x := float64(i) / 701
		d.add("functions", strictmath.Exp(x), strictmath.Exp(-26*x), strictmath.Log(x), strictmath.Erfc(x-2))
	}
}

// addGeneratedDay trades a large market, changes every price, and closes the day.
func (d digests) addGeneratedDay(t *testing.T) {
	w := must(workload.New(1, *accounts))
	core := must(riskcore.New(w.Market))
	for _, r := range w.Reports(*accounts) {
		d.add("generated reports", r.Symbol, r.Quantity, r.Price, r.Buyer.Account, r.Seller.Account)
		d.addDecision(core.Decide(r).Decision)
	}
	d.add("generated prices", string(w.PriceUpdate(1)))
	d.addState(core)

	changeEveryPrice(t, core, rand.New(rand.NewPCG(1, 0)))
	d.addState(core)
	d.addClose(core)
}

// addSampleDays trades every kind of contract past a month's end, where bonds change their buckets by duration.
// It uses the exact normal distribution, because the generated market uses the polynomial.
func (d digests) addSampleDays(t *testing.T) {
	m := must(sample.Load())
	m.Settings.ExactNormal = true
	core := must(riskcore.New(m))
	random := rand.New(rand.NewPCG(2, 0))
	accepted := 0
	firstMonth := m.Settings.BusinessDate.Time().Month()
	for core.Market().Settings.BusinessDate.Time().Month() == firstMonth {
		if edits := must(quoter.PriceListings(core.Market())); len(edits) > 0 {
			patch, _, err := core.Market().Edit(edits)
			amend(t, core, must(patch, err))
		}
		for range 60 {
			d.addDecision(core.Decide(randomTrade(core, random)).Decision)
		}
		accepted += core.Tape().Accepted()
		changeEveryPrice(t, core, random)
		d.addState(core)
		core = d.addClose(core)
	}
	if accepted < 200 {
		t.Errorf("only %d trades were accepted on the sample market", accepted)
	}
}

func amend(t *testing.T, core *riskcore.Core, patch *market.Patch) {
	if err := core.Amend(patch); err != nil {
		t.Fatal(err)
	}
}

// changeEveryPrice changes each last price by up to 1%. Options are left to follow their model.
func changeEveryPrice(t *testing.T, core *riskcore.Core, random *rand.Rand) {
	var patch market.Patch
	for _, q := range core.Market().Quotes {
		if q.Close != nil && q.VolatilityPct == nil {
			q.Last = new(*q.Close + *q.Close/100_000*market.Price(random.IntN(2001)-1000))
			patch.Quotes = append(patch.Quotes, q)
		}
	}
	amend(t, core, &patch)
}

// randomTrade invents a trade. Half of the trades are in contracts that are not listed, though those are far fewer.
func randomTrade(core *riskcore.Core, random *rand.Rand) riskcore.Report {
	m := core.Market()
	wantsListed := random.IntN(2) == 0
	c := &m.Contracts[random.IntN(len(m.Contracts))]
	for c.IsListed() != wantsListed {
		c = &m.Contracts[random.IntN(len(m.Contracts))]
	}
	side := func() riskcore.Side { return riskcore.Side{Account: m.Accounts[random.IntN(len(m.Accounts))].ID} }
	maturity := m.Settings.BusinessDate + market.Date(20+random.IntN(60))
	r := riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(core.Tape().Len())), TradeDate: m.Settings.BusinessDate,
		Symbol: c.Symbol, Quantity: market.Numeral(fmt.Sprint(1 + random.IntN(30))), Buyer: side(), Seller: side(),
		Maturity: maturity, EndDate: maturity,
	}
	price := 20 * market.PriceUnit
	marks := m.Marks()[c.Symbol]
	if c.IsNonStandardOption() {
		r.Strike = market.Numeral(fmt.Sprint(3100 + 25*random.IntN(5)))
	} else if marks != nil {
		_, price = marks.At(maturity)
	}
	r.Price = market.Numeral(((price/c.Tick + 1) * c.Tick).String())
	if c.Kind == market.Forward {
		r.Venue = "SND"
	}
	return r
}

func (d digests) addDecision(decision riskcore.Decision) {
	d.add("decisions", decision.Accepted(), decision.Registration)
}

// addState hashes every limit, every account's figures, the margin steps of the first ten accounts, and the model price
// of every listed option.
func (d digests) addState(core *riskcore.Core) {
	m := core.Market()
	for _, u := range core.Limits() {
		d.add("limits", u.Size, u.Used)
	}
	for _, member := range m.Members {
		d.add("limits", core.CallRisks(member.ID))
	}
	for no, a := range m.Accounts {
		e := core.Exposure(a.ID)
		d.add("accounts", int64(e.Margin), int64(e.Collateral), int64(e.Risk), int64(e.CallRisk))
		if no < 10 {
			d.addSteps(core.Statement(a.ID).Steps(-3))
		}
	}
	b := must(book.New(m))
	calculator := margin.Calculator{Prices: margin.NewPrices(m, b)}
	for no := range book.ContractNo(len(m.Contracts)) {
		if c := &m.Contracts[no]; c.Kind.IsOption() && c.IsListed() && calculator.Valued(no) {
			d.add("option prices", calculator.Model(b.Series(book.Trade{Contract: no, Expiry: c.Expiry})))
		}
	}
}

// addSteps hashes the deltas and the counts of spreads, which are not rounded and so show a change in the last bit.
func (d digests) addSteps(steps *margin.Steps) {
	for _, g := range steps.Groups {
		d.add("margin steps", g.NetLoss, g.SpreadCost, g.Credit, g.Adjustment, g.DeltaToOffset)
		for _, s := range g.Spreads {
			d.add("margin steps", s.Count, s.Cost)
		}
	}
}

// addClose closes the day, hashes the numbers of every report but not its wording, and returns the next core.
func (d digests) addClose(core *riskcore.Core) *riskcore.Core {
	closed := must(dayend.Close(core.Copy()))
	for _, report := range dayend.Reports {
		for row := range closed.Reports.Table(report).Rows {
			for _, cell := range row {
				if _, err := decimal.NewFromString(cell); err == nil {
					d.add("close: "+string(report), cell)
				}
			}
		}
	}
	for _, c := range closed.Next.Market().Contracts {
		d.add("close: buckets", c.Group)
	}
	for _, g := range closed.Next.Market().Groups {
		d.add("close: buckets", g.Bucket)
	}
	return closed.Next
}
