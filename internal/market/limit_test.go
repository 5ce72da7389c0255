package market_test

import (
	"encoding/json"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// Modes is an array in the order LRI, LMC, LOLE, but it is stored as a JSON object with a key for each mode that is
// set.
func TestModesKeepTheirStoredForm(t *testing.T) {
	for stored, modes := range map[string]market.Modes{
		`{}`:              {},
		`{"lmc":"alert"}`: {"", market.Alert, ""},
		`{"lri":"reject","lmc":"alert","lole":"reject"}`: {market.Reject, market.Alert, market.Reject},
	} {
		if got, err := json.Marshal(modes); err != nil || string(got) != stored {
			t.Errorf("%v is stored as %s (%v), want %s", modes, got, err, stored)
		}
		var got market.Modes
		if err := json.Unmarshal([]byte(stored), &got); err != nil || got != modes {
			t.Errorf("%s is read as %v (%v), want %v", stored, got, err, modes)
		}
	}
}
