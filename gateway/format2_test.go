package gateway_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// This file shows that the stored data folder of format 2 opens with nothing lost, and can write that folder again. The
// folder has what format 1 could not hold: spreads, transfers of their legs, security ids and FIX versions.
// gateway_test.go describes the market.

const format2 = "../testdata/format-2/data"

var remakeFormat2 = flag.Bool("remake-format-2", false,
	"write testdata/format-2 again; never once a release has format 2")

// format2Spreads returns a roll of futures, and a swap of forwards whose far leg falls on a Sunday.
func format2Spreads(today market.Date) (roll, swap riskcore.Report) {
	roll = riskcore.Report{
		Venue: "BVC", ID: "roll", TradeDate: today, Symbol: "TRM-ROLL", Quantity: "10", Price: "-19.56",
		Buyer: riskcore.Side{Account: "BIG-P"}, Seller: riskcore.Side{Account: "RICH-P"},
		Legs: []riskcore.Leg{
			{Symbol: "TRMU19F", Quantity: "10", Price: "3177.85"},
			{Symbol: "TRMZ19F", Quantity: "10", Price: "3197.41", Sold: true},
		},
	}
	swap = roll
	swap.Venue = "SND"
	swap.ID = "swap"
	swap.Symbol = "NDF-SWAP"
	swap.Legs = []riskcore.Leg{
		{Symbol: "NDF", Maturity: today + 7, Quantity: "1000", Price: "3140"},
		{Symbol: "NDF", Maturity: today + 30, Quantity: "2000", Price: "3145", Sold: true},
	}
	return roll, swap
}

// writeFormat2 writes the stored folder again. It has five decisions: the roll, a transfer of 4 of the roll, the swap,
// a transfer of 1 of the roll's second leg, and a rejected roll. A snapshot follows the second.
func writeFormat2(t *testing.T, m *market.Market) {
	m.Contracts[0].SecurityID = "COTRMH19F000"
	m.Venues[1].FIXVersion = market.FIX50SP2
	m.Accounts = append(m.Accounts, market.Account{
		ID: "BIG-C", Member: "BIG", Kind: market.ClientAccount, Collateral: 1e10 * market.Peso,
	})
	dir := t.TempDir()
	g := start(t, gateway.Config{DataDir: dir}, m)
	roll, swap := format2Spreads(m.Settings.BusinessDate)
	desk, err := client.New(client.Config{URL: "http://" + g.HTTPAddress()})
	must(t, err)
	transfer := api.MoveRequest{
		ID: "whole", Reason: "order", Action: "transfer", Venue: "BVC", Trade: "roll", From: "BIG-P", To: "BIG-C",
		Quantity: "4",
	}
	g.report(roll)
	_, err = desk.Move(t.Context(), transfer)
	must(t, err)
	must(t, g.Snapshot())
	g.report(swap)
	transfer.ID = "one-leg"
	transfer.Leg = 2
	transfer.Quantity = "1"
	_, err = desk.Move(t.Context(), transfer)
	must(t, err)
	roll.ID = "off-tick"
	roll.Legs[1].Price = "3197.415"
	g.report(roll)
	g.stop()

	reader, err := persistence.OpenReader(t.Context(), dir)
	must(t, err)
	defer reader.Close()
	must(t, os.RemoveAll(format2))
	_, err = reader.Backup(t.Context(), format2)
	must(t, err)
	must(t, os.Remove(filepath.Join(format2, "LOCK")))
	must(t, os.Remove(filepath.Join(format2, "journal", "LOCK")))
}

func TestFormat2OpensWhole(t *testing.T) {
	t.Parallel()
	if *remakeFormat2 {
		writeFormat2(t, casetest.Load(t, "decisions").Market)
	}
	dir := t.TempDir()
	today := casetest.Load(t, "decisions").Market.Settings.BusinessDate
	must(t, os.CopyFS(dir, os.DirFS(format2)))
	reader, err := persistence.OpenReader(t.Context(), dir)
	must(t, err)
	summary, err := reader.Verify(t.Context(), func(d persistence.Difference) { t.Errorf("%+v", d) })
	must(t, err)
	must(t, reader.Close())
	if summary.Decisions != 5 || summary.Accepted != 4 || summary.Snapshots != 1 {
		t.Errorf("got %v", summary)
	}

	g := start(t, gateway.Config{DataDir: dir}, nil)
	expect := func(path, want string) {
		t.Helper()
		if _, body := g.get("/api/v1/" + path); !strings.Contains(body, want) {
			t.Errorf("%s: got %s, want %s", path, body, want)
		}
	}
	expect("market/contracts", `"security_id":"COTRMH19F000"`)
	expect("market/venues", `"fix_version":"5.0SP2"`)
	expect("decisions/1",
		`"spread_holders":[{"account":"BIG-P","member":"BIG","kind":"own","side":"buy","quantity":"5"}`)
	expect("decisions/5", `"detail":"leg 2: not a multiple of the tick, 0.01"`)
	expect("moves",
		`"legs":[{"side":"buy","symbol":"TRMU19F","expiry":"","strike":"","quantity":"4","price":"3177.85"}`)
	expect("accounts/BIG-C", `"symbol":"TRMZ19F","expiry":"","quantity":"-5"`) // 4 with the whole roll, and 1 alone
	expect("accounts/RICH-P", `"symbol":"NDF","expiry":"2019-04-08","quantity":"2000"`)

	// One spread is in the snapshot and the other follows it. Each is still known by its legs, and can be annulled.
	roll, swap := format2Spreads(today)
	for number, r := range map[string]riskcore.Report{"1": roll, "2": swap} {
		repeat := g.report(r)
		r.Ref = r.ID
		r.ID = "undo"
		r.Action = riskcore.Annul
		undone := g.report(r)
		if repeat.Get(tag.SecondaryTradeReportID) != number || !undone.Accepted() {
			t.Errorf("its repeat got %s, and its annulment %s", repeat, undone)
		}
	}
	expect("accounts/BIG-C", `"positions":[]`)
}
