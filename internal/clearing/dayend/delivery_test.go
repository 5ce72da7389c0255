package dayend_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// These tests check the close on a day when shares must be delivered, and some party is late or fails. fixture_test.go
// explains the accounts and the notation.

// confirmations is the header of a table of what the clearing house has received from each party, and sent to it.
const confirmations = "due,party,asset,received,sent"

// onDeliveryDay returns a fixture on the day when M002-P must deliver 10,000 shares to M001-P, and M004-P 3,000 to
// M003-P, at 2,932.
func onDeliveryDay(t *testing.T, m *market.Market) *fixture {
	f := newFixture(t, m)
	f.trade("ECOF19F 10 2932")
	f.tradeBetween("M003-P", "M004-P", "ECOF19F 3 2932")
	f.closeUntil("2019-01-23")
	return f
}

func TestASellerCannotFailWhileItsBuyerHasAnotherSellersSecurities(t *testing.T) {
	t.Parallel()
	f := onDeliveryDay(t, sampleOf("ECOF"))
	f.edit(market.Deposit, market.TableConfirmations, confirmations,
		"2019-01-23,M002-P,ECOPETROL,10000,", "2019-01-23,M003-P,ECOPETROL,,3000")
	const failure = "due,party,asset,failed_price\n2019-01-23,M004-P,ECOPETROL,3000"
	edits := must(editfile.Read(strings.NewReader(failure), market.Set, market.TableConfirmations, table.Options{}))
	_, _, err := f.Market().Edit(edits)
	if err == nil || !strings.Contains(err.Error(), "M003-P would have been sent 3000") {
		t.Fatalf("got %v", err)
	}
	f.edit(market.Release, market.TableConfirmations, confirmations, "2019-01-23,M003-P,ECOPETROL,,3000")
	f.edit(market.Set, market.TableConfirmations, failure)
	f.close()
	// The failed seller pays its buyer 3,000 · (3,000 - 2,932).
	f.expect(dayend.Settlement, "failed_delivery",
		"2019-01-23 M003-P failed_delivery 204000.00",
		"2019-01-23 M004-P failed_delivery -204000.00")
}

// At the close, M002-P still owes 6,000 shares, and M001-P is still owed 9,000. The event multiplies both by its
// factor.
func TestACorporateEventAdjustsALateDelivery(t *testing.T) {
	t.Parallel()
	for factor, want := range map[string][]string{
		"2": {
			"M002-P DECEVAL 2019-01-23 ECOPETROL in 12000 12000", "M001-P DECEVAL 2019-01-23 ECOPETROL out 18000 0",
		},
		"0.33333": {
			"M002-P DECEVAL 2019-01-23 ECOPETROL in 2000 2000", "M001-P DECEVAL 2019-01-23 ECOPETROL out 3000 0",
		},
	} {
		f := onDeliveryDay(t, sampleOf("ECOF", "ECOH"))
		f.edit(market.Deposit, market.TableConfirmations, confirmations,
			"2019-01-23,M002-P,ECOPETROL,4000,", "2019-01-23,M001-P,ECOPETROL,,1000",
			"2019-01-23,M004-P,ECOPETROL,3000,", "2019-01-23,M003-P,ECOPETROL,,3000")
		f.edit(market.Add, market.TableEvents, "underlying,date,factor", "ECOPETROL,2019-01-24,"+factor)
		clear(f.reported)
		f.close()
		f.expect(dayend.Transfers, "ECOPETROL", "2019-01-23 "+want[0], "2019-01-23 "+want[1])
	}
}

// The two buyers share a payment agent. M003-P has paid its 3,000 · 2,932 pesos, and M001-P has paid nothing.
func TestABuyerThatHasPaidIsNotLateWhenItsAgentIs(t *testing.T) {
	t.Parallel()
	m := sampleOf("ECOF")
	for i := range m.Members {
		if id := m.Members[i].ID; id == "M001" || id == "M003" {
			m.Members[i].PaymentAgent = "AP"
		}
	}
	f := onDeliveryDay(t, m)
	f.edit(market.Deposit, market.TableConfirmations, confirmations,
		"2019-01-23,M002-P,ECOPETROL,10000,", "2019-01-23,M004-P,ECOPETROL,3000,", "2019-01-23,M003-P,COP,8796000,")
	f.close()
	f.expect(dayend.Events, "late_delivery",
		"2019-01-23 late_delivery M001 it was late with a delivery or its cash, due on 2019-01-23")
}
