package desk_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

// panics has a function for each kind of work on the core, which makes that work panic. Each is given a report that has
// already been accepted.
var panics = map[string]func(*desk.Desk, riskcore.Report){
	"trade": func(d *desk.Desk, r riskcore.Report) {
		_ = d.Journal.Sync()
		s, _ := sequencer.Open(sequencer.Config{
			Journal: d.Journal, Clock: d.Clock,
			Observe: func(riskcore.View, riskcore.Report, riskcore.Outcome, time.Duration, time.Duration) {
				panic("a bug")
			},
		})
		s.Decide(r)
	},
	"transfer": func(d *desk.Desk, r riskcore.Report) {
		request := riskcore.TransferRequest{
			ID: "transfer", Action: riskcore.Transfer, Venue: r.Venue, Trade: r.ID,
			From: r.Buyer.Account, To: r.Seller.Account,
		}
		_ = d.Sequencer.Transfer(request, func(riskcore.Serial, riskcore.Record) []persistence.MetadataRecord {
			panic("a bug")
		})
	},
	"command": func(d *desk.Desk, _ riskcore.Report) {
		d.OnChange = func() { panic("a bug") }
		_, _ = d.Submit(officer, desk.Request{ID: "halt", Reason: "a test", Edits: []market.Edit{
			{Action: market.Set, Table: market.TableSettings, Row: map[string]string{"name": "halted", "value": "yes"}},
		}})
	},
	"close": func(d *desk.Desk, _ riskcore.Report) {
		d.Clock = func() time.Time { panic("a bug") }
		_, _ = d.Close(officer, "", "")
	},
	"shared-read": func(d *desk.Desk, _ riskcore.Report) {
		_ = d.Sequencer.ReadShared(func(riskcore.SharedView) { panic("a bug") })
	},
}

// A panic may leave the core half changed, so the process must not carry on. The test runs itself as a child process
// for each entry of panics.
func TestAPanicEndsTheProcessEvenIfTheCallerRecovers(t *testing.T) {
	slow.Skip(t)
	const variable = "RISKGATE_TEST_PANIC"
	if name := os.Getenv(variable); name != "" {
		c := casetest.Load(t, "decisions")
		d := openDesk(t, vfs.NewMem(), c.Market)
		d.Sequencer.Decide(c.Reports[0])
		defer func() { fmt.Println("carried on after", recover()) }() // as net/http does
		panics[name](d, c.Reports[0])
		return
	}
	for name := range panics {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+name)
		output, _ := child.CombinedOutput()
		hasCause := strings.Contains(string(output), "panic: a bug") &&
			strings.Contains(string(output), "panic_test.go")
		if child.ProcessState.ExitCode() != 1 || !hasCause || strings.Contains(string(output), "carried on") {
			t.Errorf("%s: %v:\n%s", name, child.ProcessState, output)
		}
	}
}
