package riskcore_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/rejection"
	"github.com/riskgate/riskgate/riskcore"
)

func TestPackedRecordComesBackOnlyIfWhole(t *testing.T) {
	want := riskcore.Record{
		Report: riskcore.Report{
			Venue: "BVC", ID: riskcore.ReportID(strings.Repeat("ñ", 100)), Action: riskcore.GiveUp, Ref: "T1",
			TradeDate: 737075, Symbol: "TRM", Maturity: 2, EndDate: -3,
			Strike: "3100", Quantity: "10", Price: "3150.5", Buyer: riskcore.Side{Account: "A", Member: "M1"},
			Seller: riskcore.Side{Account: "B", Member: "M2"},
			Sold:   true, Received: time.Unix(1547647200, 999_999_999).UTC(),
		},
		Decision: riskcore.Decision{
			Reason: riskcore.OverLRI, Registration: 1 << 62, Expiry: 4,
			Detail: riskcore.Detail{Cause: rejection.NotOwner, Subject: rejection.Subject{
				Account: "A", Member: "M1", Leg: 2, Field: "F", Value: "V",
			}},
		},
	}
	expectPacks(t, want)

	want.Decision = riskcore.Acceptance(7, 4, -5, 737075)
	expectPacks(t, want) // several expiries and no legs, as in the annulment of a spread
	want.Report.Legs = []riskcore.Leg{
		{Symbol: "Ñ", Maturity: 2, EndDate: -3, Strike: "1", Quantity: "2", Price: "3", Sold: true}, {}, {},
	}
	expectPacks(t, want)
}

// expectPacks requires that a record survives packing, and that its bytes are refused if cut short or extended.
func expectPacks(t *testing.T, want riskcore.Record) {
	t.Helper()
	packed := riskcore.Packed(want.AppendPacked(nil))
	// Unpacking into a used record must keep nothing of its old contents.
	got := riskcore.Record{
		Report: riskcore.Report{Legs: make([]riskcore.Leg, 2)}, Decision: riskcore.Acceptance(1, 2, 3),
	}
	if err := packed.Unpack(&got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for length := range len(packed) {
		if packed[:length].Unpack(&got) == nil {
			t.Errorf("the first %d of %d bytes were taken for a record", length, len(packed))
		}
	}
	if (packed + "\x00").Unpack(&got) == nil {
		t.Error("a byte too many went unnoticed")
	}
}
