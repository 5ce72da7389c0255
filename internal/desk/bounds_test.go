package desk_test

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/desk"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests check that large or concurrent commands use bounded memory, and neither block nor corrupt the desk. The
// helpers are in fixture_test.go.

// A close declines the commands that still wait for approval. A large one then keeps its count of effects, but only the
// first 20 of them.
func TestACloseDoesNotHoldEveryEffectOfTheCommandsThatLapse(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	for _, request := range []desk.Request{newAccounts("large", 20_000), newAccounts("small", 10)} {
		_, err := d.Submit(administrator, request)
		must(t, err)
	}
	closeDay(t, d)
	for id, want := range map[desk.ID]string{"large": "declined 20 100000", "small": "declined 50 50"} {
		c, err := d.Command(id)
		must(t, err)
		if got := fmt.Sprint(c.Status, " ", len(c.Effects), c.EffectCount); got != want {
			t.Errorf("%s: got %s, want %s", id, got, want)
		}
	}
	must(t, d.Journal.Close())
}

func TestCommandsArePreviewedOneAtATime(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	var running atomic.Int32
	d.Clock = func() time.Time { // A preview reads the clock while it holds its copy of the tables.
		defer running.Add(-1)
		if running.Add(1) > 1 {
			t.Error("two previews run at once")
		}
		for range 100 {
			runtime.Gosched()
		}
		return time.Time{}
	}
	var previews sync.WaitGroup
	for range 16 {
		previews.Go(func() {
			if _, err := d.Preview(administrator, newAccounts("new", 1)); err != nil {
				t.Error(err)
			}
		})
	}
	previews.Wait()
	must(t, d.Journal.Close())
}

func TestARetryDoesNotWaitForTheDesksLock(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	first := newAccounts("first", 1)
	_, err := d.Submit(administrator, first)
	must(t, err)
	_, err = d.Approve(officer, first.ID, "")
	must(t, err)

	d.OnChange = func() { // The desk is locked while this runs.
		answers := make(chan error, 1)
		go func() {
			_, submitErr := d.Submit(administrator, first)
			_, approveErr := d.Approve(officer, first.ID, "")
			answers <- errors.Join(submitErr, approveErr)
		}()
		select {
		case err := <-answers:
			must(t, err)
		case <-time.After(30 * time.Second):
			t.Error("the retries wait for the desk")
		}
	}
	_, err = d.Submit(administrator, newAccounts("second", 1))
	must(t, err)
	must(t, d.Journal.Close())
}

func TestOfManyReviewsAtOnceOnlyOneCounts(t *testing.T) {
	d := openDesk(t, vfs.NewMem(), casetest.Load(t, "mixed-day").Market)
	_, err := d.Submit(administrator, newAccounts("contested", 100))
	must(t, err)
	var declined atomic.Int32
	var reviews sync.WaitGroup
	for i := range 16 {
		reviews.Go(func() {
			who := operator.Identity{Name: operator.Name(fmt.Sprint("officer-", i)), Role: operator.Officer}
			if _, err := d.Decline(who, "contested", ""); err == nil {
				declined.Add(1)
			}
		})
	}
	reviews.Wait()
	if declined.Load() != 1 || d.PendingCount() != 0 {
		t.Errorf("%d officers declined it, and %d commands wait", declined.Load(), d.PendingCount())
	}
	must(t, d.Journal.Close())
}
