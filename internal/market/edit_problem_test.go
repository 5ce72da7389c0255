package market_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// These tests check how Market.Edit reports a bad edit, and the action "pay". fixture_test.go explains the scripts.

func TestAProblemInAnEditHasItsTableAndKeyAndNoFile(t *testing.T) {
	m := loadSample(t)
	m.Settings.CriticalPct = decimal.NewFromInt(95)
	for script, want := range map[string]table.Problem{
		"set prices symbol=TRM last=1\nset prices symbol=TRM last=2": {
			Table: "prices", Row: 2, Key: "TRM", Column: "last", Cause: "is already changed", OtherRow: 1,
		},
		"set venues venue=BVC halted=no\nadd accounts account=X member=m001 kind=own": {
			Table: "accounts", Row: 2, Key: "X", Column: "member", Cause: `"m001" is not in the table members`,
			Remedy: `write it exactly as there, "M001"`,
		},
		// The problem is in a row that no edit has reached.
		"set settings name=warning_pct value=100": {
			Table: "settings", Key: "critical_pct", Column: "value",
			Cause: "critical_pct must not be below warning_pct",
		},
	} {
		_, _, err := m.Edit(edits(script))
		if got, _ := errors.AsType[table.Problems](err); !slices.Equal(got, table.Problems{want}) {
			t.Errorf("%s: got %#v, want %#v", script, got, want)
		}
	}
}

func TestToPayDepositsAllThatIsUnpaid(t *testing.T) {
	m := loadSample(t)
	due := m.Settings.BusinessDate
	m.Payments = []market.Payment{
		{ID: "PART", Member: "M001", Due: due, Amount: 90 * market.Peso, Paid: 30 * market.Peso},
		{ID: "WHOLE", Member: "M001", Due: due, Amount: market.Peso, Paid: market.Peso},
	}
	_, effects, err := m.Edit(edits("pay payments payment=PART"))
	want := market.Effect{Table: "payments", Key: "PART", Column: "paid", Before: "30.00", After: "90.00", Line: 1}
	if err != nil || !slices.Equal(effects, []market.Effect{want}) {
		t.Errorf("got %+v and %v, want %+v", effects, err, want)
	}
	for script, want := range map[string]string{
		"pay payments payment=WHOLE":                           "payments WHOLE, column payment: WHOLE is already paid in full",
		"pay payments payment=NONE":                            `payments NONE, column payment: there is no payment "NONE"`,
		"pay payments payment=PART paid=1":                     `payments PART: "paid" is not one of payment`,
		"pay accounts account=M001-P":                          `accounts M001-P: the action "pay" is not one of set, add, deposit, release`,
		"pay payments payment=PART\npay payments payment=PART": "payments PART, column paid: is already changed in edit 1",
	} {
		if _, _, err := m.Edit(edits(script)); err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", script, err, want)
		}
	}
}
