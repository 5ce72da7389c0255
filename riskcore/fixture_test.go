package riskcore_test

import (
	"iter"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// This file holds the small market that most of the package's tests use (see newFixture), and the helpers that build
// and decide reports on it. A typical line is expect(t, core, trade("T1", "FUT", "3", "A", "B"), "accepted"): in the
// trade T1, the account A buys 3 FUT from the account B, and the core must accept it.

// today is a Wednesday.
var today = date("2019-01-16")

// allAlert puts all three limits in alert mode, in which a trade over a limit is accepted and raises an alert.
var allAlert = market.Modes{market.Alert, market.Alert, market.Alert}

func date(text string) market.Date {
	d, err := market.ParseDate(text)
	if err != nil {
		panic(err)
	}
	return d
}

func price(text market.Numeral) *market.Price {
	p, err := text.Price()
	if err != nil {
		panic(err)
	}
	return &p
}

// fixture is a market in round numbers, for a test to change before it opens a core.
type fixture struct{ *market.Market }

// newFixture returns a market with four contracts, each with a multiplier of 100:
//
//	FUT   a future that expires in 21 days, and delivers 10 units of the underlying SPOT
//	CALL  a call on SPOT, with a strike of 100
//	NDF   a forward, which is traded over the counter and so needs collateral (see funded)
//	REPO  a repo, the only kind that the venue SEN may report; the venue BVC may report every kind
//
// CALL is priced at 10, and all else at 100. Margins cover a price change of 10%, so one FUT, NDF or REPO needs
// COP 1,000, which counts against the LRI unless collateral covers it. The LMC covers a change of 5%: one FUT bought
// uses 450 of it (a loss of 500, less 50 of margin), and one sold uses 550. One sold also uses 10 units of the LOLE.
//
// The clearing member M1 has the accounts A and A2, and clears for the member N1, which has the account N. M2 has the
// account B, and M3 has C. No account has collateral, and the limits are ample.
func newFixture() fixture {
	contract := func(
		symbol market.Symbol, kind market.Kind, group market.GroupID, settlement market.Settlement,
	) market.Contract {
		return market.Contract{
			Symbol: symbol, Kind: kind, Group: group, Settlement: settlement, Multiplier: whole(100), Tick: cent,
		}
	}
	future := contract("FUT", market.Future, "G", market.Daily)
	call := contract("CALL", market.Call, "G", market.AtExpiry)
	future.Expiry = today + 21
	future.DeliveryUnits = 10
	call.Expiry = today + 360
	call.Strike = *price("100")
	m := &market.Market{
		Settings: market.Settings{
			BusinessDate: today, InterestRatePct: whole(5), LRICapitalPct: whole(1), LMCCapitalPct: whole(8),
		},
		Groups: []market.Group{
			{
				ID: "G", Segment: market.Derivatives, Underlying: "SPOT", Reference: market.ByFront, Scenarios: 11,
				FluctuationPct: whole(10), CallFluctuationPct: whole(5),
			},
			{ID: "R", Segment: market.Equity, FluctuationPct: whole(10), CallFluctuationPct: whole(5)},
		},
		Contracts: []market.Contract{
			future,
			call,
			contract("NDF", market.Forward, "G", market.Daily),
			contract("REPO", market.Repo, "R", market.AtExpiry),
		},
		Quotes: []market.Quote{
			{Symbol: "SPOT", Close: price("100")},
			{Symbol: "FUT", Close: price("100")},
			{Symbol: "CALL", Close: price("10"), VolatilityPct: new(whole(20))},
			{Symbol: "NDF", Expiry: today + 30, Close: price("100")},
			{Symbol: "REPO", Close: price("100")},
		},
		Members: []market.Member{{ID: "N1", Kind: market.NonClearing, ClearingMember: "M1", Status: market.Active}},
		Delivery: []market.Delivery{
			{Underlying: "SPOT", AverageDailyVolume: whole(1_000_000), LOLEPct: whole(30), WindowDays: 21},
		},
		Venues: []market.Venue{{ID: "BVC", Kinds: allKinds}, {ID: "SEN", Kinds: []market.Kind{market.Repo}}},
	}
	for _, id := range []market.MemberID{"M1", "M2", "M3"} {
		m.Members = append(m.Members, market.Member{
			ID: id, Kind: market.General, Status: market.Active, ExtraLRI: 100 * million, ExtraLMC: 100 * million,
		})
	}
	addAccount := func(id market.AccountID, member market.MemberID) {
		m.Accounts = append(m.Accounts, market.Account{ID: id, Member: member, Kind: market.OwnAccount, OTC: true})
	}
	addAccount("A", "M1")
	addAccount("A2", "M1")
	addAccount("N", "N1")
	addAccount("B", "M2")
	addAccount("C", "M3")
	return fixture{m}
}

func (f fixture) contract(symbol market.Symbol) *market.Contract {
	return find(f.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })
}

