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

// Expected figures in this package's tests are model-computed, from the rules and apart from the code.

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
	m.Positions, m.Fixings = nil, nil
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
		Symbol:   market.Symbol(words[0]),
		Quantity: market.Numeral(words[1]), Price: market.Numeral(words[2]), Strike: market.Numeral(words[4]),
		Buyer: riskcore.Side{Account: buyer}, Seller: riskcore.Side{Account: seller},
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

func (f *fixture) accept(r riskcore.Report) riskcore.Report {
	f.Helper()
	if outcome := f.Decide(r); !outcome.Accepted() {
		f.Fatalf("%s on %s: %s", r.Symbol, f.today(), outcome.Decision)
	}
	return r
}

func (f *fixture) trade(terms string) riskcore.Report {
	f.Helper()
	return f.accept(f.report(terms))
}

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
