package httpapi

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/api"
)

// budget bounds something that a client holds for as long as it takes to send or to read. One operator may hold only
// half of it, so a slow or greedy one leaves room for the others.
type budget struct {
	total int
	unit  string // what is counted, for a refusal

	mu       sync.Mutex
	used     int
	held     map[operator.Name]int
	released chan struct{} // closed and replaced at each release
}

func newBudget(total int, unit string) *budget {
	return &budget{total: total, unit: unit, held: map[operator.Name]int{}, released: make(chan struct{})}
}

// take reserves an amount, and waits for room no longer than timeout. An amount above an operator's half takes that
// half.
func (b *budget) take(
	ctx context.Context, who operator.Name, amount int, timeout time.Duration,
) (release func(), err error) {
	amount = min(amount, b.total/2)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for {
		taken, released := b.tryTake(who, amount)
		if taken {
			return func() { b.release(who, amount) }, nil
		}
		select {
		case <-released:
		case <-ctx.Done():
			return nil, api.Refuse(http.StatusTooManyRequests,
				"there may be %d %s at once, and %d of one operator; try again", b.total, b.unit, b.total/2)
		}
	}
}

func (b *budget) tryTake(who operator.Name, amount int) (taken bool, released <-chan struct{}) {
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
