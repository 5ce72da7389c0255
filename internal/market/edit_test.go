package market_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests check Market.Edit, which turns an operator's edits into a patch and a list of its effects.
// fixture_test.go explains the markets and the scripts.

func validMarket(t *testing.T) *market.Market {
	t.Helper()
	return mustLoad(t, validFolder())
}

func asJSON(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

// An edit reads its whole row back from text, so a cell that does not survive the round trip would change without
// the operator having asked.
func TestEveryRowSurvivesBeingWrittenAndRead(t *testing.T) {
	sampleMarket := loadSample(t)
	small := validMarket(t)
	small.Contracts[0].Multiplier = small.Contracts[0].Multiplier.Add(small.Settings.LRICapitalPct).Shift(-3) // 1.002
	small.Contracts[2].Hours.Closes = 24 * time.Hour
	small.Settings.Modes = market.Modes{market.Alert, market.Reject, market.Alert}
	for _, m := range []*market.Market{sampleMarket, small} {
		var all []market.Edit
		for _, table := range market.Tables() {
			layout, _ := table.Layout()
			for _, cells := range m.Rows(table, 0, func(string) bool { return true }) {
				e := market.Edit{Action: market.Set, Table: table, Row: map[string]string{}}
				for i, cell := range cells {
					e.Row[layout.Columns[i]] = cell
				}
				all = append(all, e)
			}
		}
		patch, effects, err := m.Edit(all)
		if err != nil || len(effects) > 0 {
			t.Fatalf("got %v, %v", effects, err)
		}
		// The patch has no positions, and it spells out the settings that the market leaves to their defaults.
		want := *m
		want.Positions = nil
		want.Settings.WarningPct, want.Settings.CriticalPct = m.Settings.AlertLevels()
		want.Settings.ManagementHours.Closes = cmp.Or(m.Settings.ManagementHours.Closes, 24*time.Hour)
		want.Settings.PaymentDeadline = 8 * time.Hour
		if m == sampleMarket {
			want.Settings.Modes = market.Modes{market.Reject, market.Reject, market.Reject}
		}
		if asJSON(patch) != asJSON(want) {
			t.Errorf("got  %s\nwant %s", asJSON(patch), asJSON(want))
		}
	}
}

func TestAnEditGivesItsEffectsOrAnError(t *testing.T) {
	m := loadSample(t)
	untouched := asJSON(m)
	// Each script wants its effects, as "table key column before>after", or else a part of its error.
	for script, want := range map[string]string{
		"deposit accounts account=M007-P collateral=0.5": "" +
			"accounts M007-P collateral 330000000.00>330000000.50",
		"release accounts account=M007-P collateral=330000000": "" +
			"accounts M007-P collateral 330000000.00>0.00",
		"deposit members member=M006 extra_lmc=1\nset members member=M006 status=EXCLUDED": "" +
			"members M006 status active>excluded; members M006 extra_lmc 0.00>1.00",
		"deposit gole member=M004 underlying=ECOPETROL units=7": "" +
			"new gole M004 ECOPETROL member >M004; new gole M004 ECOPETROL underlying >ECOPETROL; " +
			"new gole M004 ECOPETROL units >7",
		"set contracts symbol=TRMH19F price_band_pct=None suspended= tick=0.01": "contracts TRMH19F price_band_pct 5>",
		"set prices symbol=TRMH19F expiry=2019-03-13 last=3150":                 "prices TRMH19F last >3150",
		"set settings name=Halted value=yes\nset settings name=warning_pct value=80": "" +
			"settings halted no>yes; settings warning_pct 90>80",
		"set venues venue=BVC halted=no": "",

		"release accounts account=M007-P collateral=330000000.01": "" +
			"accounts M007-P, column collateral: cannot release 330000000.01, as there is only 330000000.00",
		"deposit accounts account=M007-P collateral=-5": "" +
			"accounts M007-P, column collateral: must be above zero",
		"deposit accounts account=M007-P collateral=50.000":           "is ambiguous",
		"deposit accounts account=M007-P collateral=9999999999999999": "is too large",
		"deposit accounts account=M007-P collateral=none":             "is not a plain number",
		"deposit accounts account=M007-P collateral=1 otc=yes":        "column otc: is not an amount",
		"deposit accounts account=M007-P":                             "has no amount to deposit",
		"deposit gole member=M004 underlying=ECOPETROL units=0.5":     "is not a whole number",
		"deposit gole member=N001 underlying=ECOPETROL units=1": "" +
			"gole N001 ECOPETROL, column member: N001 is not a clearing member",
		"set accounts account=M007-X collateral=1":         `column account: there is no "M007-X"`,
		"set accounts collateral=1":                        "column account: is blank",
		"set accounts account=M007-P cash=1":               `"cash" is not one of account, member, kind, collateral, otc`,
		"set accounts account=M007-P member=M001":          "column member: cannot change",
		"set contracts symbol=TRMH19F multiplier=5":        "column multiplier: cannot change",
		"set contracts symbol=TRMH19F max_quantity=0":      "must be above zero, or blank for none",
		"set settings name=business_date value=2019-01-17": "column business_date: cannot change",
		"set settings name=warning_pct value=0":            "must be above zero",
		"set settings name=critical_pct value=80": "" +
			"settings critical_pct, column value: critical_pct must not be below warning_pct",
		"set settings name=halt value=yes":                 `"halt" is not one of business_date`,
		"set settings name=halted":                         "column value: is blank",
		"add accounts account=M007-P member=M007 kind=own": "is already there",
		"set venues venue=BVC halted=no\nadd accounts account=X member=Y kind=own": "" +
			`accounts X, column member: "Y" is not in the table members`,
		"set prices symbol=TRM last=1\nset prices symbol=TRM last=2": "" +
			"prices TRM, column last: is already changed in edit 1",
		"set positions account=M007-P": `there is no table "positions"`,
		"drop venues venue=BVC":        `the action "drop" is not one of`,
	} {
		patch, effects, err := m.Edit(edits(script))
		if err != nil {
			if want == "" || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got the error %v, want %s", script, err, want)
			}
			continue
		}
		var got []string
		for _, e := range effects {
			text := fmt.Sprintf("%s %s %s %s>%s", e.Table, e.Key, e.Column, e.Before, e.After)
			if e.New {
				text = "new " + text
			}
			got = append(got, strings.Join(strings.Fields(text), " "))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %s", script, got, want)
		}
		// Once the patch is applied, setting the same cells again must change nothing.
		next, err := m.With(patch)
		_, again, _ := next.Edit(edits(script))
		if err != nil || strings.HasPrefix(script, "set") && len(again) > 0 {
			t.Errorf("%s: a second time it gives %v, %v", script, again, err)
		}
	}
	if asJSON(m) != untouched {
		t.Error("the market itself was changed")
	}
}

func TestAPatchCannotChangeTheGroupOfAContract(t *testing.T) {
	m := validMarket(t)
	contract := m.Contracts[0]
	contract.Group = "USD"
	_, err := m.With(&market.Patch{Contracts: []market.Contract{contract}})
	if err == nil || !strings.Contains(err.Error(), `column group of "ECOH": cannot change`) {
		t.Errorf("got %v", err)
	}
}

// The error lists the first 50 problems, and counts the other 950.
func TestEditsStopAtAThousandProblems(t *testing.T) {
	for _, line := range []string{
		"set accounts account=A unknown=1\n", "set settings name=halted value=no unknown=1\n",
	} {
		_, _, err := validMarket(t).Edit(edits(strings.Repeat(line, 5000)))
		if err == nil || !strings.HasSuffix(err.Error(), "and 950 more problems") {
			t.Errorf("%sgot %v", line, err)
		}
	}
}
