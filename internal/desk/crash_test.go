package desk_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/sequencer"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var officer = operator.Identity{Name: "officer", Role: operator.Officer}

// openDesk starts on a disk as a gateway would. seed is for an empty one.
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

// stateOf writes out all that a close changes.
func stateOf(t *testing.T, d *desk.Desk) (state []string) {
	t.Helper()
	must(t, d.Sequencer.Read(func(view riskcore.View) {
		m := view.Market()
		state = append(state, fmt.Sprint(m.Settings.BusinessDate, m.Payments, view.Limits(), view.Tape().Len()))
		for _, a := range m.Accounts {
			state = append(state, fmt.Sprint(view.Account(a.ID)))
		}
	}))
	for _, r := range dayend.Reports {
		if rows, err := d.Report("2019-03-08", r); err == nil {
			for row, err := range rows {
				must(t, err)
				state = append(state, fmt.Sprint(r, row))
			}
		}
	}
	closes, _, err := d.Closes("", 10)
	must(t, err)
	return append(state, fmt.Sprint(closes, d.PendingCount()))
}

// The power is cut before every operation on the disk, from the close's first to its snapshot's last, and
// each time several ways: with all, some or none of what had been written but not synced.
func TestACrashLeavesTheDayWhollyOpenOrWhollyClosed(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	disk := vfs.NewCrashableMem()
	c := casetest.Load(t, "mixed-day")
	var mu sync.Mutex
	var cutting, answered bool
	type crash struct {
		disk     *vfs.MemFS
		answered bool
	}
	var crashes []crash
	random := rand.New(rand.NewPCG(1, 0))
	set := func(flag *bool, to bool) {
		mu.Lock()
		defer mu.Unlock()
		*flag = to
	}
	// Enough accounts that the close's entry spans many blocks of the log, and can be torn.
	for i := range 2000 {
		c.Market.Accounts = append(c.Market.Accounts, market.Account{
			ID: market.AccountID(fmt.Sprint("X", i)), Member: "M0", Kind: market.ClientAccount,
		})
	}
	d := openDesk(t, errorfs.Wrap(disk, errorfs.InjectorFunc(func(op errorfs.Op) error {
		mu.Lock()
		defer mu.Unlock()
		for _, kept := range []int{0, 60, 95, 100} {
			if cutting && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
				crashes = append(crashes, crash{
					disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: kept, RNG: random}), answered,
				})
			}
		}
		return nil
	})), c.Market)
	for _, r := range c.Reports {
		d.Sequencer.Decide(r)
	}
	_, err := d.Submit(officer, desk.Request{ID: "waits", Reason: "a wire", Edits: []market.Edit{
		{
			Action: market.Deposit, Table: market.TableAccounts,
			Row: map[string]string{"account": "X1", "collateral": "1"},
		},
	}})
	must(t, err)
	open := stateOf(t, d)

	set(&cutting, true)
	_, err = d.Close(officer, "", "")
	must(t, err)
	set(&answered, true)
	must(t, d.Sequencer.Snapshot())
	set(&cutting, false)
	closed := stateOf(t, d)
	must(t, d.Journal.Close())

	found := map[bool]int{}
	for i, crash := range crashes {
		d := openDesk(t, crash.disk, nil)
		state := stateOf(t, d)
		isOpen := slices.Equal(state, open)
		found[isOpen]++
		if isOpen && crash.answered || !isOpen && !slices.Equal(state, closed) {
			t.Fatalf("crash %d, answered %t: the day is not as it should be:\n%.2000v", i, crash.answered, state)
		}
		// The officer, who got no answer, asks again.
		_, err := d.Close(officer, "2019-03-08", "")
		must(t, err)
		if !slices.Equal(stateOf(t, d), closed) {
			t.Fatalf("crash %d: closing again gives another day", i)
		}
		must(t, d.Journal.Close())
	}
	t.Log(found)
	if found[true] == 0 || found[false] == 0 {
		t.Errorf("of the crashes, %d left the day open and %d closed", found[true], found[false])
	}
}
