package dayend_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// This test trades at random for ten weeks, and checks every close against a simple ledger of its own. fixture_test.go
// explains the accounts and the notation.

// positionKey identifies an account's position in one series, in the test's own ledger.
type positionKey struct {
	account market.AccountID
	symbol  market.Symbol
	expiry  market.Date  // of a contract that is not listed
	strike  market.Price // of a non-standard option
}

// balance is a position in that ledger: its quantity, the pesos that its trades cost, and the flows it has been paid.
type balance struct{ quantity, spent, received decimal.Decimal }

// simulation trades at random on the whole sample market for weeks, and keeps its own ledger to check the closes against.
type simulation struct {
	*fixture
	*rand.Rand
	ledger map[positionKey]balance
	trades []riskcore.Record                       // today's
	booked map[riskcore.ReportID][]riskcore.Record // each of today's trades, followed by its transfers
	count  map[string]int                          // how often each kind of thing has happened
}

// pointValue is the pesos that a contract gains when its quote rises by one.
func pointValue(c market.Contract) decimal.Decimal {
	if c.Index != "" {
		return c.Multiplier.Mul(decimal.NewFromInt(int64(c.Expiry - c.Start))).Div(number("36000"))
	}
	return c.Multiplier
}

// add enters a quantity, bought at a price, in the ledger. A sale has a negative quantity.
func (s *simulation) add(k positionKey, quantity, price decimal.Decimal) {
	c := s.contract(k.symbol)
	if c.IsListed() {
		k.expiry = 0
	}
	b := s.ledger[k]
	b.quantity = b.quantity.Add(quantity)
	b.spent = b.spent.Add(quantity.Mul(price).Mul(pointValue(c)))
	s.ledger[k] = b
}

// book enters both sides of an accepted report in the ledger. A sign of -1 takes them out again.
func (s *simulation) book(rec riskcore.Record, sign int64) {
	r := rec.Report
	quantity := number(string(r.Quantity)).Mul(decimal.NewFromInt(sign))
	if s.contract(r.Symbol).Kind == market.Repo {
		quantity = quantity.Neg()
	}
	strike, _ := r.Strike.Price()
	price := number(string(r.Price))
	s.add(positionKey{r.Buyer.Account, r.Symbol, rec.Decision.Expiry, strike}, quantity, price)
	s.add(positionKey{r.Seller.Account, r.Symbol, rec.Decision.Expiry, strike}, quantity.Neg(), price)
}

// pick returns a random element.
func pick[T any](s *simulation, from []T) T { return from[s.IntN(len(from))] }

// reprice changes every price by up to 1%, and gives a price to each contract that has none.
func (s *simulation) reprice() {
	var patch market.Patch
	quoted := map[market.Symbol]bool{}
	for _, q := range s.Market().Quotes {
		quoted[q.Symbol] = true
		if q.Close != nil && q.VolatilityPct == nil {
			q.Last = new(*q.Close + *q.Close/100_000*market.Price(s.IntN(2001)-1000))
			patch.Quotes = append(patch.Quotes, q)
		}
	}
	for _, c := range s.Market().Contracts {
		if !quoted[c.Symbol] && c.Kind.IsOption() {
			patch.Quotes = append(patch.Quotes, market.Quote{
				Symbol: c.Symbol, Close: new(50 * market.PriceUnit), VolatilityPct: new(number("25")),
			})
		} else if !quoted[c.Symbol] {
			patch.Quotes = append(patch.Quotes, market.Quote{Symbol: c.Symbol, Close: new(5 * market.PriceUnit)})
		}
	}
	if err := s.Amend(&patch); err != nil {
		s.Fatal(err)
	}
}

