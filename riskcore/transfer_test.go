package riskcore_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover the three ways to transfer a trade or a position to another account: an allocation from a daily
// account, a transfer within a member, and a give-up to another member. The fixed market and its accounts are explained
// in fixture_test.go, and the random days in random_market_test.go.

// withDaily gives M1 the daily account D and the residual account R.
func (f fixture) withDaily() fixture {
	f.Accounts = append(f.Accounts,
		market.Account{ID: "D", Member: "M1", Kind: market.DailyAccount, OTC: true},
		market.Account{ID: "R", Member: "M1", Kind: market.ResidualAccount})
	return f
}

// sideOfT1 returns a request to transfer a side of the trade T1. An empty quantity means all that the account holds.
func sideOfT1(action riskcore.Action, from, to market.AccountID, quantity market.Numeral) riskcore.TransferRequest {
	return riskcore.TransferRequest{Action: action, Venue: "BVC", Trade: "T1", From: from, To: to, Quantity: quantity}
}

// positionOfA returns a request to transfer a position from the account A to A2.
func positionOfA(symbol market.Symbol, expiry market.Date, quantity market.Numeral) riskcore.TransferRequest {
	return riskcore.TransferRequest{
		Action: riskcore.Transfer, Symbol: symbol, Expiry: expiry, From: "A", To: "A2", Quantity: quantity,
	}
}

// expectTransfer decides a transfer, as expect decides a report, and returns its report.
func expectTransfer(t *testing.T, core *riskcore.Core, request riskcore.TransferRequest, want string) riskcore.Report {
	t.Helper()
	request.ID = riskcore.ReportID(fmt.Sprint("M", core.Tape().Len()))
	r, _, err := core.TransferReport(request)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, core, r, want)
	return r
}

func TestTransferredSideCanBeTransferredAgain(t *testing.T) {
	core := newFixture().withDaily().open(t)
	opening := core.Figures()
	t1 := trade("T1", "FUT", "10", "B", "D")
	expect(t, core, t1, "accepted")
	first := expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "7"), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A", "4"), "BAD_MOVE: the account holds less of the trade")
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A2", ""), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.Transfer, "A", "A2", "2"), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "A2", "C", "4"), "accepted")
	if again := expect(t, core, first, "accepted"); !again.Repeat || again.Registration != 1 {
		t.Errorf("a repeated transfer got %+v", again)
	}
	expectHoldings(t, core, "D")
	expectHoldings(t, core, "A", futures(-5))
	expectHoldings(t, core, "A2", futures(-1))
	expectMargin(t, core, "C", "4000")

	expect(t, core, annulment(t1), "accepted")
	expectSameLines(t, "annulled", core.Figures(), opening)
	_, _, err := core.TransferReport(sideOfT1(riskcore.Transfer, "A", "A2", ""))
	expectError(t, err, "no standing trade")
}

func TestTransferNeedsTheRightKindsOfAccount(t *testing.T) {
	f := newFixture().withDaily()
	f.member("M3").Status = market.Suspended
	f.account("A2").OTC = false
	core := f.funded().open(t)
	expect(t, core, trade("T1", "NDF", "10", "D", "A"), "accepted")
	before := core.State()
	for want, requests := range map[string][]riskcore.TransferRequest{
		"BAD_MOVE": {
			sideOfT1(riskcore.Allocate, "A", "D", ""),
			sideOfT1(riskcore.Transfer, "D", "A", ""),
			sideOfT1(riskcore.Transfer, "A", "A", ""),
			sideOfT1(riskcore.Allocate, "D", "N", ""),
			sideOfT1(riskcore.GiveUp, "D", "A", ""),
			sideOfT1(riskcore.Transfer, "A", "B", ""),
		},
		"BAD_QUANTITY": {
			sideOfT1(riskcore.Allocate, "D", "A", "0"),
			sideOfT1(riskcore.Allocate, "D", "A", "-1"),
			sideOfT1(riskcore.Allocate, "D", "A", "1.5"),
		},
		"UNKNOWN_ACCOUNT":     {sideOfT1(riskcore.Allocate, "D", "Z", "")},
		"MEMBER_SUSPENDED":    {sideOfT1(riskcore.GiveUp, "D", "C", "")},
		"ACCOUNT_NOT_ENABLED": {sideOfT1(riskcore.Allocate, "D", "A2", "")},
	} {
		for _, request := range requests {
			expectTransfer(t, core, request, want)
		}
	}
	expectSameLines(t, "after the rejections", core.State(), before)
	_, _, err := core.TransferReport(sideOfT1(riskcore.GiveUp, "B", "A", ""))
	expectError(t, err, "holds nothing")
}

