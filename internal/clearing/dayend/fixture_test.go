package dayend_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	tables "github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// The tests of this package trade on the sample market (internal/sample/market), which opens on Wednesday 2019-01-16,
// and then close one day after another.
//
// M001 to M008 are clearing members. N001, N002 and N003 clear through M001, M003 and M002. The payment agent AP01 pays
// for M007 and M008, and AP02 for N002. An account is named for its member and its kind: M001-P is M001's own, M001-C1
// a client's, M001-D the daily account, and M001-R the residual one.
//
// A trade is written "symbol quantity price", with an optional maturity and strike after that. So "TRMH19F 10 3150"
// means that M001-P buys 10 March 2019 futures on the TRM from M002-P, at 3,150.
//
// An expected row of a report is the date of the close, and then the cells that are not blank. report_test.go lists the
// columns. A positive amount is paid to the account or member, and a negative one by it.
//
// The expected figures are model-computed, from the rules and apart from the code.

// These accounts are the two sides of a trade, unless the test names others.
const buyer, seller = "M001-P", "M002-P"

var number = decimal.RequireFromString

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func date(text string) market.Date { return must(market.ParseDate(text)) }

// cells returns a report's rows as text.
func cells(t *dayend.Tables, r dayend.Report) (rows [][]string) {
	for row := range t.Table(r).Rows {
		rows = append(rows, row)
	}
	return rows
}

// fixture is a core that a test trades on and closes, day after day.
type fixture struct {
	*testing.T
	*riskcore.Core
	closed *dayend.Result // the latest close
	// reported has the rows of every close so far, by report. Each row is text that starts with its close's date.
	reported map[dayend.Report][]string
}

// sampleOf returns the sample market with no positions, and only the contracts and products whose symbols have one of
// the prefixes.
func sampleOf(prefixes ...string) *market.Market {
	m := must(sample.Load())
	dropped := map[market.Symbol]bool{}
	drop := func(c market.Contract) bool {
		dropped[c.Symbol] = !slices.ContainsFunc(prefixes, func(prefix string) bool {
			return strings.HasPrefix(string(c.Symbol), prefix)
		})
		return dropped[c.Symbol]
	}
	m.Positions = nil
	m.Fixings = nil
	m.Contracts = slices.DeleteFunc(m.Contracts, drop)
	m.Deliverables = slices.DeleteFunc(m.Deliverables, func(d market.Deliverable) bool { return dropped[d.Symbol] })
	for _, s := range m.Securities {
		dropped[s.Symbol] = false
	}
	m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool { return dropped[q.Symbol] })
	m.Products = slices.DeleteFunc(m.Products, func(p market.Product) bool { return drop(p.Contract) })
	if !slices.ContainsFunc(m.Products, func(p market.Product) bool { return p.Index != "" }) {
		m.Quotes = slices.DeleteFunc(m.Quotes, func(q market.Quote) bool { return q.Symbol == "IBR" })
	}
	return m
}

func newFixture(t *testing.T, m *market.Market) *fixture {
	return &fixture{T: t, Core: must(riskcore.New(m)), reported: map[dayend.Report][]string{}}
}

func (f *fixture) today() market.Date { return f.Market().Settings.BusinessDate }

// contract returns the contract with a symbol, or the zero Contract if it is not listed.
func (f *fixture) contract(symbol market.Symbol) market.Contract {
	for _, c := range f.Market().Contracts {
		if c.Symbol == symbol {
			return c
		}
	}
	return market.Contract{}
}

// report makes the report of a trade between buyer and seller, from terms of the form "symbol quantity price", with
// an optional maturity and strike after them.
func (f *fixture) report(terms string) riskcore.Report {
	words := append(strings.Fields(terms), "", "")
	r := riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(f.Tape().Len())), TradeDate: f.today(),
		Symbol: market.Symbol(words[0]), Quantity: market.Numeral(words[1]), Price: market.Numeral(words[2]),
		Buyer: riskcore.Side{Account: buyer}, Seller: riskcore.Side{Account: seller}, Strike: market.Numeral(words[4]),
	}
	if words[3] != "" {
		r.Maturity = date(words[3])
		r.EndDate = date(words[3])
	}
	if r.Symbol == "NDF" {
		r.Venue = "SND"
	}
	return r
}

