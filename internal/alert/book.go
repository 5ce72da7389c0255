// Package alert keeps the alerts: what caused each, whether that lasts, and who has acknowledged it.
package alert

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/support/failstop"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
)

// Cause is a state of affairs that deserves an alert.
type Cause struct {
	// Key is the same for as long as the cause is. Keys are stored.
	Key string
	// Alert has the kind, the text and the figures. If it is nil, the cause keeps its alert from clearing but raises
	// none.
	Alert *api.Alert
}

const (
	// A cause that comes back after quietSpell is news, and gets a new alert, unless maxLive are waiting for an
	// officer.
	quietSpell = 5 * time.Minute
	maxLive    = 2000
)

// Book is every alert, in the journal. It is safe for concurrent use.
//
// A cause has at most one alert that is open or uncleared. If it comes back soon, while that is still open,
// the alert counts it, so a member that hovers at a threshold cannot bury the others.
type Book struct {
	journal *persistence.Journal
	clock   func() time.Time
	log     zerolog.Logger
	all     collection.Collection[api.Alert] // by number
	byCause collection.Collection[api.Alert] // what live holds

	mu      failstop.Mutex
	live    map[string]*api.Alert // by cause: those that are open or uncleared
	last    api.AlertNumber
	changes uint64
}

// Open takes up the alerts in a journal.
func Open(journal *persistence.Journal, clock func() time.Time, log zerolog.Logger) (*Book, error) {
	b := &Book{
		journal: journal, clock: clock, log: log, live: map[string]*api.Alert{},
		all: collection.New[api.Alert](journal, "alert"), byCause: collection.New[api.Alert](journal, "live-alert"),
	}
	return b, b.Reload()
}

// Reload reads the alerts again, for a journal that another node writes.
func (b *Book) Reload() error {
	live, last := map[string]*api.Alert{}, api.AlertNumber(0)
	err := errors.Join(
		b.all.Each("", func(_ string, a api.Alert) bool {
			last = a.Number
			return false
		}),
		b.byCause.Each("", func(key string, a api.Alert) bool {
			live[key] = &a
			return true
		}))
	b.mu.Lock()
	defer b.mu.Unlock()
	if err == nil && (last != b.last || !reflect.DeepEqual(live, b.live)) {
		b.live, b.last, b.changes = live, last, b.changes+1
	}
	return err
}

// Raise records that a cause holds, unless that is known.
func (b *Book) Raise(c Cause) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.raise(c)
}

func (b *Book) raise(c Cause) {
	open := b.live[c.Key]
	if b.journal.Following() || c.Alert == nil || open != nil && open.Cleared.IsZero() {
		return
	}
	a := *c.Alert
	a.Latest = b.clock().UTC()
	if open != nil && a.Latest.Sub(open.Cleared) > quietSpell && len(b.live) < maxLive {
		b.store(fmt.Sprint("earlier ", open.Number), *open) // it stays open, under a key that no cause has
		open = nil
	}
	if open != nil {
		a.Number, a.Raised, a.Times = open.Number, open.Raised, open.Times+1
	} else {
		b.last++
		a.Number, a.Raised, a.Times = b.last, a.Latest, 1
		b.log.Warn().Uint64("alert", uint64(a.Number)).Str("kind", string(a.Kind)).Msg(a.Text)
	}
	b.store(c.Key, a)
}

// Clear records that a cause does not hold.
func (b *Book) Clear(key string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.clear(key)
}

func (b *Book) clear(key string) {
	if a := b.live[key]; a != nil && a.Cleared.IsZero() && !b.journal.Following() {
		cleared := *a
		cleared.Cleared = b.clock().UTC()
		b.store(key, cleared)
	}
}

// Reconcile records that, for some kinds of alert, these causes hold and no others.
func (b *Book) Reconcile(causes []Cause, kinds ...api.AlertKind) {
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

func (b *Book) store(key string, a api.Alert) {
	b.changes++
	live := b.byCause.Note(key, a)
	if b.live[key] = &a; !a.Cleared.IsZero() && !a.Acknowledged.IsZero() {
		delete(b.live, key)
		live = b.byCause.Removal(key)
	}
	b.journal.AppendNotes(live, b.all.Note(collection.Number(a.Number), a))
}

// Acknowledge closes an alert in an operator's name, unless someone has. It returns once that is durable.
func (b *Book) Acknowledge(n api.AlertNumber, who operator.Name, comment string) (api.Alert, error) {
	if err := b.journal.CheckLeads(); err != nil {
		return api.Alert{}, err
	}
	b.mu.Lock()
	for key, a := range b.live {
		if a.Number == n && a.Acknowledged.IsZero() {
			closed := *a
			closed.Acknowledged, closed.AcknowledgedBy, closed.Comment = b.clock().UTC(), who, comment
			b.store(key, closed)
		}
	}
	b.mu.Unlock()
	return b.get(n)
}

func (b *Book) get(n api.AlertNumber) (api.Alert, error) {
	a, err := b.all.Get(collection.Number(n))
	if a == nil {
		return api.Alert{}, cmp.Or(err, api.Refuse(http.StatusNotFound, "there is no alert %d", n))
	}
	return *a, err
}

// Unacknowledged returns the open alerts, the newest first, and a number that changes whenever any alert does.
// They may not be durable yet.
func (b *Book) Unacknowledged() (open []api.Alert, changes uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, a := range b.live {
		if a.Acknowledged.IsZero() {
			open = append(open, *a)
		}
	}
	slices.SortFunc(open, func(a, b api.Alert) int { return cmp.Compare(b.Number, a.Number) })
	return open, b.changes
}

// Page returns alerts that keep lets through, and may change.
func (b *Book) Page(
	onlyOpen bool, cursor api.Cursor, limit int, keep func(*api.Alert) bool,
) (page api.Alerts, err error) {
	if !onlyOpen {
		page.Alerts, page.Next, err = b.all.Page(cursor, limit, keep)
		return page, err
	}
	open, _ := b.Unacknowledged()
	page.Alerts = []api.Alert{}
	for _, a := range open {
		if cursor != "" && collection.Number(a.Number) >= string(cursor) || !keep(&a) {
			continue
		} else if len(page.Alerts) == limit {
			page.Next = api.Cursor(collection.Number(page.Alerts[limit-1].Number))
			break
		}
		page.Alerts = append(page.Alerts, a)
	}
	return page, b.journal.Sync()
}

func (b *Book) lastNumber() api.AlertNumber {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.last
}
