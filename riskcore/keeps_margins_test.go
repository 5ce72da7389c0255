package riskcore_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// A column with the flag market.KeepsMargins promises that changing it needs no position to be valued again, so the
// core takes a short cut. This file changes every such column, and compares the result with a core built afresh. It
// starts from the market in fixture_test.go; the syntax of the edits is explained at edit, in amend_test.go.

// amendedCore is a core, and the market that it should now be equal to. The core's own copy lacks the opening
// positions.
type amendedCore struct {
	core   *riskcore.Core
	market *market.Market
}

// try applies an edit, and compares the core with a new core on the resulting market. It
// returns false for an edit that is refused or changes nothing.
func (a *amendedCore) try(t *testing.T, e market.Edit) bool {
	t.Helper()
	core := a.core
	patch, effects, err := a.market.Edit([]market.Edit{e})
	if err != nil || len(effects) == 0 || core.Amend(patch) != nil {
		return false
	}
	if a.market, err = a.market.With(patch); err != nil {
		t.Fatal(err)
	}
	fresh := mustOpen(t, a.market)
	expectSameLines(t, fmt.Sprint("after ", e), core.Figures(), fresh.Figures())
	if !sameUsages(core.Limits(), fresh.Limits()) {
		t.Fatalf("after %v the limits are %v, and afresh %v", e, core.Limits(), fresh.Limits())
	}
	return true
}

// marketWithEveryTable has positions of each kind, securities as collateral, a delivery under way, and a row in every
// table that has a column which keeps margins. Each of those rows is checked as it is added.
func marketWithEveryTable(t *testing.T) *market.Market {
	t.Helper()
	f := newFixture()
	f.carry("A", "FUT", 10)
	f.carry("B", "FUT", -10)
	f.carry("N", "CALL", -7)
	f.Positions = append(f.Positions,
		market.Position{Account: "A2", Symbol: "NDF", Expiry: today + 30, Quantity: 3},
		market.Position{
			Account: "C", Symbol: "REPO", Expiry: today + 30, Quantity: 4, Price: *price("99"), TradeDate: today - 1,
		})
	f.Groups[0].Equity = true // so that shares count as collateral
	other := f.Groups[0]
	other.ID = "H"
	f.Groups = append(f.Groups, other)
	f.Pairs = []market.Pair{{
		ID: "1", Due: today, Symbol: "FUT", Underlying: "SPOT", Seller: "B", Buyer: "A", SellerPayer: "M2",
		BuyerPayer: "M1", Level: market.WithinClearingHouse, Security: "SPOT", Depository: "D", Quantity: 1, Units: 10,
		Price: *price("100"), Cash: 1000 * market.Peso, MarginPct: whole(10),
	}}
	a := amendedCore{f.open(t), f.Market}
	const edits = `add securities security=SPOT kind=share haircut_pct=10 daily_traded_value=10000
		set accounts account=A equity_only=yes
		deposit collateral account=A security=SPOT units=50
		deposit gole member=M2 underlying=SPOT units=5
		add venues venue=OTC kinds=forward
		add products product=P kind=future group=G multiplier=1 settlement=daily anchor=5 quarterly=1 expiry_offset=3
		add products product=OIS kind=future group=G multiplier=1 settlement=expiry index=IBR tenors=1
		add products product=OIS2 kind=future group=G multiplier=1 settlement=expiry index=IBR tenors=2
		add products product=O kind=option group=G multiplier=1 settlement=expiry anchor=5 strike_step=1
		add fixings index=IBR date=2019-01-15 rate_pct=4
		add events underlying=SPOT date=2019-01-17 factor=2
		add payments payment=P1 member=M1 due=2019-01-16 amount=500
		add deliverables symbol=FUT security=SPOT conversion_factor=1
		add notices account=B symbol=FUT security=SPOT quantity=1
		add segments segment=derivatives
		add stress date=2019-01-15 member=M1 segment=derivatives risk=7
		add tariff fee=F from=0 charge=once per=each rate=3
		add tariff fee=C from=0 charge=clearing applies_to=FUT per=each rate=3
		add charges entry=E member=M1 fee=F quantity=3 start=2019-01-01
		add fee_bases month=2019-01-01 basis=C subject=M1 value=3`
	for line := range strings.Lines(edits) {
		if e := edit("%s", line); !a.try(t, e) {
			t.Fatalf("%v changed nothing: %v", e, amend(a.core, e))
		}
	}
	return a.market
}

// valuesToTry returns values of which at least one should be valid in a column.
func valuesToTry(c market.Column) []string {
	if c.Choices != nil {
		return c.Choices
	}
	return []string{
		"none", "1", "2", "95", "200", "300000000", "2019-01-15", "2019-01-30", "09:00", "H", "UTC", "5.0SP2",
		c.Example,
	}
}

func TestAColumnThatKeepsMarginsGivesWhatAFreshCoreWould(t *testing.T) {
	slow.Skip(t)
	m := marketWithEveryTable(t)
	for _, table := range market.Tables() {
		layout, _ := table.Layout()
		for _, c := range layout.Described {
			if !c.Has(market.KeepsMargins) || c.Has(market.Key) || c.Has(market.Fixed) {
				continue
			}
			changed := false
			// Each setting is a row of its own, so only that row is tried.
			hasColumn := func(key string) bool { return table != market.TableSettings || key == c.Name }
			for _, cells := range m.Rows(table, 0, hasColumn) {
				a := amendedCore{mustOpen(t, m), m}
				for _, value := range valuesToTry(c) {
					changed = a.try(t, editOfCell(layout, cells, c.Name, value)) || changed
				}
			}
			if !changed {
				t.Errorf("no value could be tried in %s of %s", c.Name, table)
			}
		}
	}
}

// editOfCell returns the edit that sets one column of the row that has the given cells.
func editOfCell(layout market.Layout, cells []string, column, value string) market.Edit {
	if layout.Table == market.TableSettings {
		column = "value"
	}
	row := map[string]string{column: value}
	for _, key := range layout.Key {
		row[key] = cells[slices.Index(layout.Columns, key)]
	}
	return market.Edit{Action: market.Set, Table: layout.Table, Row: row}
}
