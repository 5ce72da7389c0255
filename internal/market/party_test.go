package market_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/market"
)

// An account may have the id of its own member, here M003, but not the id of another member (M001) or of a payment
// agent (AP01).
func TestAnAccountIsNotNamedAsAnotherParty(t *testing.T) {
	m := loadSample(t)
	for id, refused := range map[string]bool{"M003": false, "M001": true, "AP01": true} {
		_, _, err := m.Edit([]market.Edit{
			{
				Action: market.Add, Table: market.TableAccounts,
				Row: map[string]string{"account": id, "member": "M003", "kind": "client"},
			},
		})
		if (err != nil) != refused || refused && !strings.Contains(err.Error(), "is also the name") {
			t.Errorf("%s: got %v", id, err)
		}
	}
}