// accept sends a report that must be accepted, and returns it.
func (f *fixture) accept(r riskcore.Report) riskcore.Report {
	f.Helper()
	if outcome := f.Decide(r); !outcome.Accepted() {
		f.Fatalf("%s on %s: %s", r.Symbol, f.today(), outcome.Decision)
	}
	return r
}

// trade books a trade between buyer and seller, which must be accepted.
func (f *fixture) trade(terms string) riskcore.Report {
	f.Helper()
	return f.accept(f.report(terms))
}

// tradeBetween is like trade, but between the given accounts.
func (f *fixture) tradeBetween(buyer, seller market.AccountID, terms string) riskcore.Report {
	f.Helper()
	r := f.report(terms)
	r.Buyer.Account = buyer
	r.Seller.Account = seller
	return f.accept(r)
}

// marginsOf makes a trade, returns the buyer's and the seller's margins with it, and annuls it again.
func (f *fixture) marginsOf(terms string) (bought, sold market.Money) {
	f.Helper()
	r := f.trade(terms)
	bought = f.Exposure(buyer).Margin
	sold = f.Exposure(seller).Margin
	f.accept(riskcore.Report{Venue: r.Venue, ID: "X" + r.ID, Action: riskcore.Annul, Ref: r.ID, TradeDate: r.TradeDate})
	return bought, sold
}

// edit changes a table of the market, given the lines of a CSV file.
func (f *fixture) edit(action market.Action, table market.Table, lines ...string) {
	f.Helper()
	file := strings.NewReader(strings.Join(lines, "\n"))
	patch, _, err := f.Market().Edit(must(editfile.Read(file, action, table, tables.Options{})))
	if err == nil {
		err = f.Amend(patch)
	}
	if err != nil {
		f.Fatal(err)
	}
}

// price sets last prices, from rows of "symbol,last".
func (f *fixture) price(rows ...string) {
	f.Helper()
	f.edit(market.Set, market.TablePrices, append([]string{"symbol,last"}, rows...)...)
}

// close closes the business day, adds its reports to f.reported, and opens the next day.
func (f *fixture) close() {
	f.Helper()
	var err error
	f.closed, err = dayend.Close(f.Copy())
	if err != nil {
		f.Fatalf("%s: %v", f.today(), err)
	}
	for _, name := range dayend.Reports {
		for _, row := range cells(&f.closed.Reports, name) {
			f.reported[name] = append(f.reported[name], f.closed.Closed.String()+" "+strings.Join(row, " "))
		}
	}
	f.Replace(f.closed.Next)
}

// closeUntil closes day after day, until the business date is the given day or later.
func (f *fixture) closeUntil(day string) {
	f.Helper()
	for f.today() < date(day) {
		f.close()
	}
}

// expect checks the rows of a report, from all closes so far, that contain some text. It ignores order and spacing.
func (f *fixture) expect(report dayend.Report, containing string, want ...string) {
	f.Helper()
	var got []string
	for _, row := range f.reported[report] {
		row = strings.Join(strings.Fields(row), " ")
		if strings.Contains(row, containing) {
			got = append(got, row)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		f.Errorf("%s:\n got %s\nwant %s", report, strings.Join(got, "\n     "), strings.Join(want, "\n     "))
	}
}

// expectHoldings checks an account's positions, given as in "20 ECOH19F, -6000 REPO-ECO 2019-02-15".
func (f *fixture) expectHoldings(id market.AccountID, want string) {
	f.Helper()
	account, _ := f.Account(id)
	var got []string
	for _, p := range account.Positions {
		got = append(got, strings.TrimSpace(fmt.Sprint(p.Quantity, " ", p.Symbol, " ", p.Expiry)))
	}
	if strings.Join(got, ", ") != want {
		f.Errorf("on %s, %s holds %q, want %q", f.today(), id, got, want)
	}
}

// expectMoney checks an amount against want, rounded to centavos.
func expectMoney(t *testing.T, what string, got market.Money, want decimal.Decimal) {
	t.Helper()
	if !got.Decimal().Equal(want.Round(2)) {
		t.Errorf("%s is %s, want %s", what, got, want)
	}
}

// transfer books a transfer that must be accepted.
func (f *fixture) transfer(request riskcore.TransferRequest) {
	report, _, err := f.TransferReport(request)
	f.accept(must(report, err))
}