// newTrade returns a random trade. It favours contracts that expire soon, and contracts that are not listed.
func (s *simulation) newTrade(marks map[market.Symbol]market.Marks) riskcore.Report {
	c := pick(s, s.Market().Contracts)
	for range s.IntN(6) {
		if other := pick(s, s.Market().Contracts); other.Expiry < c.Expiry && other.Kind != market.Repo {
			c = other
		}
	}
	maturity := s.today() + market.Date(1+s.IntN(15))
	price := 20 * market.PriceUnit
	strike := ""
	if c.IsNonStandardOption() {
		strike = fmt.Sprint(3100 + 25*s.IntN(5))
	} else {
		_, price = marks[c.Symbol].At(maturity)
	}
	quantity := 1 + s.IntN(30)
	ticks := price/c.Tick + market.Price(1+s.IntN(3))
	r := s.report(fmt.Sprint(c.Symbol, " ", quantity, " ", ticks*c.Tick, " ", maturity, " ", strike))
	r.Buyer.Account = pick(s, s.Market().Accounts).ID
	r.Seller.Account = pick(s, s.Market().Accounts).ID
	return r
}

// newTransfer returns a random allocation, give-up or transfer of part of a trade. A transfer sometimes names a
// position instead.
func (s *simulation) newTransfer(trade riskcore.Record) (riskcore.Report, error) {
	latest := pick(s, s.booked[trade.Report.ID]).Report
	accounts := s.Market().Accounts
	holder := pick(s, []riskcore.Side{latest.Buyer, latest.Seller}).Account
	at := slices.IndexFunc(accounts, func(a market.Account) bool { return a.ID == holder })
	from := accounts[at]
	to := accounts[max(0, min(at+s.IntN(7)-4, len(accounts)-1))] // A neighbour often has the same member.
	request := riskcore.TransferRequest{
		ID: riskcore.ReportID(fmt.Sprint(s.Tape().Len())), Action: riskcore.Transfer, From: from.ID, To: to.ID,
		Venue: trade.Report.Venue, Trade: trade.Report.ID, Quantity: pick(s, []market.Numeral{"", "1", "3"}),
	}
	account, _ := s.Account(from.ID)
	switch {
	case from.Member != to.Member:
		request.Action = riskcore.GiveUp
	case from.Kind == market.DailyAccount:
		request.Action = riskcore.Allocate
	case len(account.Positions) > 0 && s.IntN(2) == 0:
		held := pick(s, account.Positions)
		request.Venue = ""
		request.Trade = ""
		request.Symbol = held.Symbol
		request.Expiry = held.Expiry
		request.Strike = held.Strike
	}
	report, _, err := s.TransferReport(request)
	return report, err
}

// tradeForADay sends random reports, enters the accepted ones in the ledger, and sweeps the ledger's daily accounts.
func (s *simulation) tradeForADay() {
	s.trades = nil
	s.booked = map[riskcore.ReportID][]riskcore.Record{}
	marks := s.Market().Marks()
	for range 40 {
		var err error
		r := s.newTrade(marks)
		if draw := s.IntN(10); len(s.trades) > 0 && draw < 4 {
			r, err = s.newTransfer(pick(s, s.trades))
		} else if len(s.trades) > 0 && draw == 4 {
			original := pick(s, s.trades).Report
			r.Action = pick(s, []riskcore.Action{riskcore.Annul, riskcore.Correct})
			r.Venue = original.Venue
			r.Ref = original.ID
		}
		if err != nil {
			continue
		}
		rec := riskcore.Record{Report: r, Decision: s.Decide(r).Decision}
		if !rec.Decision.Accepted() {
			continue
		}
		s.count[fmt.Sprint("action ", r.Action, " ", r.Ref != "")]++
		if !r.Action.IsTransfer() {
			for _, undone := range s.booked[r.Ref] {
				s.book(undone, -1)
			}
		} else if r.Ref != "" {
			s.booked[r.Ref] = append(s.booked[r.Ref], rec)
		}
		if r.Action == riskcore.Register || r.Action == riskcore.Correct {
			s.trades = append(s.trades, rec)
			s.booked[r.ID] = []riskcore.Record{rec}
		}
		if r.Action != riskcore.Annul {
			s.book(rec, 1)
		}
	}
	for k, b := range maps.Clone(s.ledger) {
		if member, isDaily := strings.CutSuffix(string(k.account), "-D"); isDaily {
			delete(s.ledger, k)
			k.account = market.AccountID(member + "-R")
			to := s.ledger[k]
			to.quantity = to.quantity.Add(b.quantity)
			to.spent = to.spent.Add(b.spent)
			s.ledger[k] = to
		}
	}
}

