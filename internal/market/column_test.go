package market_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests check what the column descriptors say about each column. They edit the sample market, with the scripts
// that fixture_test.go explains.

// An edit keeps margins if no account needs revaluing after it. It loosens if it may allow more risk than before.
func TestWhatAnEditInvalidatesAndLoosens(t *testing.T) {
	m := loadSample(t)
	type result struct{ keepsMargins, loosens bool }
	for script, want := range map[string]result{
		"deposit accounts account=M007-P collateral=1":          {keepsMargins: true, loosens: true},
		"release accounts account=M007-P collateral=1":          {keepsMargins: true},
		"set settings name=halted value=yes":                    {keepsMargins: true},
		"set settings name=lmc_mode value=alert":                {keepsMargins: true, loosens: true},
		"set venues venue=BVC halted=yes":                       {keepsMargins: true},
		"deposit members member=M006 extra_lri=1":               {keepsMargins: true, loosens: true},
		"set members member=M006 status=reduce_only":            {keepsMargins: true},
		"set contracts symbol=TRMH19F max_quantity=1":           {keepsMargins: true},
		"set contracts symbol=TRMH19F price_band_pct=none":      {keepsMargins: true, loosens: true},
		"deposit gole member=M004 underlying=ECOPETROL units=7": {keepsMargins: true, loosens: true},

		"set settings name=interest_rate_pct value=5":      {loosens: true},
		"set prices symbol=TRM last=3140":                  {loosens: true},
		"set groups group=USDCOP spread_factor=9":          {},
		"set accounts account=M007-P equity_only=yes":      {loosens: true},
		"set members member=N001 clearing_member=M007":     {loosens: true},
		"add accounts account=NEW member=M007 kind=client": {},
	} {
		patch, effects, err := m.Edit(edits(script))
		if err != nil {
			t.Fatalf("%s: %v", script, err)
		}
		var got result
		_, got.keepsMargins, err = m.Apply(patch)
		for _, e := range effects {
			got.loosens = got.loosens || e.Loosens()
		}
		if err != nil || got != want {
			t.Errorf("%s: got %+v (%v), want %+v", script, got, err, want)
		}
	}
}

// A list of choices is a package variable, so it must be initialised before the tables that copy it.
func TestEveryColumnOfChoicesHasItsWords(t *testing.T) {
	got := market.TableTariff.Column("per").Choices
	if want := strings.Fields("each unit billion million clearing wage year_pct"); !slices.Equal(got, want) {
		t.Errorf("the measures of a fee are %q, want %q", got, want)
	}
	if got := market.TableTariff.Column("charge"); got.ChoiceSet != "charge" || len(got.Choices) != 10 {
		t.Errorf("the charges are %q in the set %q", got.Choices, got.ChoiceSet)
	}
}

func TestAColumnWithNoTraitsRevaluesAndLoosens(t *testing.T) {
	c := market.TableGroups.Column("family")
	if c.Traits != market.Optional || c.Has(market.KeepsMargins) || c.Has(market.ByOfficer) {
		t.Errorf("its traits are %b", c.Traits)
	}
	if e := (market.Effect{Table: market.TableGroups, Column: c.Name, Before: "a", After: "b"}); !e.Loosens() {
		t.Error("a change of it does not count as loosening")
	}
}
