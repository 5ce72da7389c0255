package riskcore_test

import (
	"slices"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests show how trades, repeated reports, annulments and corrections are booked and numbered. The market, its
// accounts and the helpers trade and expect are explained in fixture_test.go.

// expectRegistration decides r, and requires that it is accepted under the given registration number.
func expectRegistration(t *testing.T, core *riskcore.Core, r riskcore.Report, want riskcore.Registration) {
	t.Helper()
	if got := expect(t, core, r, "accepted").Registration; got != want {
		t.Errorf("%s has the number %d, want %d", r.ID, got, want)
	}
}

func expectHoldings(t *testing.T, core *riskcore.Core, id market.AccountID, want ...riskcore.Holding) {
	t.Helper()
	if a, _ := core.Account(id); !slices.Equal(a.Positions, want) {
		t.Errorf("%s holds %v, want %v", id, a.Positions, want)
	}
}

// futures returns a holding of FUT.
func futures(quantity market.Quantity) riskcore.Holding {
	return riskcore.Holding{Symbol: "FUT", Quantity: quantity}
}

func TestBothSidesAreBooked(t *testing.T) {
	core := newFixture().open(t)
	expectRegistration(t, core, trade("T1", "FUT", "3", "A", "B"), 1)
	expect(t, core, trade("T2", "FUT", "0", "A", "B"), "BAD_QUANTITY")
	expectRegistration(t, core, trade("T3", "REPO", "5", "A", "B"), 2)
	expectRegistration(t, core, trade("T4", "REPO", "1", "B", "A"), 3)
	expectRegistration(t, core, trade("with itself", "FUT", "7", "C", "C"), 4)

	// Whoever buys a repo's opening leg holds the sale of its return leg.
	expectHoldings(t, core, "A", futures(3), riskcore.Holding{Symbol: "REPO", Expiry: today + 30, Quantity: -4})
	expectHoldings(t, core, "B", futures(-3), riskcore.Holding{Symbol: "REPO", Expiry: today + 30, Quantity: 4})
	expectHoldings(t, core, "C")
	if _, ok := core.Account("Z"); ok {
		t.Error("found an account that the market does not have")
	}
}

func TestReportWithAnIDAlreadyUsed(t *testing.T) {
	type report = riskcore.Report
	for _, c := range []struct {
		name   string
		change func(*report)
		want   string
		repeat bool
	}{
		{"same report", func(*report) {}, "accepted", true},
		{"same numbers written otherwise", func(r *report) {
			r.Quantity = "10.0"
			r.Price = "0100.00"
		}, "accepted", true},
		{"the member named is not compared", func(r *report) { r.Buyer.Member = "M3" }, "accepted", true},
		{"action", func(r *report) { r.Action = riskcore.Annul }, "DUPLICATE_ID", false},
		{"reference", func(r *report) { r.Ref = "T0" }, "DUPLICATE_ID", false},
		{"contract", func(r *report) { r.Symbol = "FUT" }, "DUPLICATE_ID", false},
		{"maturity", func(r *report) { r.Maturity++ }, "DUPLICATE_ID", false},
		{"end date", func(r *report) { r.EndDate++ }, "DUPLICATE_ID", false},
		{"quantity", func(r *report) { r.Quantity = "100" }, "DUPLICATE_ID", false},
		{"price", func(r *report) { r.Price = "100.01" }, "DUPLICATE_ID", false},
		{"buyer", func(r *report) { r.Buyer.Account = "C" }, "DUPLICATE_ID", false},
		{"seller", func(r *report) { r.Seller.Account = "C" }, "DUPLICATE_ID", false},
		{"another venue has its own ids", func(r *report) { r.Venue = "SEN" }, "accepted", false},
		{"another day has its own ids", func(r *report) { r.TradeDate-- }, "SESSION_CLOSED", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			core := newFixture().open(t)
			first := trade("T1", "REPO", "10", "A", "B")
			expectRegistration(t, core, first, 1)
			second := first
			c.change(&second)
			if outcome := expect(t, core, second, c.want); outcome.Repeat != c.repeat {
				t.Errorf("Repeat is %t, want %t", outcome.Repeat, c.repeat)
			}
			expectRegistration(t, core, first, 1)
		})
	}
}

func TestRejectionRepeatsThoughItsCauseHasGone(t *testing.T) {
	f := newFixture()
	f.quote("FUT").Close = nil
	core := f.open(t)
	r := trade("T1", "FUT", "1", "A", "B")
	expect(t, core, r, "NO_PRICE")
	mustReprice(t, core, market.Quote{Symbol: "FUT", Close: price("100")})
	if !expect(t, core, r, "NO_PRICE").Repeat {
		t.Error("the rejection is not marked as a repeat")
	}
	r.ID = "T2"
	expect(t, core, r, "accepted")
}

func TestAnnulment(t *testing.T) {
	core := newFixture().open(t)
	standing := trade("T1", "FUT", "3", "A", "B")
	refused := trade("T2", "FUT", "0", "A", "B")
	expectRegistration(t, core, standing, 1)
	expect(t, core, refused, "BAD_QUANTITY")

	fromElsewhere := annulment(standing)
	fromElsewhere.Venue = "SEN"
	expect(t, core, fromElsewhere, "UNKNOWN_TRADE")
	expect(t, core, annulment(refused), "UNKNOWN_TRADE")

	expectRegistration(t, core, annulment(standing), 1)
	expectRegistration(t, core, annulment(standing), 1)
	again := annulment(standing)
	again.ID = "X2"
	expect(t, core, again, "UNKNOWN_TRADE")
	expect(t, core, annulment(annulment(standing)), "UNKNOWN_TRADE")

	// A late repeat of the trade gets its first answer, and does not bring it back or free its number.
	expectRegistration(t, core, standing, 1)
	expectHoldings(t, core, "A")
	expectRegistration(t, core, trade("T3", "FUT", "1", "A", "B"), 2)
}

func TestCorrection(t *testing.T) {
	f := newFixture()
	tighten[riskcore.LRI](f)
	core := f.open(t)
	original := trade("T1", "FUT", "80", "A", "B")
	expectRegistration(t, core, original, 1)

	expect(t, core, correction("T1", trade("C1", "FUT", "101", "A", "C")), "LRI")
	expectHoldings(t, core, "B", futures(-80))

	// The correction fits only because the original is undone in the same step.
	corrected := correction("T1", trade("C2", "FUT", "100", "A", "C"))
	expectRegistration(t, core, corrected, 2)
	expectHoldings(t, core, "A", futures(100))
	expectHoldings(t, core, "B")
	expectHoldings(t, core, "C", futures(-100))

	expect(t, core, annulment(original), "UNKNOWN_TRADE")
	expectRegistration(t, core, annulment(corrected), 2)
	expectHoldings(t, core, "A")
}
