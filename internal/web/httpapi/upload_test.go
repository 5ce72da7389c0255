package httpapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests upload prices as spreadsheets save them, and show that an ambiguous or implausible number is caught.
// harness_test.go explains the market, the operators and the syntax of trades and edits.

func TestPricesAreTakenAsASpreadsheetSavesThem(t *testing.T) {
	g := startGateway(t)
	last := func() string { return get[api.Table](g, "viewer", "/market/prices?q=fut").Rows[0]["last"] }
	// Even in the plain CSV file 1.010 is ambiguous, because FUT stands at a thousand. The other file is in Latin-1.
	for _, file := range []csv{"symbol,last\nFUT,1.010", "S\xedmbolo;\xdaltimo\r\nFUT;1.010"} {
		if refusal := g.call("feed", "POST "+v1+"/prices", file, 422); !strings.Contains(refusal, "?decimal_mark=") {
			t.Errorf("%q is refused with %s", file, refusal)
		}
		read := post[api.Edits](g, "viewer", "/prices/read?decimal_mark=comma", file, 200)
		g.expect("the edits", read.Edits, "[{set prices map[last:1010 symbol:FUT]}]")
	}
	g.expect("after reading alone", last(), "")
	g.call("feed", "POST "+v1+"/prices?decimal_mark=comma", csv("symbol;last\nFUT;1.010"), 200)
	g.expect("with the setting", last(), "1010")
	g.call("feed", "POST "+v1+"/prices", csv(xlsxtest.Write(t, xlsxtest.Sheet{
		Name: "Hoja1", Rows: [][]any{{"Símbolo", "Último"}, {"FUT", 1020.125}},
	})), 200)
	g.expect("from a workbook", last(), "1020.125")
	g.call("feed", "POST "+v1+"/prices?decimal_mark=dot", csv("symbol,last\nFUT,1"), 422)
}

func TestAnImplausiblePriceIsRefusedOrComesWithAWarning(t *testing.T) {
	g := startGateway(t)
	refused := func(who, path string, body any, want string) {
		t.Helper()
		if refusal := g.call(who, "POST "+v1+path, body, 422); !strings.Contains(refusal, want) {
			t.Errorf("%v is refused with %s", body, refusal)
		}
	}
	setLast := func(price string) api.Request {
		edit := api.Edit{Action: "set", Table: "prices", Row: map[string]string{"symbol": "FUT", "last": price}}
		return api.Request{ID: "p", Reason: "r", Edits: []api.Edit{edit}}
	}
	refused("officer", "/commands", setLast("1.010"), "write 1010 for thousands")
	refused("officer", "/what-if", api.Trade{Symbol: "FUT", Quantity: "1", Price: "1.010"}, "write 1010 for thousands")
	refused("feed", "/prices", csv("symbol,last\nTRM,1001\nFUT,101025"),
		"prices FUT, last: 101025 is implausible beside the close, 1000")
	g.expect("the rest of a refused file", get[api.Table](g, "viewer", "/market/prices?q=trm").Rows[0]["last"], "")

	waiting := post[api.Command](g, "officer", "/commands", setLast("40"), 202)
	g.expect("an officer's", waiting.Warnings,
		"[prices FUT, last: 40 is implausible beside the close, 1000; check its thousands and decimal marks]")
	g.expect("what the second sees", get[api.Command](g, "admin", "/commands/p").Warnings, fmt.Sprint(waiting.Warnings))
	g.call("admin", "POST "+v1+"/commands/p/approve", nil, 200)
	receipt := post[api.PriceReceipt](g, "feed", "/prices", csv("symbol,last\nFUT,41"), 200)
	g.expect("the feed's next", receipt.Command.Warnings, "[]")

	receipt = post[api.PriceReceipt](g, "officer", "/prices", csv("Símbolo;Cierre\nTRM;1010\nECOF;1010"), 202)
	warnings := receipt.Command.Warnings
	if len(warnings) != 1 || !strings.Contains(warnings[0], "go under last") {
		t.Errorf("closing prices under the heading close get the warnings %q", warnings)
	}
}

func TestAHistoryMayBeAWorkbook(t *testing.T) {
	g := startGateway(t)
	g.enact("add offsets priority=1 group_a=USD group_b=ECO delta_a=1 delta_b=1 credit_pct=1")
	file := xlsxtest.Write(t, xlsxtest.Sheet{
		Name: "Hoja1", Rows: [][]any{{"Fecha", "TRM", "ECOPETROL"}, {"03/12/2018", 3000, 2500}},
	})
	request := api.HedgeRequest{Index: "TRM", Files: []api.HistoryFile{{Name: "closes.xlsx", Data: file}}}
	refusal := g.call("viewer", "POST "+v1+"/hedge-ratios", request, 422)
	if !strings.Contains(refusal, "?date_order=") {
		t.Errorf("it is refused with %s", refusal)
	}
	ratios := post[api.HedgeRatios](g, "viewer", "/hedge-ratios?date_order=dmy", request, 200).Ratios
	g.expect("the day", ratios[0].To, "2018-12-03")
}
