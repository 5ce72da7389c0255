package httpapi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"
	"weak"

	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

const (
	maxStreams = 64
	// streamTimeout is how long a reader may leave one event unread before it is cut off.
	streamTimeout  = 5 * time.Second
	statusInterval = 500 * time.Millisecond
	// streamedDecisions is the most decisions that one event carries.
	streamedDecisions = 50
	// scannedDecisions is how far back the tape is searched for a member's own decisions.
	scannedDecisions = 10_000
)

// streamEvents sends the monitor's status snapshots as server-sent events. Nothing is queued: when a slow reader is
// ready for more, it gets the difference from the last snapshot that it was sent.
func streamEvents(c *call, _ *noInput, w http.ResponseWriter, _ *http.Request) error {
	release, err := c.server.streams.acquire(c.ctx, 1, 0)
	if err != nil {
		w.Header().Set("Connection", "close")
		return err
	}
	defer release()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for a proxy in front
	control := http.NewResponseController(w)

	var last *monitor.StatusSnapshot
	var statusSent time.Time
	for {
		next := c.Monitor.Latest()
		c.pinned = next.Market
		_ = control.SetWriteDeadline(time.Now().Add(streamTimeout))
		if last == nil || next.Revision != last.Revision || time.Since(statusSent) >= statusInterval {
			if c.revoked() {
				return nil
			}
			_, _ = w.Write(appendEvent(nil, "status", c.visibleStatus(next)))
			statusSent = time.Now()
		}
		_, _ = w.Write(c.updates.between(last, next, c.scope()))
		if control.Flush() != nil { // It also reports a write that failed.
			return nil
		}
		last = next

		select {
		case <-next.Outdated:
		case <-c.Monitor.Journal.Failed():
			return nil
		case <-c.server.stopping:
			return nil
		case <-c.ctx.Done():
			return nil
		}
	}
}

// updateEvents returns the events about limits and decisions that bring a reader from one snapshot to the next. If last
// is nil the reader is new, and gets all its limits and no decisions.
func updateEvents(last, next *monitor.StatusSnapshot, own *scope.Scope) (events []byte) {
	// A change of the market may bring other limits into a member's scope.
	sendAll := last == nil || own != nil && next.Market != last.Market
	changed := []api.Limit{}
	for i, l := range next.Limits {
		if own.HasMember(l.Member) && (sendAll || i >= len(last.Limits) || !l.Equal(last.Limits[i])) {
			changed = append(changed, present.Limit(l))
		}
	}
	if len(changed) > 0 || last == nil {
		events = appendEvent(events, "limits", api.Limits{Limits: changed})
	}
	if last == nil {
		return events
	}

	newest := next.Tape.Len()
	oldest := newest - min(newest, scannedDecisions)
	if next.Date() == last.Date() {
		oldest = max(oldest, last.Tape.Len())
	}
	if page := searchTape(next.Tape, own, oldest, newest, streamedDecisions, nil); len(page.Decisions) > 0 {
		events = appendEvent(events, "decisions", page)
	}
	return events
}

// updateCache holds the latest updateEvents of the whole market, which are the same for every officer who keeps up.
type updateCache struct {
	mu       sync.Mutex
	from, to weak.Pointer[monitor.StatusSnapshot] // weak, because a snapshot keeps its day's tape in memory
	events   []byte
}

// between returns updateEvents(last, next, own), from the cache if other readers may need the same events.
func (u *updateCache) between(last, next *monitor.StatusSnapshot, own *scope.Scope) []byte {
	if own != nil || last == nil {
		return updateEvents(last, next, own)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.from.Value() != last || u.to.Value() != next {
		u.from, u.to = weak.Make(last), weak.Make(next)
		u.events = updateEvents(last, next, nil)
	}
	return u.events
}

// appendEvent appends one server-sent event. Encoded JSON has no line break, so no text can end the event early.
func appendEvent(events []byte, name string, value any) []byte {
	text, _ := json.Marshal(value)
	return fmt.Appendf(events, "event: %s\ndata: %s\n\n", name, text)
}