// The hours are those of Bogotá, which is five hours behind UTC, so they run from 13:00 to 22:00 UTC.
func TestTransfersKeepTheHoursOfManagement(t *testing.T) {
	f := newFixture()
	f.Settings.ManagementHours = market.Hours{Opens: 8 * time.Hour, Closes: 17 * time.Hour}
	core := f.open(t)
	expect(t, core, trade("T1", "FUT", "10", "A", "B"), "accepted")
	for utc, want := range map[time.Duration]string{
		12: "SESSION_CLOSED", 13: "accepted", 21: "accepted", 22: "SESSION_CLOSED",
	} {
		r, _, _ := core.TransferReport(sideOfT1(riskcore.Transfer, "A", "A2", "1"))
		r.ID = riskcore.ReportID(utc.String())
		r.Received = today.Time().Add(utc * time.Hour)
		expect(t, core, r, want)
	}
}

func TestDailyAccountWithBothSides(t *testing.T) {
	core := newFixture().withDaily().open(t)
	expect(t, core, trade("T1", "FUT", "10", "D", "D"), "accepted")
	request := sideOfT1(riskcore.Allocate, "D", "A", "")
	_, _, err := core.TransferReport(request)
	expectError(t, err, "say which")
	request.Sold = new(true)
	expectTransfer(t, core, request, "accepted")
	expectHoldings(t, core, "D", futures(10))
	expectTransfer(t, core, sideOfT1(riskcore.Allocate, "D", "A2", ""), "accepted")
	expectHoldings(t, core, "D")
	expectHoldings(t, core, "A", futures(-10))
	expectHoldings(t, core, "A2", futures(10))
}

func TestTransferIsCheckedAgainstTheLimits(t *testing.T) {
	eachLimit(t, func(t *testing.T, f fixture, limit string) {
		core := f.open(t)
		expect(t, core, trade("T1", "FUT", "101", "C", "B"), "accepted")
		expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "B", "A", ""), limit+": clearing member M1")
		expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "B", "A", "100"), "accepted")
	})
	f := newFixture().funded()
	f.account("C").Collateral = 1000 * market.Peso
	core := f.open(t)
	expect(t, core, trade("T1", "NDF", "2", "A", "B"), "accepted")
	expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "B", "C", ""), "COLLATERAL: account C")
	expectTransfer(t, core, sideOfT1(riskcore.GiveUp, "B", "C", "1"), "accepted")
}

// A transferred side leaves the book as if the trade had been made with its new account, lots and premium included.
func TestTransferredSideIsAsIfTradedThere(t *testing.T) {
	for _, symbol := range []market.Symbol{"FUT", "CALL", "NDF", "REPO"} {
		f := newFixture().withDaily().funded()
		transferred, direct := f.open(t), f.open(t)
		offMarket := func(r riskcore.Report) riskcore.Report {
			r.Price = "101.5"
			return r
		}
		expect(t, transferred, offMarket(trade("T1", symbol, "10", "D", "B")), "accepted")
		expectTransfer(t, transferred, sideOfT1(riskcore.Allocate, "D", "A", ""), "accepted")
		expectTransfer(t, transferred, sideOfT1(riskcore.GiveUp, "B", "C", "4"), "accepted")
		expect(t, direct, offMarket(trade("T1", symbol, "6", "A", "B")), "accepted")
		expect(t, direct, offMarket(trade("T2", symbol, "4", "A", "C")), "accepted")
		expectSameLines(t, string(symbol), transferred.Figures(), direct.Figures())
	}
}

