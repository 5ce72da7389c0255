package book_test

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/market"
)

const (
	future, repo       book.ContractNo = 0, 1
	accountA, accountB book.AccountNo  = 0, 1
)

// today is a Friday.
var today, _ = market.ParseDate("2019-01-18")

// openBook returns a book with the accounts A and B, the contracts FUT and REPO, and the given opening positions. Its
// groups are in the opposite order to its contracts, so that a mix-up of the two numbers shows.
func openBook(t *testing.T, carried ...market.Position) *book.Book {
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

// register books a trade at a price in whole pesos, and returns its entries.
func register(
	day *book.Book, contract book.ContractNo, quantity market.Quantity, price market.Price, buyer, seller book.AccountNo,
) []book.Entry {
	entries := day.AppendEntries(nil, book.Trade{
		Contract: contract, Expiry: today + 7, Quantity: quantity, Price: price * market.PriceUnit,
		Buyer: buyer, Seller: seller,
	})
	for _, e := range entries {
		day.Apply(e)
	}
	return entries
}

// A buys 2 at 100 and sells them at 103, which leaves no quantity and a gain of 6. It then loses 6 on another round
// trip.
func TestClosedPositionStaysWhileItHoldsAGain(t *testing.T) {
	day := openBook(t)
	register(day, future, 2, 100, accountA, accountB)
	register(day, future, 2, 103, accountB, accountA)
	if held := day.Positions(accountA); len(held) != 1 || held[0].Quantity != 0 || held[0].CostFloat() != -6 {
		t.Errorf("got %+v, want no quantity at a cost of -6", held)
	}
	register(day, future, 1, 106, accountA, accountB)
	register(day, future, 1, 100, accountB, accountA)
	if held := day.Positions(accountA); len(held) != 0 {
		t.Errorf("got %+v, want nothing once the gain is lost again", held)
	}
}

// A's repos stay three lots: the carried one, today's long one and today's short one. A repo is held as its return leg,
// so the buyer of 3 is short 3.
func TestRepoLotsDoNotNet(t *testing.T) {
	day := openBook(t, market.Position{
		Account: "A", Symbol: "REPO", Expiry: today + 7, Quantity: 5, Price: market.PriceUnit, TradeDate: today - 1,
	})
	register(day, future, 1, 100, accountA, accountB)
	register(day, repo, 3, 100, accountA, accountB)
	register(day, repo, 2, 100, accountB, accountA)
	type lot struct {
		flags    book.Lot
		quantity market.Quantity
	}
	var got []lot
	for _, p := range day.Positions(accountA).InGroup(day.Group("R")) {
		got = append(got, lot{p.Lot, p.Quantity})
	}
	if want := []lot{{0, 5}, {book.TradedToday, 2}, {book.TradedToday | book.Short, -3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCarriedRepoEndsOnABusinessDay(t *testing.T) {
	day := openBook(t, market.Position{
		Account: "A", Symbol: "REPO", Expiry: today + 1, Quantity: 5, Price: market.PriceUnit,
	})
	got := day.Positions(accountA)[0].Expiry
	monday := today + 3
	if got != monday {
		t.Errorf("it ends on %s, want %s", got, monday)
	}
}

func TestReversedEntryUndoesExactly(t *testing.T) {
	day := openBook(t, market.Position{Account: "A", Symbol: "FUT", Quantity: 5})
	before := slices.Clone(day.Positions(accountA))
	hugeSale := register(day, future, market.MaxQuantity, 999_999_999, accountB, accountA)
	smallRepo := register(day, repo, 1, 100, accountA, accountB)
	for _, e := range slices.Concat(hugeSale, smallRepo) {
		day.Apply(e.Reversed())
	}
	if !slices.Equal(day.Positions(accountA), before) || len(day.Positions(accountB)) != 0 {
		t.Errorf("got %+v and %+v, want %+v and nothing", day.Positions(accountA), day.Positions(accountB), before)
	}
}

func TestCopyReadBesideTradesShowsThePositionsAtItsOpening(t *testing.T) {
	day := openBook(t)
	for range 2_000 {
		before := []book.Positions{slices.Clone(day.Positions(accountA)), slices.Clone(day.Positions(accountB))}
		copied := day.OpenCopy()
		read := make(chan []book.Positions)
		go func() { read <- append(copied.Next(1), copied.Next(5)...) }()
		for range 10 {
			register(day, future, 1, 100, accountA, accountB)
		}
		if got := <-read; !slices.EqualFunc(got, before, slices.Equal) {
			t.Fatalf("got %+v, want %+v", got, before)
		}
		copied.Close()
	}
}
