package gateway_test

import (
	"os"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/gateway"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/venuetest"
	"github.com/riskgate/riskgate/persistence"
)

// A data folder of format 1 must open with nothing lost. testdata/format-1/README.md says what it holds, and the
// expected values below are what was stored in it.
func TestFormat1OpensWhole(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	dir := t.TempDir()
	c := casetest.Load(t, "decisions")
	must(t, os.CopyFS(dir, os.DirFS("../testdata/format-1/data")))

	reader, err := persistence.OpenReader(t.Context(), dir)
	must(t, err)
	summary, err := reader.Verify(t.Context(), nil)
	must(t, err)
	must(t, reader.Close())
	want := persistence.Summary{
		Entries: 59, Decisions: 39, Accepted: 18, Snapshots: 1,
		Hash: "859abbe9ac2fe1bc9b12534ce118a392bc855b690c8fdb719d1bbfdc8f0acc1e",
	}
	if summary != want {
		t.Errorf("got %v, want %v", summary, want)
	}

	// The folder's password and sequence numbers still work. Its messages and answers, from before and after its
	// snapshot, can still be retrieved, although their day has closed.
	withAuth, err := gateway.Start(gateway.Config{DataDir: dir, FIXAddress: "127.0.0.1:0"})
	must(t, err)
	v := venuetest.LogOn(t, withAuth.FIXAddress(), "BVC", 22, "553=BVC|554=3M4NE2Z4Y3U2EETMJTH7SBCS2N|")
	v.Say("2", "7=2|16=2|") // a ResendRequest for message 2
	v.Expect("35=AR|34=2|43=Y|571=annul-twice|58=UNKNOWN_TRADE")
	for i, ack := range map[int]string{9: "818=5|", 14: "818=6|", 20: "58=LMC: clearing member RICH|"} {
		v.QueueReport(&c.Reports[i])
		must(t, v.Flush())
		v.Expect(ack)
	}
	must(t, v.Close())
	must(t, withAuth.Shutdown())

	g := start(t, gateway.Config{DataDir: dir}, nil)
	_, settlement := g.get("/api/v1/reports/2019-03-08/settlement.csv")
	c.ExpectInAnyOrder(t, "settlement.csv", casetest.Rows(t, settlement))
	// Only the two accounts of the transfer differ from what the day opened with.
	_, margins := g.get("/api/v1/reports/2019-03-08/margin.csv")
	for _, row := range casetest.Rows(t, margins) {
		_, now := g.get("/api/v1/accounts/" + row[0])
		isUnchanged := strings.Contains(now, `"margin":"`+row[1]+`"`)
		wasInTransfer := row[0] == "BIG-P" || row[0] == "LATE"
		if isUnchanged == wasInTransfer {
			t.Errorf("it opened with %v, and is %s", row, now)
		}
	}
	for path, want := range map[string]string{
		"accounts/LATE":        `"collateral":"5.00"`,
		"commands/new-account": `"status":"applied","operator":"officer-1"`,
		"alerts":               `"acknowledged_by":"officer-1","comment":"seen"`,
		"moves":                `"status":"accepted","date":"2019-03-11"`,
		"payments":             `"due":"2019-03-11"`,
	} {
		if _, body := g.get("/api/v1/" + path); !strings.Contains(body, want) {
			t.Errorf("%s: got %s, want %s", path, body, want)
		}
	}
}
