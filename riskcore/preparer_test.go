package riskcore_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/riskcore"
)

// Prepare must check and clear the claims of a valid report without allocating, for each kind of contract. The effect
// of each claim on a report is tested over FIX, in package gateway.
func TestPrepareDoesNotAllocate(t *testing.T) {
	m, err := sample.Load()
	if err != nil {
		t.Fatal(err)
	}
	core, err := riskcore.New(m)
	if err != nil {
		t.Fatal(err)
	}
	today := m.Settings.BusinessDate
	claims := []claim.Claim{{Topic: claim.OwnMaturity}, {Topic: claim.OwnEndDate}, {Topic: claim.OwnStrike}}
	for _, terms := range []riskcore.Report{
		{Symbol: "TRMH19F"},
		{Symbol: "NDF", Maturity: today + 90, Claims: claims},
		{Symbol: "REPO-ECO", EndDate: today + 7, Claims: claims},
		{Symbol: "USD0H19CE0305000", Strike: "3050", Claims: claims},
	} {
		allocations := testing.AllocsPerRun(100, func() {
			r := terms
			r.Venue = "BVC"
			r.ID = "T1"
			r.TradeDate = today
			if refusal := core.Prepare(&r, nil); !refusal.Accepted() || r.Claims != nil {
				t.Fatalf("%s: got %s, and the claims %v", r.Symbol, refusal, r.Claims)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", terms.Symbol, allocations)
		}
	}
}
