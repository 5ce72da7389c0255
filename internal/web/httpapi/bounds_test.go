package httpapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
	"github.com/riskgate/riskgate/internal/web/api"
)

// These tests show that a small request cannot expand into a large amount of memory. harness_test.go explains the
// market, the operators and the syntax of trades and edits.

// expectUnprocessable posts a body, and checks that it is refused with 422 and a text that contains cause.
func (g *testGateway) expectUnprocessable(who, path string, body any, cause string) {
	g.t.Helper()
	if problem := g.call(who, "POST "+v1+path, body, 422); !strings.Contains(problem, cause) {
		g.t.Errorf("%s: got %.300s, want %q", path, problem, cause)
	}
}

func TestJSONIsCountedBeforeItIsDecoded(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	const tooLong = "has more than 20000 entries"
	g.expectUnprocessable("officer", "/commands", `{"edits":[`+strings.Repeat("{},", 20_000)+"{}]}", tooLong)
	g.expectUnprocessable("viewer", "/what-if/prices", `{"moves":[`+strings.Repeat("0,", 1_000_000)+"0]}", tooLong)
	g.expectUnprocessable("viewer", "/what-if", `{`+strings.Repeat(`"a":0,`, 20_000)+`"a":0}`, tooLong)
	g.expectUnprocessable("alfa", "/moves", `[`+strings.Repeat("[[],[],[]],", 15_000)+"0]", "lists and objects")

	edits := make([]string, 20_000)
	for i := range edits {
		edits[i] = fmt.Sprint("add accounts member=ALFA kind=client account=A", i)
	}
	largest := g.command(strings.Join(edits, ";"))
	largest.Reason = `\"` + strings.Repeat("[{", 200) // brackets inside a string are not counted
	preview := post[api.Command](g, "admin", "/commands?preview=true", largest, 200)
	g.expect("the largest command", preview.EffectCount, 60_000) // three for each edit
}

func TestFilesAreBoundedByWhatTheyOpenInto(t *testing.T) {
	slow.Skip(t)
	g := startGateway(t)
	const header = `<row><c t="str"><v>symbol</v></c></row>`
	// The 100 rows share one string of 100,000 characters, so the workbook opens into 10 MB of text.
	const row = `<row><c t="s"><v>0</v></c></row>`
	workbook := xlsxtest.FromParts(t, map[string]string{
		xlsxtest.StringsPart: "<sst><si><t>" + strings.Repeat("A", 100_000) + "</t></si></sst>",
		xlsxtest.SheetPart:   "<worksheet>" + header + strings.Repeat(row, 100) + "</worksheet>",
	})
	g.expectUnprocessable("viewer", "/prices/read", csv(workbook), "more than 8 MiB of text")
}
