package httpapi_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
	"github.com/riskgate/riskgate/internal/web/api"
)

func TestPricesAreTakenAsASpreadsheetSavesThem(t *testing.T) {
	g := start(t)
	last := func() string { return get[api.Table](g, "viewer", "/market/prices?q=fut").Rows[0]["last"] }
	// The first is plain, but FUT stands at a thousand.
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
	g.call("feed", "POST "+v1+"/prices", csv(xlsxtest.Write(t, xlsxtest.Sheet{Name: "Hoja1", Rows: [][]any{{"Símbolo", "Último"}, {"FUT", 1020.125}}})), 200)
	g.expect("from a workbook", last(), "1020.125")
	g.call("feed", "POST "+v1+"/prices?decimal_mark=dot", csv("symbol,last\nFUT,1"), 422)
}

func TestAHistoryMayBeAWorkbook(t *testing.T) {
	g := start(t)
	g.enact("add offsets priority=1 group_a=USD group_b=ECO delta_a=1 delta_b=1 credit_pct=1")
	file := xlsxtest.Write(t, xlsxtest.Sheet{Name: "Hoja1", Rows: [][]any{{"Fecha", "TRM", "ECOPETROL"}, {"03/12/2018", 3000, 2500}}})
	request := api.HedgeRequest{Index: "TRM", Files: []api.HistoryFile{{Name: "closes.xlsx", Data: file}}}
	if refusal := g.call("viewer", "POST "+v1+"/hedge-ratios", request, 422); !strings.Contains(refusal, "?date_order=") {
		t.Errorf("it is refused with %s", refusal)
	}
	g.expect("the day", post[api.HedgeRatios](g, "viewer", "/hedge-ratios?date_order=dmy", request, 200).Ratios[0].To, "2018-12-03")
}
