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

// cells returns a report as it is written.
func cells(t *dayend.Tables, r dayend.Report) (rows [][]string) {
	for row := range t.Table(r).Rows {
		rows = append(rows, row)
	}
	return rows
}

// house is a clearing house that goes from day to day.
type house struct {
	*testing.T
	*riskcore.Core
	closed *dayend.Result
	// log has every report's rows since the first close, each after its day.
	log map[dayend.Report][]string
}

// sampleOf returns the sample market with no positions, and only the contracts and products whose symbols start in some
// way.
func sampleOf(prefixes ...string) *market.Market {
	m, dropped := must(sample.Load()), map[market.Symbol]bool{}
	drop := func(c market.Contract) bool {
		dropped[c.Symbol] = !slices.ContainsFunc(prefixes, func(prefix string) bool {
			return strings.HasPrefix(string(c.Symbol), prefix)
		})
		return dropped[c.Symbol]
	}
	m.Positions, m.Fixings, m.Contracts = nil, nil, slices.DeleteFunc(m.Contracts, drop)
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

func open(t *testing.T, m *market.Market) *house {
	return &house{T: t, Core: must(riskcore.New(m)), log: map[dayend.Report][]string{}}
}

func (h *house) today() market.Date { return h.Market().Settings.BusinessDate }

func (h *house) contract(symbol market.Symbol) (c market.Contract) {
	if at := slices.IndexFunc(h.Market().Contracts, func(c market.Contract) bool {
		return c.Symbol == symbol
	}); at >= 0 {
		c = h.Market().Contracts[at]
	}
	return c
}

// report writes a trade given as "symbol quantity price", and then a maturity and a strike if it has them.
func (h *house) report(terms string) riskcore.Report {
	words := append(strings.Fields(terms), "", "")
	r := riskcore.Report{
		Venue: "BVC", ID: riskcore.ReportID(fmt.Sprint(h.Tape().Len())), TradeDate: h.today(),
		Symbol:   market.Symbol(words[0]),
		Quantity: market.Numeral(words[1]), Price: market.Numeral(words[2]), Strike: market.Numeral(words[4]),
		Buyer: riskcore.Side{Account: buyer}, Seller: riskcore.Side{Account: seller},
	}
	if words[3] != "" {
		r.Maturity, r.EndDate = date(words[3]), date(words[3])
	}
	if r.Symbol == "NDF" {
		r.Venue = "SND"
	}
	return r
}

func (h *house) accept(r riskcore.Report) riskcore.Report {
	h.Helper()
	if outcome := h.Decide(r); !outcome.Accepted() {
		h.Fatalf("%s on %s: %s", r.Symbol, h.today(), outcome.Decision)
	}
	return r
}

func (h *house) trade(terms string) riskcore.Report {
	h.Helper()
	return h.accept(h.report(terms))
}

func (h *house) tradeBetween(buyer, seller market.AccountID, terms string) riskcore.Report {
	h.Helper()
	r := h.report(terms)
	r.Buyer.Account, r.Seller.Account = buyer, seller
	return h.accept(r)
}

// marginsOf returns the buyer's and the seller's margin with a trade, which it then annuls.
func (h *house) marginsOf(terms string) (bought, sold market.Money) {
	h.Helper()
	r := h.trade(terms)
	bought, sold = h.Exposure(buyer).Margin, h.Exposure(seller).Margin
	h.accept(riskcore.Report{Venue: r.Venue, ID: "X" + r.ID, Action: riskcore.Annul, Ref: r.ID, TradeDate: r.TradeDate})
	return bought, sold
}

// edit changes a table by the lines of a file.
func (h *house) edit(action market.Action, table market.Table, lines ...string) {
	h.Helper()
	patch, _, err := h.Market().Edit(must(editfile.Read(strings.NewReader(strings.Join(lines, "\n")), action, table,
		tables.Options{})))
	if err == nil {
		err = h.Amend(patch)
	}
	if err != nil {
		h.Fatal(err)
	}
}

// price takes rows of "symbol,last".
func (h *house) price(rows ...string) {
	h.Helper()
	h.edit(market.Set, market.TablePrices, append([]string{"symbol,last"}, rows...)...)
}

func (h *house) close() {
	h.Helper()
	var err error
	if h.closed, err = dayend.Close(h.Copy()); err != nil {
		h.Fatalf("%s: %v", h.today(), err)
	}
	for _, name := range dayend.Reports {
		for _, row := range cells(&h.closed.Reports, name) {
			h.log[name] = append(h.log[name], h.closed.Closed.String()+" "+strings.Join(row, " "))
		}
	}
	h.Replace(h.closed.Next)
}

// closeUntil closes days until one is open.
func (h *house) closeUntil(day string) {
	h.Helper()
	for h.today() < date(day) {
		h.close()
	}
}

// expect compares the logged rows of a report that contain some text, whatever their order and spacing.
func (h *house) expect(report dayend.Report, containing string, want ...string) {
	h.Helper()
	var got []string
	for _, row := range h.log[report] {
		if row = strings.Join(strings.Fields(row), " "); strings.Contains(row, containing) {
			got = append(got, row)
		}
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		h.Errorf("%s:\n got %s\nwant %s", report, strings.Join(got, "\n     "), strings.Join(want, "\n     "))
	}
}

func (h *house) expectHoldings(id market.AccountID, want string) {
	h.Helper()
	account, _ := h.Account(id)
	var got []string
	for _, p := range account.Positions {
		got = append(got, strings.TrimSpace(fmt.Sprint(p.Quantity, " ", p.Symbol, " ", p.Expiry)))
	}
	if strings.Join(got, ", ") != want {
		h.Errorf("on %s, %s holds %q, want %q", h.today(), id, got, want)
	}
}

func expectMoney(t *testing.T, what string, got market.Money, want decimal.Decimal) {
	t.Helper()
	if !got.Decimal().Equal(want.Round(2)) {
		t.Errorf("%s is %s, want %s", what, got, want)
	}
}
