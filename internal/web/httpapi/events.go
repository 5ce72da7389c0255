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
	// A stream carries the newest decisions of each status snapshot, and looks no further back for a member's.
	streamedDecisions, scannedDecisions = 50, 10_000
)

// events streams the monitor's status snapshots. Nothing is queued: when a slow reader is ready for more, it gets the
// difference from the last snapshot that it had.
func (c *call) events(w http.ResponseWriter, _ *http.Request) {
	leave, err := c.server.streams.take(c.ctx, c.Name, 1, 0)
	if err != nil {
		refuse(w, http.StatusTooManyRequests, err.Error())
		return
	}
	defer leave()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for a proxy in front
	s := subscriber{call: c, w: w}
	for control := http.NewResponseController(w); ; {
		next := c.Monitor.Latest()
		_ = control.SetWriteDeadline(time.Now().Add(streamTimeout))
		if !s.send(next) || control.Flush() != nil {
			return
		}
		select {
		case <-next.Outdated:
		case <-c.Monitor.Journal.Failed():
			return
		case <-c.server.stopping:
			return
		case <-c.ctx.Done():
			return
		}
	}
}

// subscriber is what one stream has been sent.
type subscriber struct {
	*call
	w        http.ResponseWriter
	last     *monitor.StatusSnapshot
	statusAt time.Time
}

// send returns false if the stream must end. It leaves a failed write for the flush to find.
func (s *subscriber) send(next *monitor.StatusSnapshot) bool {
	own, first := s.scope(next.Market), s.last == nil
	if first || next.Revision != s.last.Revision || time.Since(s.statusAt) >= statusInterval {
		if s.revoked() {
			return false
		}
		_, _ = s.w.Write(appendEvent(nil, "status", s.statusOf(next, own)))
		s.statusAt = time.Now()
	}

	if own != nil || first {
		_, _ = s.w.Write(news(s.last, next, own))
	} else {
		_, _ = s.w.Write(s.news.between(s.last, next))
	}
	s.last = next
	return true
}

// news returns the events that take a reader from one snapshot, or from none, to the next.
func news(last, next *monitor.StatusSnapshot, own *scope.Scope) (events []byte) {
	changed := []api.Limit{}
	for i, l := range next.Limits {
		// A limit that has only changed places, or may have just come within the scope, is sent too.
		if own.HasMember(l.Member) && (last == nil || i >= len(last.Limits) || !l.Equal(last.Limits[i]) ||
			own != nil && next.Market != last.Market) {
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
	if page := search(next.Tape, own, oldest, newest, streamedDecisions, nil); len(page.Decisions) > 0 {
		events = appendEvent(events, "decisions", page)
	}
	return events
}

// sharedNews is the latest news of the whole market, which is the same for every officer who keeps up.
type sharedNews struct {
	mu       sync.Mutex
	from, to weak.Pointer[monitor.StatusSnapshot] // weak, because a snapshot keeps its day's tape in memory
	events   []byte
}

func (n *sharedNews) between(last, next *monitor.StatusSnapshot) []byte {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.from.Value() != last || n.to.Value() != next {
		n.from, n.to, n.events = weak.Make(last), weak.Make(next), news(last, next, nil)
	}
	return n.events
}

// appendEvent needs no escaping: JSON has no line break, so no text can end the event early.
func appendEvent(events []byte, name string, value any) []byte {
	text, _ := json.Marshal(value)
	return fmt.Appendf(events, "event: %s\ndata: %s\n\n", name, text)
}
