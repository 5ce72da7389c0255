package httpapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
	"github.com/riskgate/riskgate/internal/web/api"
)

func (g *rig) expectUnprocessable(who, path string, body any, cause string) {
	g.t.Helper()
	if problem := g.call(who, "POST "+v1+path, body, 422); !strings.Contains(problem, cause) {
		g.t.Errorf("%s: got %.300s, want %q", path, problem, cause)
	}
}

func TestJSONIsCountedBeforeItIsDecoded(t *testing.T) {
	slow.Skip(t)
	g := start(t)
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
	largest.Reason = `\"` + strings.Repeat("[{", 200) // as text, they do not count
	g.expect("the largest command", post[api.Command](g, "admin", "/commands?preview=true", largest, 200).EffectCount,
		60_000)
}

func TestFilesAreBoundedByWhatTheyOpenInto(t *testing.T) {
	slow.Skip(t)
	g := start(t)
	const row = `<row><c t="s"><v>0</v></c></row>`
	workbook := xlsxtest.FromParts(t, map[string]string{
		xlsxtest.StringsPart: "<sst><si><t>" + strings.Repeat("A", 100_000) + "</t></si></sst>",
		xlsxtest.SheetPart: `<worksheet><row><c t="str"><v>symbol</v></c></row>` + strings.Repeat(row, 100) +
			"</worksheet>",
	})
	g.expectUnprocessable("viewer", "/prices/read", csv(workbook), "more than 8 MiB of text")
}
