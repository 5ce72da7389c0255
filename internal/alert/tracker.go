package alert

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/persistence"
)

const (
	// A cause that returns after more than quietPeriod gets a new alert, unless there are already maxLive live alerts.
	quietPeriod = 5 * time.Minute
	maxLive     = 2000
)

// Tracker raises, clears and acknowledges alerts, and stores them in the journal. It is safe for concurrent use.
//
// An alert is live until it has both cleared and been acknowledged, and a cause has at most one live alert. If the
// cause soon returns, that alert counts the repeat, so a member that hovers at a threshold cannot bury other alerts.
//
// On a follower the tracker changes only by Reload, since the leader raises and clears the alerts.
type Tracker struct {
	journal *persistence.Journal
	clock   func() time.Time
	log     zerolog.Logger
	all     collection.Collection[Alert] // by number
	byCause collection.Collection[Alert] // the stored copy of live

	mu      failstop.Mutex   // guards the fields below
	live    map[string]Alert // by the key of the cause
	last    Number           // of the newest alert
	changes uint64           // grows with each change to any alert
}

// Open loads the live alerts from a journal.
func Open(journal *persistence.Journal, clock func() time.Time, log zerolog.Logger) (*Tracker, error) {
	t := &Tracker{
		journal: journal, clock: clock, log: log, live: map[string]Alert{},
		all: collection.New[Alert](journal, "alert"), byCause: collection.New[Alert](journal, "live-alert"),
	}
	return t, t.Reload()
}

// Reload reads the live alerts again. A follower calls it after the leader has written some.
func (t *Tracker) Reload() error {
	live := map[string]Alert{}
	var last Number
	err := errors.Join(
		t.all.Each("", func(_ string, a Alert) bool {
			last = a.Number
			return false // The newest comes first.
		}),
		t.byCause.Each("", func(key string, a Alert) bool {
			live[key] = a
			return true
		}))
	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil && (last != t.last || !reflect.DeepEqual(live, t.live)) {
		t.live = live
		t.last = last
		t.changes++
	}
	return err
}

// Reconcile records that these causes hold, and clears every other alert of the given kinds.
func (t *Tracker) Reconcile(causes []Cause, kinds ...Kind) {
	t.mu.Lock()
	defer t.mu.Unlock()
	holds := map[string]bool{}
	for _, c := range causes {
		holds[c.Key] = true
		t.raise(c)
	}
	for key, a := range t.live {
		if !holds[key] && slices.Contains(kinds, a.Kind) {
			t.clear(key)
		}
	}
}

// Raise records that some causes hold. A cause whose alert has not cleared is ignored.
func (t *Tracker) Raise(causes ...Cause) { t.Reconcile(causes) }

// raise gives a cause a new alert, or counts a repeat in its live one. The caller holds the lock.
func (t *Tracker) raise(c Cause) {
	earlier, isRepeat := t.live[c.Key]
	alreadyHolds := isRepeat && earlier.Cleared.IsZero()
	if t.journal.Following() || c.Alert == nil || alreadyHolds {
		return
	}
	a := *c.Alert
	a.Latest = t.clock().UTC()
	if isRepeat && a.Latest.Sub(earlier.Cleared) > quietPeriod && len(t.live) < maxLive {
		// The earlier alert stays open, under a key that no cause has.
		t.store(fmt.Sprint("earlier ", earlier.Number), earlier)
		isRepeat = false
	}
	if isRepeat {
		a.Number = earlier.Number
		a.Raised = earlier.Raised
		a.Times = earlier.Times + 1
	} else {
		t.last++
		a.Number = t.last
		a.Raised = a.Latest
		a.Times = 1
		t.log.Warn().Uint64("alert", uint64(a.Number)).Str("kind", string(a.Kind)).Msg(a.Text)
	}
	t.store(c.Key, a)
}

// Clear records that the cause with this key no longer holds.
func (t *Tracker) Clear(key string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.clear(key)
}

// clear is Clear for a caller that holds the lock.
func (t *Tracker) clear(key string) {
	if a, isLive := t.live[key]; isLive && a.Cleared.IsZero() && !t.journal.Following() {
		a.Cleared = t.clock().UTC()
		t.store(key, a)
	}
}

// store appends an alert's new state to the journal, and drops it from the live alerts if it has ended.
func (t *Tracker) store(key string, a Alert) {
	t.changes++
	t.live[key] = a
	byCause := t.byCause.Record(key, a)
	if !a.Cleared.IsZero() && !a.Acknowledged.IsZero() {
		delete(t.live, key)
		byCause = t.byCause.Tombstone(key)
	}
	t.journal.Metadata().Append(byCause, t.all.Record(collection.Number(a.Number), a))
}

// Acknowledge closes an alert in an operator's name, unless someone already has. It returns the alert once that is
// durable.
func (t *Tracker) Acknowledge(n Number, who operator.Name, comment string) (Alert, error) {
	if err := t.journal.CheckLeads(); err != nil {
		return Alert{}, err
	}
	t.mu.Lock()
	for key, a := range t.live {
		if a.Number == n && a.Acknowledged.IsZero() {
			a.Acknowledged = t.clock().UTC()
			a.AcknowledgedBy = who
			a.Comment = comment
			t.store(key, a)
		}
	}
	t.mu.Unlock()
	return t.get(n)
}

// get reads an alert from the journal. The read waits until the alert is durable.
func (t *Tracker) get(n Number) (Alert, error) {
	a, err := t.all.Get(collection.Number(n))
	if a == nil {
		return Alert{}, cmp.Or(err, refusal.NotFound.Errorf("there is no alert %d", n))
	}
	return *a, nil
}

// Unacknowledged returns the open alerts, the newest first, and a number that changes whenever any alert does.
// The alerts may not be durable yet.
func (t *Tracker) Unacknowledged() (open []Alert, changes uint64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, a := range t.live {
		if a.Acknowledged.IsZero() {
			open = append(open, a)
		}
	}
	slices.SortFunc(open, func(a, b Alert) int { return cmp.Compare(b.Number, a.Number) })
	return open, t.changes
}

// Page returns up to limit alerts from a cursor onward, the newest first, and the cursor of the next page. It leaves
// out the alerts for which keep returns false. keep is given a copy of each alert, and may change it.
func (t *Tracker) Page(
	onlyOpen bool, cursor collection.Cursor, limit int, keep func(*Alert) bool,
) (page []Alert, next collection.Cursor, err error) {
	if !onlyOpen {
		return t.all.Page(cursor, limit, keep)
	}
	open, _ := t.Unacknowledged()
	for _, a := range open {
		isOnEarlierPage := cursor != "" && collection.Number(a.Number) >= string(cursor)
		if isOnEarlierPage || !keep(&a) {
			continue
		}
		if len(page) == limit {
			next = collection.Cursor(collection.Number(page[limit-1].Number))
			break
		}
		page = append(page, a)
	}
	return page, next, t.journal.Sync()
}

func (t *Tracker) lastNumber() Number {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.last
}
