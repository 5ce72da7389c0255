package httpapi

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/operator"
)

// budget bounds the total of a resource that clients hold for as long as they take to send or to read. One operator may
// hold only half of it, so a slow or greedy one leaves room for the others.
type budget struct {
	total int
	unit  string // what is counted, for a refusal

	mu       sync.Mutex
	used     int
	held     map[operator.Name]int
	released chan struct{} // closed and replaced at each release, to wake those who wait
}

func newBudget(total int, unit string) *budget {
	return &budget{total: total, unit: unit, held: map[operator.Name]int{}, released: make(chan struct{})}
}

// acquire reserves an amount for the request's user, and waits for room for no longer than timeout. An amount above
// half of the budget counts as half.
func (b *budget) acquire(ctx context.Context, amount int, timeout time.Duration) (release func(), err error) {
	who := userOf(ctx).Name
	amount = min(amount, b.total/2)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for {
		acquired, released := b.tryAcquire(who, amount)
		if acquired {
			return func() { b.release(who, amount) }, nil
		}
		select {
		case <-released:
		case <-ctx.Done():
			return nil, refuse(http.StatusTooManyRequests,
				"there may be %d %s at once, and %d of one operator; try again", b.total, b.unit, b.total/2)
		}
	}
}

// tryAcquire reserves an amount if there is room. If not, it returns a channel that is closed at the next release.
func (b *budget) tryAcquire(who operator.Name, amount int) (acquired bool, released <-chan struct{}) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.used+amount > b.total || b.held[who]+amount > b.total/2 {
		return false, b.released
	}
	b.used += amount
	b.held[who] += amount
	return true, nil
}

func (b *budget) release(who operator.Name, amount int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.used -= amount
	b.held[who] -= amount
	if b.held[who] == 0 {
		delete(b.held, who)
	}
	close(b.released)
	b.released = make(chan struct{})
}
