package dayend_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

const confirmations = "due,party,asset,received,sent"

// onDeliveryDay has M002-P owe 10,000 shares to M001-P, and M004-P owe 3,000 to M003-P, at 2,932.
func onDeliveryDay(t *testing.T, m *market.Market) *house {
	h := open(t, m)
	h.trade("ECOF19F 10 2932")
	h.tradeBetween("M003-P", "M004-P", "ECOF19F 3 2932")
	h.closeUntil("2019-01-23")
	return h
}

func TestASellerCannotFailWhileItsBuyerHasAnothersSecurities(t *testing.T) {
	h := onDeliveryDay(t, sampleOf("ECOF"))
	h.edit(market.Deposit, market.TableConfirmations, confirmations, "2019-01-23,M002-P,ECOPETROL,10000,",
		"2019-01-23,M003-P,ECOPETROL,,3000")
	const failure = "due,party,asset,failed_price\n2019-01-23,M004-P,ECOPETROL,3000"
	_, _, err := h.Market().Edit(must(editfile.Read(strings.NewReader(failure), market.Set, market.TableConfirmations,
		table.Options{})))
	if err == nil || !strings.Contains(err.Error(), "M003-P would have been sent 3000") {
		t.Fatalf("got %v", err)
	}
	h.edit(market.Release, market.TableConfirmations, confirmations, "2019-01-23,M003-P,ECOPETROL,,3000")
	h.edit(market.Set, market.TableConfirmations, failure)
	h.close()
	h.expect(dayend.Settlement, "failed_delivery", "2019-01-23 M003-P failed_delivery 204000.00",
		"2019-01-23 M004-P failed_delivery -204000.00")
}

func TestACorporateEventReachesALateDelivery(t *testing.T) {
	for factor, want := range map[string][]string{
		"2": {
			"M002-P DECEVAL 2019-01-23 ECOPETROL in 12000 12000", "M001-P DECEVAL 2019-01-23 ECOPETROL out 18000 0",
		},
		"0.33333": {
			"M002-P DECEVAL 2019-01-23 ECOPETROL in 2000 2000", "M001-P DECEVAL 2019-01-23 ECOPETROL out 3000 0",
		},
	} {
		h := onDeliveryDay(t, sampleOf("ECOF", "ECOH"))
		h.edit(market.Deposit, market.TableConfirmations, confirmations, "2019-01-23,M002-P,ECOPETROL,4000,",
			"2019-01-23,M001-P,ECOPETROL,,1000",
			"2019-01-23,M004-P,ECOPETROL,3000,", "2019-01-23,M003-P,ECOPETROL,,3000")
		h.edit(market.Add, market.TableEvents, "underlying,date,factor", "ECOPETROL,2019-01-24,"+factor)
		clear(h.log)
		h.close()
		h.expect(dayend.Transfers, "ECOPETROL", "2019-01-23 "+want[0], "2019-01-23 "+want[1])
	}
}

func TestABuyerThatHasPaidIsNotLateForAnotherOfItsAgent(t *testing.T) {
	m := sampleOf("ECOF")
	for i := range m.Members {
		if id := m.Members[i].ID; id == "M001" || id == "M003" {
			m.Members[i].PaymentAgent = "AP"
		}
	}
	h := onDeliveryDay(t, m)
	h.edit(market.Deposit, market.TableConfirmations, confirmations,
		"2019-01-23,M002-P,ECOPETROL,10000,", "2019-01-23,M004-P,ECOPETROL,3000,", "2019-01-23,M003-P,COP,8796000,")
	h.close()
	h.expect(dayend.Events, "late_delivery",
		"2019-01-23 late_delivery M001 it was late with a delivery or its cash, due on 2019-01-23")
}
