package gateway_test

import (
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/casetest"
	"github.com/riskgate/riskgate/internal/venuetest"
	"github.com/riskgate/riskgate/persistence"
)

func TestFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	dir, c := t.TempDir(), casetest.Load(t, "decisions")
	must(t, os.CopyFS(dir, os.DirFS("../testdata/format-1/data")))

	reader, err := persistence.OpenReader(t.Context(), dir)
	must(t, err)
	summary, err := reader.Verify(t.Context(), nil)
	must(t, err)
	must(t, reader.Close())
	want := persistence.Summary{Entries: 57, Decisions: 38, Accepted: 17, Snapshots: 1, Hash: "7de63f6ead233c63c12dfa70d975fe5e2afa4651dd1b8571db613723fb4475e8"}
	if summary != want {
		t.Errorf("got %v, want %v", summary, want)
	}

	// Its password, its sequence numbers, its messages and its answers, from before the snapshot and after.
	guarded, err := gateway.Start(gateway.Config{DataDir: dir, FIXAddress: "127.0.0.1:0"})
	must(t, err)
	v := venuetest.LogOn(t, guarded.FIXAddress(), "BVC", 22, "553=BVC|554=3M4NE2Z4Y3U2EETMJTH7SBCS2N|")
	v.Say("2", "7=2|16=2|")
	v.Expect("35=AR|34=2|43=Y|571=annul-twice|58=UNKNOWN_TRADE")
	for i, ack := range map[int]string{9: "818=5|", 14: "818=6|", 20: "58=LMC: clearing member RICH|"} {
		v.QueueReport(&c.Reports[i])
		must(t, v.Flush())
		v.Expect(ack)
	}
	must(t, v.Close())
	must(t, guarded.Shutdown())

	g := start(t, gateway.Config{DataDir: dir}, nil)
	g.expectFigures(c, "-after")
	for path, want := range map[string]string{
		"accounts/LATE":        `"collateral":"5.00"`,
		"commands/new-account": `"status":"applied","operator":"officer-1"`,
		"alerts":               `"acknowledged_by":"officer-1","comment":"seen"`,
		"decisions/4":          `"then":{"decision":"rejected","reason":"LRI"`,
	} {
		if _, body := g.get("/api/v1/" + path); !strings.Contains(body, want) {
			t.Errorf("%s: got %s, want %s", path, body, want)
		}
	}
}