// finalPrice returns the price that a series should end at, given the day's market. A swap's final rate has a test of
// its own, so here the reported one is trusted.
func finalPrice(
	m *market.Market, marks map[market.Symbol]market.Marks, c market.Contract, k positionKey, reported market.Price,
) decimal.Decimal {
	last := func(symbol market.Symbol) decimal.Decimal {
		return cmp.Or(marks[symbol][0].Last, marks[symbol][0].Close).Decimal()
	}
	underlying := m.GroupOf(&c).Underlying
	strike := cmp.Or(k.strike, c.Strike).Decimal()
	switch {
	case c.Index != "":
		return reported.Decimal()
	case c.Kind == market.Call:
		return decimal.Max(decimal.Zero, last(underlying).Sub(strike))
	case c.Kind == market.Put:
		return decimal.Max(decimal.Zero, strike.Sub(last(underlying)))
	case c.Kind == market.Forward:
		return last(underlying)
	case c.Kind == market.Repo:
		return decimal.Zero // all that was agreed is paid against the securities
	}
	return last(c.Symbol)
}

// expectNear ends the test if got is further from want than the given tolerance.
func (s *simulation) expectNear(what any, got, want decimal.Decimal, within string) {
	s.Helper()
	if got.Sub(want).Abs().GreaterThan(number(within)) {
		s.Fatalf("%s, %+v: got %s, want %s", s.closed.Closed, what, got, want)
	}
}

// checkPositions checks that the flows of each position that ends add up to its final price less its traded price. It
// returns the day's flows by account.
func (s *simulation) checkPositions(m *market.Market) map[string]decimal.Decimal {
	marks := m.Marks()
	contracts := map[market.Symbol]market.Contract{}
	for _, c := range m.Contracts {
		contracts[c.Symbol] = c
	}
	returnLegs := map[positionKey]decimal.Decimal{} // by account and symbol only
	for _, row := range s.closed.Reports.Deliveries {
		if contracts[row.Symbol].Kind == market.Repo {
			returnLegs[positionKey{account: row.Account, symbol: row.Symbol}] = row.Cash.Round(2)
		}
	}
	byAccount := map[string]decimal.Decimal{}
	carried := map[positionKey]balance{}
	for _, row := range s.closed.Reports.Positions {
		c := contracts[row.Symbol]
		k := positionKey{account: row.Account, symbol: row.Symbol}
		returnLeg := returnLegs[k]
		if !c.IsListed() {
			k.expiry = row.Expiry
			k.strike = row.Strike
		}
		flow := row.Variation.Add(row.Premium).Add(row.ExpiryAmount)
		byAccount[string(row.Account)] = byAccount[string(row.Account)].Add(flow)
		b := s.ledger[k]
		delete(s.ledger, k)
		b.received = b.received.Add(flow)
		s.expectNear(k, row.Quantity.Decimal(), b.quantity, "0")
		if !row.Ends {
			carried[k] = b
			continue
		}
		s.count[fmt.Sprint("ended ", c.Kind, " ", c.IsListed(), " ", c.Index)]++
		finalValue := finalPrice(m, marks, c, k, row.Price).Mul(b.quantity).Mul(pointValue(c))
		s.expectNear(k, b.received.Add(returnLeg), finalValue.Sub(b.spent), "0.01")
	}
	for k, b := range s.ledger { // The positions that are left were closed out by trades.
		s.expectNear(k, b.quantity, decimal.Zero, "0")
		s.expectNear(k, b.received, b.spent.Neg(), "0.01")
	}
	s.ledger = carried
	return byAccount
}

