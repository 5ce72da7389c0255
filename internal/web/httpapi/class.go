package httpapi

import (
	"context"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/riskgate/riskgate/internal/fast/tuning"
)

// maxClassWait is how long a request waits for a slot in its class.
const maxClassWait = 10 * time.Second

// requestClass is a kind of request, which has a fixed number of slots to run in. Classes share no slots, so costly
// requests leave the processors to the trades, and cannot delay a halt. Its value names it in a refusal.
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

var slotCounts = map[requestClass]int64{
	lookups:      16,
	searches:     1,
	calculations: 1,
	smallChanges: 32, // twice the price updates that the desk lets wait
	largeChanges: 1,
	reviews:      1,
}

// classSlots has the semaphore of each class.
type classSlots map[requestClass]*semaphore.Weighted

func newClassSlots() classSlots {
	slots := classSlots{}
	for class, count := range slotCounts {
		slots[class] = semaphore.NewWeighted(count)
	}
	return slots
}

// acquire waits for a slot in a class, in order of arrival. A class with a single slot is costly, so its request also
// waits until the garbage of earlier ones has been collected.
func (s classSlots) acquire(ctx context.Context, class requestClass) (release func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, maxClassWait)
	defer cancel()
	// TryAcquire takes a free slot even if the client has hung up, which Acquire does not.
	if !s[class].TryAcquire(1) && s[class].Acquire(ctx, 1) != nil {
		return nil, refuse(http.StatusTooManyRequests, "the gateway is busy with other %s; try again", class)
	}
	if slotCounts[class] == 1 {
		tuning.AwaitCollector()
	}
	return func() { s[class].Release(1) }, nil
}
