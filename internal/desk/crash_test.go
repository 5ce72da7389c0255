package desk_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// stateOf returns, as lines of text, everything that the close of 2019-03-08 changes.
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
	var cutting bool  // whether each write is preceded by simulated crashes
	var answered bool // whether the close has returned to the officer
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
	// Add enough accounts that the close's entry spans many blocks of the log, and can be torn.
	for i := range 2000 {
		c.Market.Accounts = append(c.Market.Accounts, market.Account{
			ID: market.AccountID(fmt.Sprint("X", i)), Member: "M0", Kind: market.ClientAccount,
		})
	}
	// The injector fails no operation. It only copies the disk as a crash would leave it.
	recordCrashes := errorfs.InjectorFunc(func(op errorfs.Op) error {
		mu.Lock()
		defer mu.Unlock()
		for _, keptPct := range []int{0, 60, 95, 100} {
			if cutting && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
				clone := disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: keptPct, RNG: random})
				crashes = append(crashes, crash{clone, answered})
			}
		}
		return nil
	})
	d := openDesk(t, errorfs.Wrap(disk, recordCrashes), c.Market)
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

	found := map[bool]int{} // counts the crashes by whether they left the day open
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
