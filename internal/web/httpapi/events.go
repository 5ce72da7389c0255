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
	"github.com/riskgate/riskgate/internal/web/redact"
)

const (
	maxStreams = 64
	// streamTimeout is how long a reader may leave one event unread before it is cut off.
	streamTimeout  = 5 * time.Second
	statusInterval = 500 * time.Millisecond
	// A stream carries the newest decisions of each frame, and looks no further back for a member's.
	streamedDecisions, scannedDecisions = 50, 10_000
)

// events follows the monitor's frames. Nothing is queued for it: a slow reader gets the
// difference from the last frame that it had, whenever it is ready for more.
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
		f := c.Monitor.Latest()
		_ = control.SetWriteDeadline(time.Now().Add(streamTimeout))
		if !s.send(f) || control.Flush() != nil {
			return
		}
		select {
		case <-f.Outdated:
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
func (s *subscriber) send(f *monitor.StatusSnapshot) bool {
	own, first := s.scope(f.Market), s.last == nil
	if first || f.Status.Revision != s.last.Status.Revision || time.Since(s.statusAt) >= statusInterval {
		if s.revoked() {
			return false
		}
		_, _ = s.w.Write(appendEvent(nil, "status", s.statusOf(f, own)))
		s.statusAt = time.Now()
	}

	if own != nil || first {
		_, _ = s.w.Write(news(s.last, f, own))
	} else {
		_, _ = s.w.Write(s.news.between(s.last, f))
	}
	s.last = f
	return true
}

// news returns the events that take a reader from one frame, or from none, to another.
func news(last, f *monitor.StatusSnapshot, own *scope.Scope) (events []byte) {
	if last == nil {
		return appendEvent(events, "limits", api.Limits{Limits: append([]api.Limit{}, redact.Limits(own, f.Limits)...)})
	}
	var changed []api.Limit
	for i, l := range f.Limits {
		// A limit that has only changed places, or has just come within the scope, is sent too.
		if own.HasMember(l.Member) &&
			(i >= len(last.Limits) || l != last.Limits[i] || own != nil && f.Market != last.Market) {
			changed = append(changed, l)
		}
	}
	if len(changed) > 0 {
		events = appendEvent(events, "limits", api.Limits{Limits: changed})
	}

	newest := f.Tape.Len()
	oldest := newest - min(newest, scannedDecisions)
	if f.Date() == last.Date() {
		oldest = max(oldest, last.Tape.Len())
	}
	if page := search(f.Tape, own, oldest, newest, streamedDecisions, nil); len(page.Decisions) > 0 {
		events = appendEvent(events, "decisions", page)
	}
	return events
}

// sharedNews is the latest news of the whole market, which is the same for every officer who keeps up.
type sharedNews struct {
	mu       sync.Mutex
	from, to weak.Pointer[monitor.StatusSnapshot] // a frame holds its day's tape
	events   []byte
}

func (n *sharedNews) between(last, f *monitor.StatusSnapshot) []byte {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.from.Value() != last || n.to.Value() != f {
		n.from, n.to, n.events = weak.Make(last), weak.Make(f), news(last, f, nil)
	}
	return n.events
}

// appendEvent needs no escaping: JSON has no line break, so no text can end the event early.
func appendEvent(events []byte, name string, value any) []byte {
	text, _ := json.Marshal(value)
	return fmt.Appendf(events, "event: %s\ndata: %s\n\n", name, text)
}
