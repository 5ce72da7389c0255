package httpapi

import (
	"context"
	"fmt"
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/riskgate/riskgate/internal/web/api"
)

const (
	requestsPerSecond, requestBurst = 200, 400
	// A request beyond the rate waits for its turn if that is near, so one client in a loop is slowed and never refused.
	maxRateWait = 250 * time.Millisecond
	maxLaneWait = 10 * time.Second
)

// quotas is what each operator is using. There are no more operators than there have been credentials.
type quotas struct {
	mu      sync.Mutex
	rates   map[api.OperatorName]*rate.Limiter
	streams map[api.OperatorName]int
	open    int
}

func newQuotas() *quotas {
	return &quotas{rates: map[api.OperatorName]*rate.Limiter{}, streams: map[api.OperatorName]int{}}
}

// pace returns false if a request must be refused.
func (q *quotas) pace(who api.OperatorName) bool {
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

func (q *quotas) openStream(who api.OperatorName) (leave func(), err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.open == maxStreams || q.streams[who] == maxStreamsEach {
		return nil, fmt.Errorf("there may be %d event streams, and %d of one operator", maxStreams, maxStreamsEach)
	}
	q.open++
	q.streams[who]++
	return func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		q.open--
		if q.streams[who]--; q.streams[who] == 0 {
			delete(q.streams, who)
		}
	}, nil
}

// laneName is a kind of request whose cost grows with the market or the day. One of each kind runs at
// a time, so that however many consoles are open, they leave the processors to the trades.
type laneName string

const (
	reading   laneName = "long reads"
	revaluing laneName = "price shocks and previews"
)

type lanes map[laneName]chan struct{}

func newLanes() lanes {
	return lanes{reading: make(chan struct{}, 1), revaluing: make(chan struct{}, 1)}
}

// enter lets a request with no lane straight through.
func (l lanes) enter(ctx context.Context, name laneName) (leave func(), err error) {
	if name == "" {
		return func() {}, nil
	}
	ctx, cancel := context.WithTimeout(ctx, maxLaneWait)
	defer cancel()
	select {
	case l[name] <- struct{}{}:
		return func() { <-l[name] }, nil
	case <-ctx.Done():
		return nil, api.Refuse(http.StatusTooManyRequests, "the gateway is busy with other %s; try again", name)
	}
}
