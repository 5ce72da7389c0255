package console_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/riskgate/riskgate/gateway"
)

// These tests show that a refusal points to what the operator gave: a field of a form, or a row of an uploaded file.
// browser_test.go explains how a tab is driven, and gateway_test.go who is who in the market.

func TestAProblemInAFormNamesNoFile(t *testing.T) {
	t.Parallel()
	g := startGateway(t, gateway.Config{})
	first := g.signIn("first", administrator, "en")
	second := g.signIn("second", administrator, "es-CO")

	first.visit("/market/prices?q=TRMH19F")
	first.click("td button", "Edit")
	first.fill("#action-last", "-1")
	first.expect("dialog .notice.critical", "Prices · TRMH19F · Last: ")
	first.expectNo("dialog", ".csv")
	first.fill("#action-last", "40")
	first.expect("dialog .notice.critical", "TRMH19F, last: 40 is implausible")
	first.expectNo("dialog", ".csv")

	// Two commands add the same row, so the second cannot be approved after the first.
	const ask = `(await import("/console/core/api.js")).ask(%s, %s)`
	row := map[string]string{"account": "X", "member": "M001", "kind": "own", "collateral": "1"}
	edits := []any{map[string]any{"action": "add", "table": "accounts", "row": row}}
	for _, id := range []string{"one", "two"} {
		first.eval(ask, "/commands", map[string]any{"id": id, "reason": "a new account", "edits": edits})
	}
	second.eval(ask, "/commands/one/approve", map[string]any{})
	second.visit("/commands/two")
	second.click("main button", "Aprobar")
	second.click("dialog button.primary", "Aprobar")
	second.expect("dialog .notice.critical", `Cuentas · X: "X" is already there`)
	second.expectNo("dialog", ".csv")
}

func TestAnUploadsProblemsNameTheOfficersOwnFile(t *testing.T) {
	t.Parallel()
	b := openTab(t, startGateway(t, gateway.Config{NoAuth: true}).url(), "es-CO")
	upload := func(text string) {
		file := filepath.Join(t.TempDir(), "mediodía.csv")
		must(t, os.WriteFile(file, []byte(text), 0o600))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#price-file"), []string{file}))
	}
	b.visit("/market/prices")
	upload("symbol;last\n\nTRMH19F;3.400\n")
	b.expect(".toast", `mediodía.csv, fila 3, columna last: "3.400" is ambiguous`)
	b.expect(".toast", "Elija los números y fechas del archivo")
	b.expectNo(".toast", "decimal_mark")
	upload("symbol;last\n")
	b.expect(".toast", "mediodía.csv: the file has no rows")
	upload("symbol,last\n\nTRMH19F,3150\nTRMH19F,3151\n")
	b.expect("dialog .notice.critical", "Precios · TRMH19F · Último: is already changed in an earlier row")
}
