package httpapi

import (
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/riskgate/riskgate/internal/operator"
)

const (
	requestsPerSecond = 200
	requestBurst      = 400
	// A request over the rate waits for up to maxRateWait, so one client in a loop is slowed down and never refused.
	maxRateWait = 250 * time.Millisecond
)

// rateLimits limits the rate of each operator's requests. It grows by one entry for each credential that is used.
type rateLimits struct {
	limiters sync.Map // from operator.Name to *rate.Limiter
}

// wait delays a request until it is within its operator's rate, or refuses it if that would take too long.
func (l *rateLimits) wait(who operator.Name) error {
	limiter, _ := l.limiters.LoadOrStore(who, rate.NewLimiter(requestsPerSecond, requestBurst))
	// Limiter.Wait with a deadline would take a stall of the machine for too many requests.
	reservation := limiter.(*rate.Limiter).Reserve()
	if reservation.Delay() > maxRateWait {
		reservation.Cancel()
		return refuse(http.StatusTooManyRequests, "an operator may make %d requests a second", requestsPerSecond)
	}
	time.Sleep(reservation.Delay())
	return nil
}