// checkNets checks that the settlement sums to zero, that it matches the accounts' flows but for rounding, and that
// every netted report agrees with it.
func (s *simulation) checkNets(flows map[string]decimal.Decimal) {
	// Each amount is added under a key by one report and subtracted by another, so every total must end at zero.
	totals := map[string]decimal.Decimal{}
	add := func(amount decimal.Decimal, keys ...string) {
		for _, key := range keys {
			totals[key] = totals[key].Add(amount)
		}
	}
	for _, row := range cells(&s.closed.Reports, dayend.Settlement) {
		account, concept, amount := row[0], row[1], number(row[2])
		owner := account[:4]
		member := cmp.Or(map[string]string{"N001": "M001", "N002": "M003", "N003": "M002"}[owner], owner)
		agent := map[string]string{"M007": "AP01", "M008": "AP01", "N002": "AP02"}[owner]
		add(amount, "concept "+concept, "payment "+member+agent, "payer "+cmp.Or(agent, member))
		flows[account] = flows[account].Sub(amount)
	}
	for _, row := range cells(&s.closed.Reports, dayend.Payments) {
		member, agent, amount, payment := row[0], row[1], number(row[2]), row[4]
		add(amount.Neg(), "payment "+member+agent)
		add(decimal.Min(decimal.Zero, amount), "called "+payment)
	}
	for _, row := range cells(&s.closed.Reports, dayend.Payers) {
		payer, amount := row[0], number(row[1])
		add(amount.Neg(), "payer "+payer)
	}
	for _, p := range s.Market().Payments {
		if p.Due == s.today() {
			add(p.Amount.Decimal(), "called "+string(p.ID))
		}
	}
	for key, total := range totals {
		s.expectNear(key, total, decimal.Zero, "0")
	}
	for account, rounding := range flows {
		s.expectNear(account, rounding, decimal.Zero, "0.03")
	}
}

func TestRandomTradingSettlesAsALedgerSays(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	m := must(sample.Load())
	m.Settings.Modes = market.Modes{market.Alert, market.Alert, market.Alert}
	for i := range m.Accounts {
		m.Accounts[i].Collateral = 1e13 * market.Peso
		m.Accounts[i].OTC = true
	}
	m.Events = []market.CorporateEvent{
		{Underlying: "ECOPETROL", Date: date("2019-02-10"), Factor: number("1.3"), PositionFactor: 2},
	}
	m.Closures = []market.Closure{{Date: date("2019-02-13")}}
	s := &simulation{
		fixture: newFixture(t, m), Rand: rand.New(rand.NewPCG(1, 2019)),
		ledger: map[positionKey]balance{}, count: map[string]int{},
	}
	for _, p := range m.Positions {
		if c := s.contract(p.Symbol); c.Settlement == market.Daily {
			p.Price = m.PreviousClose(&c, p.Expiry)
		}
		expiry := m.Calendar().Following(max(p.Expiry, s.today()))
		key := positionKey{account: p.Account, symbol: p.Symbol, expiry: expiry, strike: p.Strike}
		s.add(key, decimal.NewFromInt(int64(p.Quantity)), p.Price.Decimal())
	}
	for s.today() <= date("2019-03-27") {
		s.reprice()
		s.tradeForADay()
		today := s.Market()
		s.close()
		s.checkNets(s.checkPositions(today))
		for _, row := range cells(&s.closed.Reports, dayend.Events) {
			s.count[row[0]]++
		}
		for k, b := range s.ledger {
			if s.today() == date("2019-02-11") && strings.Contains(string(k.symbol), "ECO") {
				b.quantity = b.quantity.Add(b.quantity) // The corporate event has doubled the position.
				s.ledger[k] = b
			}
		}
	}

	// The run must have met every kind of thing at least once.
	for _, happened := range []string{
		// These are a riskcore.Action, and whether the report names an earlier trade.
		"action 0 false", // a new trade
		"action 1 true",  // an annulment
		"action 2 true",  // a correction
		"action 3 true",  // an allocation
		"action 4 true",  // a transfer of a trade
		"action 4 false", // a transfer of a position
		"action 5 true",  // a give-up
		// These are the kind of a contract that ended, whether it was listed, and its index.
		"ended future true ", "ended future true IBR", "ended call true ",
		"ended put false ", "ended forward false ", "ended repo false ",
		// These are events of the close.
		"swept", "listed", "delisted", "rebucketed", "corporate_event",
	} {
		if s.count[happened] == 0 {
			t.Errorf("no %q among %v", happened, s.count)
		}
	}
}
