package book_test

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

const (
	future, repo book.ContractNo = 0, 1
	a, b         book.AccountNo  = 0, 1 // the accounts A and B
)

// today is a Friday.
var today, _ = market.ParseDate("2019-01-18")

// open returns a book with the given opening positions. Its groups are in the opposite order to its contracts, so that
// a mix-up of the two numbers shows.
func open(t *testing.T, carried ...market.Position) *book.Book {
	t.Helper()
	opened, err := book.New(&market.Market{
		Settings: market.Settings{BusinessDate: today},
		Groups:   []market.Group{{ID: "R"}, {ID: "G"}},
		Contracts: []market.Contract{
			{Symbol: "FUT", Kind: market.Future, Group: "G", Expiry: today + 7, Settlement: market.Daily},
			{Symbol: "REPO", Kind: market.Repo, Group: "R", Settlement: market.AtExpiry},
		},
		Accounts:  []market.Account{{ID: "A"}, {ID: "B"}},
		Positions: carried,
	})
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

// register books a trade, and returns its entries.
func register(
	in *book.Book, contract book.ContractNo, quantity market.Quantity, price market.Price, buyer, seller book.AccountNo,
) []book.Entry {
	entries := in.AppendEntries(nil, book.Trade{
		Contract: contract, Expiry: today + 7, Quantity: quantity, Price: price * market.PriceUnit, Buyer: buyer,
		Seller: seller,
	})
	for _, e := range entries {
		in.Apply(e)
	}
	return entries
}

func TestClosedPositionStaysWhileItHoldsAGain(t *testing.T) {
	day := open(t)
	register(day, future, 2, 100, a, b)
	register(day, future, 2, 103, b, a)
	if held := day.Positions(a); len(held) != 1 || held[0].Quantity != 0 || held[0].CostFloat() != -6 {
		t.Errorf("got %+v, want no quantity at a cost of -6", held)
	}
	register(day, future, 1, 106, a, b)
	register(day, future, 1, 100, b, a)
	if held := day.Positions(a); len(held) != 0 {
		t.Errorf("got %+v, want nothing once the gain is lost again", held)
	}
}

func TestRepoLotsDoNotNet(t *testing.T) {
	day := open(t, market.Position{
		Account: "A", Symbol: "REPO", Expiry: today + 7, Quantity: 5, Price: market.PriceUnit, TradeDate: today - 1,
	})
	register(day, future, 1, 100, a, b)
	register(day, repo, 3, 100, a, b)
	register(day, repo, 2, 100, b, a)
	type lot struct {
		flags    book.Lot
		quantity market.Quantity
	}
	var got []lot
	for _, p := range day.Positions(a).InGroup(day.Group("R")) {
		got = append(got, lot{p.Lot, p.Quantity})
	}
	if want := []lot{{0, 5}, {book.TradedToday, 2}, {book.TradedToday | book.Short, -3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCarriedRepoEndsOnABusinessDay(t *testing.T) {
	day := open(t, market.Position{
		Account: "A", Symbol: "REPO", Expiry: today + 1, Quantity: 5, Price: market.PriceUnit,
	})
	got := day.Positions(a)[0].Expiry
	monday := today + 3
	if got != monday {
		t.Errorf("it ends on %s, want %s", got, monday)
	}
}

func TestReversedEntryUndoesExactly(t *testing.T) {
	day := open(t, market.Position{Account: "A", Symbol: "FUT", Quantity: 5})
	before := slices.Clone(day.Positions(a))
	for _, e := range slices.Concat(register(day, future, market.MaxQuantity, 999_999_999, b, a),
		register(day, repo, 1, 100, a, b)) {
		day.Apply(e.Reversed())
	}
	if !slices.Equal(day.Positions(a), before) || len(day.Positions(b)) != 0 {
		t.Errorf("got %+v and %+v, want %+v and nothing", day.Positions(a), day.Positions(b), before)
	}
}

func TestCopyReadBesideTradesShowsThePositionsAtItsOpening(t *testing.T) {
	day := open(t)
	for range 2_000 {
		before := []book.Positions{slices.Clone(day.Positions(a)), slices.Clone(day.Positions(b))}
		copied := day.OpenCopy()
		read := make(chan []book.Positions)
		go func() { read <- append(copied.Next(1), copied.Next(5)...) }()
		for range 10 {
			register(day, future, 1, 100, a, b)
		}
		if got := <-read; !slices.EqualFunc(got, before, slices.Equal) {
			t.Fatalf("got %+v, want %+v", got, before)
		}
		copied.Close()
	}
}
