package httpapi

import (
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/riskgate/riskgate/internal/operator"
)

const (
	requestsPerSecond, requestBurst = 200, 400
	// A request beyond the rate waits for its turn if that is near, so one client in a loop is slowed and never
	// refused.
	maxRateWait = 250 * time.Millisecond
)

// quotas is the rate of each operator's requests. There are no more operators than there have been credentials.
type quotas struct {
	mu    sync.Mutex
	rates map[operator.Name]*rate.Limiter
}

func newQuotas() *quotas {
	return &quotas{rates: map[operator.Name]*rate.Limiter{}}
}

// pace returns false if a request must be refused.
func (q *quotas) pace(who operator.Name) bool {
	q.mu.Lock()
	if q.rates[who] == nil {
		q.rates[who] = rate.NewLimiter(requestsPerSecond, requestBurst)
	}
	limiter := q.rates[who]
	q.mu.Unlock()
	// Under a deadline, a stall of the machine would pass for too many requests.
	turn := limiter.Reserve()
	if turn.Delay() > maxRateWait {
		turn.Cancel()
		return false
	}
	time.Sleep(turn.Delay())
	return true
}