func (f fixture) quote(symbol market.Symbol) *market.Quote {
	return find(f.Quotes, func(q market.Quote) bool { return q.Symbol == symbol })
}

func (f fixture) member(id market.MemberID) *market.Member {
	return find(f.Members, func(m market.Member) bool { return m.ID == id })
}

func (f fixture) account(id market.AccountID) *market.Account {
	return find(f.Accounts, func(a market.Account) bool { return a.ID == id })
}

// funded posts enough collateral for any forward that a test trades.
func (f fixture) funded() fixture {
	for i := range f.Accounts {
		f.Accounts[i].Collateral = million
	}
	return f
}

// carry gives an account a position from an earlier day. A negative quantity is a short position.
func (f fixture) carry(account market.AccountID, symbol market.Symbol, quantity market.Quantity) {
	f.Positions = append(f.Positions, market.Position{Account: account, Symbol: symbol, Quantity: quantity})
}

// open returns a new core on the market as it now stands.
func (f fixture) open(t *testing.T) *riskcore.Core {
	t.Helper()
	return mustOpen(t, f.Market)
}

// trade returns a valid report at the price of 100.
func trade(
	id riskcore.ReportID, symbol market.Symbol, quantity market.Numeral, buyer, seller market.AccountID,
) riskcore.Report {
	return riskcore.Report{
		Venue: "BVC", ID: id, TradeDate: today, Symbol: symbol, Maturity: today + 30, EndDate: today + 30,
		Quantity: quantity, Price: "100", Buyer: riskcore.Side{Account: buyer}, Seller: riskcore.Side{Account: seller},
	}
}

// annulment returns the report that annuls another. Its id is the original's with an X in front, and it has no terms.
func annulment(original riskcore.Report) riskcore.Report {
	return riskcore.Report{
		Venue: original.Venue, ID: "X" + original.ID, Action: riskcore.Annul, Ref: original.ID,
		TradeDate: original.TradeDate,
	}
}

// correction turns r into the report that replaces the trade with the id ref.
func correction(ref riskcore.ReportID, r riskcore.Report) riskcore.Report {
	r.Action = riskcore.Correct
	r.Ref = ref
	return r
}

// changesOf turns records into the sequence of changes that Restore and Resume take.
func changesOf(records ...riskcore.Record) iter.Seq2[riskcore.Change, error] {
	return func(yield func(riskcore.Change, error) bool) {
		for _, rec := range records {
			if !yield(rec, nil) {
				return
			}
		}
	}
}

// inOrder is like changesOf, for changes of any kind.
func inOrder(changes []riskcore.Change) iter.Seq2[riskcore.Change, error] {
	return func(yield func(riskcore.Change, error) bool) {
		for _, change := range changes {
			if !yield(change, nil) {
				return
			}
		}
	}
}

// amend applies edits to the core in the same way as an operator's command.
func amend(core *riskcore.Core, edits ...market.Edit) error {
	patch, _, err := core.Market().Edit(edits)
	if err != nil {
		return err
	}
	return core.Amend(patch)
}

// priceEdits turns quotes into the edits that set them in the table of prices.
func priceEdits(updates []market.Quote) (edits []market.Edit) {
	layout, _ := market.TablePrices.Layout()
	prices := &market.Market{Quotes: updates}
	for _, cells := range prices.Rows(market.TablePrices, 0, func(string) bool { return true }) {
		row := map[string]string{}
		for i, cell := range cells {
			row[layout.Columns[i]] = cell
		}
		edits = append(edits, market.Edit{Action: market.Set, Table: market.TablePrices, Row: row})
	}
	return edits
}

func reprice(core *riskcore.Core, updates ...market.Quote) error {
	return amend(core, priceEdits(updates)...)
}

func mustReprice(t *testing.T, core *riskcore.Core, updates ...market.Quote) {
	t.Helper()
	if err := reprice(core, updates...); err != nil {
		t.Fatal(err)
	}
}

// expect decides r, and stops the test unless the outcome is the one wanted. want is "accepted", a reason such as
// "LRI", or a reason with its detail, such as "LRI: clearing member M1".
func expect(t *testing.T, core *riskcore.Core, r riskcore.Report, want string) riskcore.Outcome {
	t.Helper()
	outcome := core.Decide(r)
	if got := outcome.String(); got != want && !strings.HasPrefix(got, want+": ") {
		t.Fatalf("%s: got %q, want %q", r.ID, got, want)
	}
	return outcome
}

func expectMargin(t *testing.T, core *riskcore.Core, id market.AccountID, pesos string) {
	t.Helper()
	if a, _ := core.Account(id); !a.Margin.Decimal().Equal(decimal.RequireFromString(pesos)) {
		t.Errorf("%s has a margin of %s, want %s", id, a.Margin, pesos)
	}
}

// expectError requires an error whose text contains want.
func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
