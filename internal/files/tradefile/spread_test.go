package tradefile_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/riskcore"
)

// In a file of trades, a spread is a run of rows that share an id and have numbered legs. These tests check how such
// rows become one report. read and today are in tradefile_test.go.

const legHeader = "id,venue,action,ref,leg,symbol,expiry,quantity,price,buyer,seller\n"

func TestASpreadIsARowForEachLeg(t *testing.T) {
	got, warnings, err := read(legHeader +
		"S1,SND,replace,T0,1,NDF,2019-01-26,10,3150,A,B\n" +
		"S1,SND,replace,T0,2,FUT,,25,3160,B,A\n" +
		"S1,SND,replace,T0,3,CALL,,5,9,A,B\n" +
		"T1,BVC,,,,FUT,,1,2,A,B\n" +
		"S2,BVC,,,1,FUT,,3,4,B,A\n")
	a := riskcore.Side{Account: "A"}
	b := riskcore.Side{Account: "B"}
	want := []riskcore.Report{
		{
			ID: "S1", Venue: "SND", Action: riskcore.Correct, Ref: "T0", TradeDate: today, Buyer: a, Seller: b,
			Symbol: "SPREAD", Quantity: "5", Price: "0", Legs: []riskcore.Leg{
				{Symbol: "NDF", Maturity: today + 10, EndDate: today + 10, Quantity: "10", Price: "3150"},
				{Symbol: "FUT", Quantity: "25", Price: "3160", Sold: true},
				{Symbol: "CALL", Quantity: "5", Price: "9"},
			},
		},
		{ID: "T1", Venue: "BVC", TradeDate: today, Symbol: "FUT", Quantity: "1", Price: "2", Buyer: a, Seller: b},
		// A spread that lacks its other legs stays a spread, for the core to reject.
		{
			ID: "S2", Venue: "BVC", TradeDate: today, Buyer: b, Seller: a,
			Symbol: "SPREAD", Quantity: "3", Price: "0",
			Legs: []riskcore.Leg{{Symbol: "FUT", Quantity: "3", Price: "4"}},
		},
	}
	if !reflect.DeepEqual(got, want) || warnings != nil || err != nil {
		t.Errorf("got %+v, %q and %v, want %+v", got, warnings, err, want)
	}
}

func TestRowsThatDoNotFormASpreadRefuseTheFile(t *testing.T) {
	const first = "S,BVC,,,1,FUT,,1,2,A,B\n"
	for rows, want := range map[string]string{
		"S,BVC,,,2,FUT,,1,2,A,B\n":                                "row 2, column leg: is 2, and the row before is not leg 1",
		first + "S,BVC,,,3,FUT,,1,2,A,B\n":                        "row 3, column leg: is 3, and the row before is not leg 2",
		first + "T,BVC,,,,FUT,,1,2,A,B\nS,BVC,,,2,FUT,,1,2,A,B\n": "row 4, column leg: is 2, and the row before is not leg 1",
		first + "T,BVC,,,2,FUT,,1,2,A,B\n":                        "row 3, column leg: is 2, so the id, venue, action and ref",
		first + "S,SEN,,,2,FUT,,1,2,A,B\n":                        "row 3, column leg: is 2, so the id, venue, action and ref",
		first + "S,BVC,,,2,FUT,,1,2,A,C\n":                        `row 3: every leg of a spread is between the same two accounts, here "A" and "B"`,
		first + "S,BVC,,,2,FUT,,1,2,C,A\n":                        "row 3: every leg",
		first + "S,BVC,,,2,FUT,,1,2,B,B\n":                        "row 3: every leg",
		"S,BVC,,,1,FUT,,1,2,A,A\n":                                "row 2, column seller: is the buyer too",
		"S,BVC,,,0,FUT,,1,2,A,B\n":                                `row 2, column leg: "0" is not a leg's number`,
		"S,BVC,,,near,FUT,,1,2,A,B\n":                             `row 2, column leg: "near" is not`,
	} {
		if got, _, err := read(legHeader + rows); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rows, err, want)
		}
	}
}