// After 4 of 10 carried contracts are transferred, both accounts have the figures of having carried 6 and 4 all along.
func TestCarriedPositionTransfersAtItsBasis(t *testing.T) {
	for _, held := range []market.Position{
		{Symbol: "FUT", Quantity: 10},
		{Symbol: "CALL", Quantity: -10},
		{Symbol: "NDF", Expiry: today + 30, Quantity: -10},
		{Symbol: "REPO", Expiry: today + 30, Quantity: 10, Price: *price("103")},
		{Symbol: "REPO", Expiry: today + 30, Quantity: -10, Price: *price("103")},
	} {
		// open returns a core in which A and A2 carry so many contracts, on the same side as held.
		open := func(a, a2 market.Quantity) *riskcore.Core {
			f := newFixture().funded()
			f.quote("FUT").Last = price("97")
			f.quote("NDF").Last = price("104")
			f.Positions = []market.Position{held, held}
			f.Positions[0].Account = "A"
			f.Positions[0].Quantity = held.Quantity / 10 * a
			f.Positions[1].Account = "A2"
			f.Positions[1].Quantity = held.Quantity / 10 * a2
			if held.Symbol != "NDF" {
				f.account("A").Collateral = 0
				f.account("A2").Collateral = 0
			}
			return f.open(t)
		}
		transferred, direct := open(10, 0), open(6, 4)
		expectTransfer(t, transferred, positionOfA(held.Symbol, held.Expiry, "11"), "BAD_MOVE")
		expectTransfer(t, transferred, positionOfA(held.Symbol, held.Expiry, "4"), "accepted")
		for _, id := range []market.AccountID{"A", "A2"} {
			got := transferred.Exposure(id)
			want := direct.Exposure(id)
			if got != want {
				t.Errorf("%+v: %s has %+v, want %+v", held, id, got, want)
			}
		}
	}
}

func TestCarriedRepoLotTransfersWhateverElseIsHeld(t *testing.T) {
	f := newFixture()
	lot := market.Position{Account: "A", Symbol: "REPO", Expiry: today + 30, Quantity: 10, Price: *price("103")}
	f.Positions = []market.Position{lot}
	core := f.open(t)
	expect(t, core, trade("T1", "REPO", "25", "A", "B"), "accepted") // a short lot of today's outweighs it
	expectTransfer(t, core, positionOfA("REPO", today+30, ""), "accepted")
	expectHoldings(t, core, "A2", riskcore.Holding{Symbol: "REPO", Expiry: today + 30, Quantity: 10})
	_, _, err := core.TransferReport(positionOfA("REPO", today+30, ""))
	expectError(t, err, "moves by its trade")

	lot.Quantity = -4
	f.Positions = append(f.Positions, lot)
	core = f.open(t)
	bought := positionOfA("REPO", today+30, "")
	bought.Sold = new(false)
	expectTransfer(t, core, bought, "accepted")
	expectHoldings(t, core, "A2", riskcore.Holding{Symbol: "REPO", Expiry: today + 30, Quantity: -4})
}

// transfer draws a transfer of one of the trades, or sometimes of a position. It returns false if the source account
// holds no such thing.
func (gen *generator) transfer(core *riskcore.Core, trades []riskcore.Report) (riskcore.Report, bool) {
	trade := pick(gen, trades...)
	request := riskcore.TransferRequest{
		ID:       riskcore.ReportID(fmt.Sprint("M", core.Tape().Len())),
		Action:   riskcore.GiveUp,
		Venue:    trade.Venue,
		Trade:    trade.ID,
		From:     pick(gen, tradingAccounts...),
		To:       pick(gen, tradingAccounts...),
		Quantity: pick[market.Numeral](gen, "", "1", "2"),
		Sold:     new(gen.oneIn(2)),
	}
	request.Leg = pick(gen, 0, gen.IntN(len(trade.Legs)+1))
	if request.From[:2] == request.To[:2] { // the accounts have the same member
		request.Action = riskcore.Transfer
	}
	if a, _ := core.Account("M1-P"); len(trades) > 1 && len(a.Positions) > 0 && gen.oneIn(8) {
		held := pick(gen, a.Positions...)
		request = riskcore.TransferRequest{
			ID: request.ID, Action: riskcore.Transfer, Symbol: held.Symbol, Expiry: held.Expiry,
			From: "M1-P", To: "M1-C", Quantity: request.Quantity,
		}
	}
	r, _, err := core.TransferReport(request)
	return r, err == nil
}

