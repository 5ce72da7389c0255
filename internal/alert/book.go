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

// Book is the register of alerts, which it stores in the journal. It is safe for concurrent use.
//
// An alert is live until it has both cleared and been acknowledged, and a cause has at most one live alert. If the
// cause soon returns, that alert counts the repeat, so a member that hovers at a threshold cannot bury other alerts.
//
// On a follower the book changes only by Reload, since the leader raises and clears the alerts.
type Book struct {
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
func Open(journal *persistence.Journal, clock func() time.Time, log zerolog.Logger) (*Book, error) {
	b := &Book{
		journal: journal, clock: clock, log: log, live: map[string]Alert{},
		all: collection.New[Alert](journal, "alert"), byCause: collection.New[Alert](journal, "live-alert"),
	}
	return b, b.Reload()
}

// Reload reads the live alerts again. A follower calls it after the leader has written some.
func (b *Book) Reload() error {
	live := map[string]Alert{}
	var last Number
	err := errors.Join(
		b.all.Each("", func(_ string, a Alert) bool {
			last = a.Number
			return false // The newest comes first.
		}),
		b.byCause.Each("", func(key string, a Alert) bool {
			live[key] = a
			return true
		}))
	b.mu.Lock()
	defer b.mu.Unlock()
	if err == nil && (last != b.last || !reflect.DeepEqual(live, b.live)) {
		b.live = live
		b.last = last
		b.changes++
	}
	return err
}

// Reconcile records that these causes hold, and clears every other alert of the given kinds.
func (b *Book) Reconcile(causes []Cause, kinds ...Kind) {
	b.mu.Lock()
	defer b.mu.Unlock()
	holds := map[string]bool{}
	for _, c := range causes {
		holds[c.Key] = true
		b.raise(c)
	}
	for key, a := range b.live {
		if !holds[key] && slices.Contains(kinds, a.Kind) {
			b.clear(key)
		}
	}
}

// Raise records that some causes hold. A cause whose alert has not cleared is ignored.
func (b *Book) Raise(causes ...Cause) { b.Reconcile(causes) }

// raise gives a cause a new alert, or counts a repeat in its live one. The caller holds the lock.
func (b *Book) raise(c Cause) {
	earlier, isRepeat := b.live[c.Key]
	alreadyHolds := isRepeat && earlier.Cleared.IsZero()
	if b.journal.Following() || c.Alert == nil || alreadyHolds {
		return
	}
	a := *c.Alert
	a.Latest = b.clock().UTC()
	if isRepeat && a.Latest.Sub(earlier.Cleared) > quietPeriod && len(b.live) < maxLive {
		// The earlier alert stays open, under a key that no cause has.
		b.store(fmt.Sprint("earlier ", earlier.Number), earlier)
		isRepeat = false
	}
	if isRepeat {
		a.Number = earlier.Number
		a.Raised = earlier.Raised
		a.Times = earlier.Times + 1
	} else {
		b.last++
		a.Number = b.last
		a.Raised = a.Latest
		a.Times = 1
		b.log.Warn().Uint64("alert", uint64(a.Number)).Str("kind", string(a.Kind)).Msg(a.Text)
	}
	b.store(c.Key, a)
}

// Clear records that the cause with this key no longer holds.
func (b *Book) Clear(key string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.clear(key)
}

// clear is Clear for a caller that holds the lock.
func (b *Book) clear(key string) {
	if a, isLive := b.live[key]; isLive && a.Cleared.IsZero() && !b.journal.Following() {
		a.Cleared = b.clock().UTC()
		b.store(key, a)
	}
}

// store appends an alert's new state to the journal, and drops it from the live alerts if it has ended.
func (b *Book) store(key string, a Alert) {
	b.changes++
	b.live[key] = a
	byCause := b.byCause.Record(key, a)
	if !a.Cleared.IsZero() && !a.Acknowledged.IsZero() {
		delete(b.live, key)
		byCause = b.byCause.Tombstone(key)
	}
	b.journal.Metadata().Append(byCause, b.all.Record(collection.Number(a.Number), a))
}

// Acknowledge closes an alert in an operator's name, unless someone already has. It returns the alert once that is
// durable.
func (b *Book) Acknowledge(n Number, who operator.Name, comment string) (Alert, error) {
	if err := b.journal.CheckLeads(); err != nil {
		return Alert{}, err
	}
	b.mu.Lock()
	for key, a := range b.live {
		if a.Number == n && a.Acknowledged.IsZero() {
			a.Acknowledged = b.clock().UTC()
			a.AcknowledgedBy = who
			a.Comment = comment
			b.store(key, a)
		}
	}
	b.mu.Unlock()
	return b.get(n)
}

// get reads an alert from the journal. The read waits until the alert is durable.
func (b *Book) get(n Number) (Alert, error) {
	a, err := b.all.Get(collection.Number(n))
	if a == nil {
		return Alert{}, cmp.Or(err, refusal.NotFound.Errorf("there is no alert %d", n))
	}
	return *a, nil
}

// Unacknowledged returns the open alerts, the newest first, and a number that changes whenever any alert does.
// The alerts may not be durable yet.
func (b *Book) Unacknowledged() (open []Alert, changes uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, a := range b.live {
		if a.Acknowledged.IsZero() {
			open = append(open, a)
		}
	}
	slices.SortFunc(open, func(a, b Alert) int { return cmp.Compare(b.Number, a.Number) })
	return open, b.changes
}

// Page returns up to limit alerts from a cursor onward, the newest first, and the cursor of the next page. It leaves
// out the alerts for which keep returns false. keep is given a copy of each alert, and may change it.
func (b *Book) Page(
	onlyOpen bool, cursor collection.Cursor, limit int, keep func(*Alert) bool,
) (page []Alert, next collection.Cursor, err error) {
	if !onlyOpen {
		return b.all.Page(cursor, limit, keep)
	}
	open, _ := b.Unacknowledged()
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
	return page, next, b.journal.Sync()
}

func (b *Book) lastNumber() Number {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.last
}
