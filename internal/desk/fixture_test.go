package desk_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/persistence"
)

// Most tests of this package open a desk on one of the worked cases in the repository's testdata/cases. In the case
// "mixed-day", the business date is Friday 2019-03-08, and M0 is a member.

var (
	officer       = operator.Identity{Name: "officer", Role: operator.Officer}
	administrator = operator.Identity{Name: "administrator", Role: operator.Administrator}
)

var must = testkit.Must

// openDesk opens a desk on a disk, as a gateway would, with a clock that stands still on 2019-03-08. If the disk is
// empty, seed is the opening market.
func openDesk(t *testing.T, disk vfs.FS, seed *market.Market) *desk.Desk {
	t.Helper()
	journal, err := persistence.OpenOn(disk, "data", zerolog.Nop())
	must(t, err)
	clock := func() time.Time { return time.Unix(1552060800, 0) }
	s, err := sequencer.Open(sequencer.Config{
		Journal: journal, Clock: clock, Seed: func() (*market.Market, error) { return seed, nil },
	})
	must(t, err)
	d, err := desk.Open(desk.Config{Sequencer: s, Journal: journal, Clock: clock, OnChange: func() {}})
	must(t, err)
	return d
}

// closeDay closes the current business day as the officer.
func closeDay(t *testing.T, d *desk.Desk) {
	t.Helper()
	_, err := d.Close(officer, "", "")
	must(t, err)
}

// newAccounts returns a command that adds count accounts. It needs approval, and has at least five effects for each
// account.
func newAccounts(id desk.ID, count int) desk.Request {
	request := desk.Request{ID: id, Reason: "new clients"}
	for i := range count {
		row := map[string]string{
			"account": fmt.Sprint(id, i), "member": "M0", "kind": "client", "collateral": "1", "otc": "yes",
		}
		request.Edits = append(request.Edits, market.Edit{Action: market.Add, Table: market.TableAccounts, Row: row})
	}
	return request
}
