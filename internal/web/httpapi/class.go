package httpapi

import (
	"context"
	"net/http"
	"time"

	"github.com/riskgate/riskgate/internal/fast/tuning"
	"github.com/riskgate/riskgate/internal/web/api"
)

// maxClassWait is how long a request waits for its turn.
const maxClassWait = 10 * time.Second

// requestClass is a kind of request, of which only so many run at once. A class never waits for the places of another,
// so costly requests leave the processors to the trades, and cannot keep a halt out.
type requestClass string

const (
	// unmetered is for a route that costs next to nothing, or that streams and bounds its own cost.
	unmetered requestClass = ""

	lookups      requestClass = "lookups"
	searches     requestClass = "searches and lists"
	calculations requestClass = "price shocks, previews and files"
	smallChanges requestClass = "commands"
	largeChanges requestClass = "large commands and files"
	// A review is a small request, but it reads and returns its command, which may be large.
	reviews requestClass = "reviews of commands"
)

var classSizes = map[requestClass]int{
	lookups:      16,
	searches:     1,
	calculations: 1,
	smallChanges: 32, // twice the price updates that the desk lets wait
	largeChanges: 1,
	reviews:      1,
}

// classes has a token for each request that is running.
type classes map[requestClass]chan struct{}

func newClasses() classes {
	all := classes{}
	for class, size := range classSizes {
		all[class] = make(chan struct{}, size)
	}
	return all
}

// enter lets the requests of a class run in their order of arrival. A class that runs one at a time is costly, and
// its request also waits for the garbage of earlier ones to be collected.
func (c classes) enter(ctx context.Context, class requestClass) (leave func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, maxClassWait)
	defer cancel()
	running := c[class]
	select {
	case running <- struct{}{}: // a free place is taken even if the client has hung up
	default:
		select {
		case running <- struct{}{}:
		case <-ctx.Done():
			return nil, api.Refuse(http.StatusTooManyRequests, "the gateway is busy with other %s; try again", class)
		}
	}
	if cap(running) == 1 {
		tuning.AwaitCollector()
	}
	return func() { <-running }, nil
}
