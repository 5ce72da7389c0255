package gateway_test

import (
	"os"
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
	want := persistence.Summary{Entries: 55, Decisions: 38, Accepted: 17, Snapshots: 1, Hash: "a44c25c308cb41210abbe75e0a755ec93bff68eb50a251aa5fbc16adf72316e1"}
	if summary != want {
		t.Errorf("got %v, want %v", summary, want)
	}

	// Its password, its sequence numbers, its messages and its answers, from before the snapshot and after.
	guarded, err := gateway.Start(gateway.Config{DataDir: dir, FIXAddress: "127.0.0.1:0"})
	must(t, err)
	v := venuetest.LogOn(t, guarded.FIXAddress(), "BVC", 37, "553=BVC|554=3M4NE2Z4Y3U2EETMJTH7SBCS2N|")
	v.Say("2", "7=2|16=2|")
	v.Expect("35=AR|34=2|43=Y|571=exactly-on-lri|818=1|")
	for i, ack := range map[int]string{9: "818=5|", 14: "818=6|", 20: "58=LMC: clearing member RICH|"} {
		v.QueueReport(&c.Reports[i])
		must(t, v.Flush())
		v.Expect(ack)
	}
	must(t, v.Close())
	must(t, guarded.Shutdown())

	start(t, gateway.Config{DataDir: dir}, nil).expectFigures(c, "-after")
}