func TestUndoingATradeUndoesItsTransfers(t *testing.T) {
	eachDay(t, 8, func(t *testing.T, gen *generator) {
		m := withoutLimits(gen.market)
		transferred := 0
		core, twin := mustOpen(t, m), mustOpen(t, m) // the twin never has the trades that are undone
		for i := range 15 {
			r := gen.trade(2 * i)
			if !core.Decide(r).Accepted() {
				continue
			}
			for range 30 {
				transfer, ok := gen.transfer(core, []riskcore.Report{r})
				if ok && core.Decide(transfer).Accepted() {
					transferred++
				}
			}
			fixed := gen.trade(2*i + 1)
			if gen.oneIn(2) && twin.Decide(fixed).Accepted() {
				fixed.Venue = r.Venue
				expect(t, core, correction(r.ID, fixed), "accepted")
			} else {
				expect(t, core, annulment(r), "accepted")
			}
			expectSameLines(t, "after undoing "+string(r.ID), core.Figures(), twin.Figures())
		}
		if transferred == 0 {
			t.Fatal("nothing was transferred")
		}
	})
}

// Trades, transfers and annulments arrive while a price change is being computed, and after a snapshot is taken. A core
// rebuilt from the opening, and one rebuilt from the snapshot, must both equal the original.
func TestTransfersSurviveRevisionRestoreAndSnapshot(t *testing.T) {
	eachDay(t, 8, func(t *testing.T, gen *generator) {
		core := mustOpen(t, withoutLimits(gen.market))
		var changes []riskcore.Change
		var trades []riskcore.Report
		play := func() {
			for range 25 {
				r := gen.trade(len(changes))
				ok := true
				switch {
				case len(trades) > 0 && gen.oneIn(12):
					r = annulment(pick(gen, trades...))
				case len(trades) > 0 && !gen.oneIn(8):
					r, ok = gen.transfer(core, trades)
				default:
					trades = append(trades, r)
				}
				if !ok {
					continue
				}
				predicted := core.WhatIf(r).Explain().Decision
				outcome := core.Decide(r)
				if outcome.Decision != predicted {
					t.Fatalf("%+v: the what-if gave %s, and the decision %s", r, predicted, outcome)
				}
				if !outcome.Repeat {
					changes = append(changes, riskcore.Record{Report: r, Decision: outcome.Decision})
				}
			}
		}
		// More reports arrive before each of the first seven times that the revision takes the core's lock.
		locks := 0
		withLock := func(do func()) {
			locks++
			if locks < 8 {
				play()
			}
			do()
		}
		patch, _, _ := core.Market().Edit(priceEdits(gen.priceChange()))
		revision, err := riskcore.Revise(core, patch, withLock)
		play()
		if err != nil || revision.Commit() != nil {
			t.Fatal("not amended: ", err)
		}
		changes = append(changes, riskcore.Amendment{Patch: *patch})
		copied := core.Copy()
		beforeSnapshot := len(changes)
		snapshot := riskcore.Snapshot{Market: copied.Market, Registered: copied.Registered, Accounts: copied.Accounts}
		for n := range copied.Tape.Len() {
			snapshot.Tape = append(snapshot.Tape, copied.Tape.PackedAt(n+1))
		}
		play()
		for _, r := range trades {
			if outcome := core.Decide(annulment(r)); !outcome.Repeat {
				changes = append(changes, riskcore.Record{Report: annulment(r), Decision: outcome.Decision})
			}
		}
		for from, s := range map[int]riskcore.Snapshot{0: {Market: gen.market}, beforeSnapshot: snapshot} {
			resumed, err := riskcore.Resume(s, inOrder(changes[from:]))
			if err != nil {
				t.Fatal(err)
			}
			expectSameLines(t, fmt.Sprint("resumed from change ", from), resumed.State(), core.State())
		}
	})
}
