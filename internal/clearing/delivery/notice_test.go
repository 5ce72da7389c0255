package delivery_test

import (
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/delivery"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/settlement"
)

// In a notice, the seller of a bond future says which bond it will deliver, and at which depository. The depositories
// that it may name depend on the window in which the notice is given.
func TestANoticeNamesADepositoryThatWillBeInstructed(t *testing.T) {
	m := &market.Market{
		Securities: []market.Security{{Symbol: "B", Kind: market.Bond}},
		Notices:    []market.Notice{{Account: "A", Symbol: "F", Security: "B", Quantity: 1}},
	}
	for _, c := range []struct {
		window     delivery.Window
		depository market.Depository
		accepted   bool
	}{
		{delivery.ForMembers, delivery.Deceval, true},
		{delivery.ForMembers, "DECEBAL", false},
		{delivery.ForMembers, settlement.CUD, false},
		{delivery.ForClearingHouse, "", true},
		{delivery.ForClearingHouse, delivery.DCV, true},
		{delivery.ForClearingHouse, delivery.Deceval, false},
	} {
		choice := market.Notice{Account: "A", Symbol: "F", Security: "B", Quantity: 1, Depository: c.depository}
		if _, err := delivery.Notify(m, c.window, []market.Notice{choice}, 2); (err == nil) != c.accepted {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
