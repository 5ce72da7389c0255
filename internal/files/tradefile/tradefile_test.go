package tradefile_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

const header = "id,venue,action,ref,symbol,expiry,quantity,price,buyer,seller\n"

var today, _ = market.ParseDate("2019-01-16")

// read returns the reports in a file of trades, and its warnings.
func read(text string) ([]riskcore.Report, []string, error) {
	return tradefile.Read(strings.NewReader(text), "trades.csv", today, table.Options{})
}

func TestEachRowBecomesAReport(t *testing.T) {
	got, warnings, err := read(header +
		"T1,SND,Replace,T0,NDF,2019-01-26,10.0,3150.50,A,B\n" +
		"T2,SND,cancel,T1,,,,,,\n" +
		"T3,BVC,new,,,,,,,\n")
	want := []riskcore.Report{
		{
			ID: "T1", Venue: "SND", Action: riskcore.Correct, Ref: "T0", TradeDate: today, Symbol: "NDF",
			Maturity: today + 10, EndDate: today + 10, Quantity: "10.0", Price: "3150.50",
			Buyer: riskcore.Side{Account: "A"}, Seller: riskcore.Side{Account: "B"},
		},
		{ID: "T2", Venue: "SND", Action: riskcore.Annul, Ref: "T1", TradeDate: today},
		{ID: "T3", Venue: "BVC", Action: riskcore.Register, TradeDate: today},
	}
	if !reflect.DeepEqual(got, want) || warnings != nil || err != nil {
		t.Errorf("got %+v, %q and %v, want %+v", got, warnings, err, want)
	}
}

func TestActionRefAndExpiryMayBeLeftOut(t *testing.T) {
	got, _, err := read("id,venue,symbol,quantity,price,buyer,seller\nT1,BVC,FUT,1,100,A,B\n")
	if err != nil || len(got) != 1 || got[0].Action != riskcore.Register || got[0].Symbol != "FUT" {
		t.Errorf("got %+v and %v, want one new trade", got, err)
	}
}

func TestBadTermsAreLeftForTheCoreToReject(t *testing.T) {
	got, warnings, err := read(header + "T1,SND,,,NDF,32/01/2019,ten,1e3,A,B\n")
	if err != nil || len(got) != 1 || got[0].Maturity != 0 || got[0].Quantity != "ten" || got[0].Price != "1e3" {
		t.Errorf("got %+v and %v, want the row as it stands", got, err)
	}
	want := []string{
		`trades.csv, row 2, column expiry: "32/01/2019" is not a date such as 2019-01-16 or 16/01/2019`,
		`trades.csv, row 2, column quantity: "ten" is not a number such as 3137.66 or 3.137,66`,
		`trades.csv, row 2, column price: "1e3" is not a plain number, and a spreadsheet drops digits when it writes one so; give the column a number format`,
	}
	if !slices.Equal(warnings, want) {
		t.Errorf("got the warnings %q, want %q", warnings, want)
	}
}

func TestAColombianFileGivesTheSameReports(t *testing.T) {
	want, _, _ := read(header + "007,SND,replace,T0,NDF,2019-01-26,1000,3150.50,A,B\n")
	got, warnings, err := read(
		"Operaciones\n\nVendedor;Comprador;Precio;Cantidad;Vencimiento;Símbolo;Referencia;Acción;Sistema;Id\n" +
			"B;A;$ 3.150,50;1.000;26/01/2019;NDF;T0;Corregir;SND;007\n")
	if len(got) != 1 || !reflect.DeepEqual(got, want) || warnings != nil || err != nil {
		t.Errorf("got %+v, %q and %v, want %+v", got, warnings, err, want)
	}
}

func TestACellThatTheCoreWouldMisreadRefusesTheFile(t *testing.T) {
	for rows, want := range map[string]string{
		"T1;SND;;;NDF;03/04/2019;1;1;A;B":                        `row 2, column expiry: "03/04/2019" is ambiguous`,
		"T1;SND;;;NDF;;1;3.150;A;B":                              `row 2, column price: "3.150" is ambiguous`,
		"T1;SND;;;NDF;;1;3150,5;A;B\nT2;SND;;;NDF;;1;3150.5;A;B": `row 3, column price: "3150.5" does not have a decimal comma`,
	} {
		got, _, err := read(strings.ReplaceAll(header, ",", ";") + rows)
		if got != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %+v and %v, want %s", rows, got, err, want)
		}
	}
}

func TestAnAmbiguousCellNamesTheOptionThatWouldResolveIt(t *testing.T) {
	_, _, err := read(header + "T1,SND,,,NDF,03/04/2019,1,1,A,B\n")
	problems, _ := errors.AsType[table.Problems](err)
	if len(problems) != 1 || problems[0].Option != table.DateOrder {
		t.Errorf("got %#v, want one problem with the option date_order", problems)
	}
}

func TestAMalformedRowRefusesTheFile(t *testing.T) {
	for row, want := range map[string]string{
		",BVC,new,,FUT,,1,100,A,B":     "trades.csv, row 3, column id: is blank, and needs a value",
		"T2,BVC,amend,,FUT,,1,100,A,B": `trades.csv, row 3, column action: "amend" is not one of new, cancel, replace`,
		"T2,BVC,new,,FUT,,1,100,5,A,B": "trades.csv, row 3: has 11 cells where the header has 10",
	} {
		if got, _, err := read(header + "T1,BVC,new,,FUT,,1,100,A,B\n" + row); got != nil || fmt.Sprint(err) != want {
			t.Errorf("%s: got %d reports and %q, want none and %q", row, len(got), err, want)
		}
	}
}
