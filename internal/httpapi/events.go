package httpapi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/riskgate/riskgate/internal/api"
	"github.com/riskgate/riskgate/internal/monitor"
)

const (
	maxStreams, maxStreamsEach = 64, 32
	// streamTimeout is how long a reader may leave one event unread before it is cut off.
	streamTimeout  = 5 * time.Second
	statusInterval = 500 * time.Millisecond
	// A stream carries the newest decisions of each frame, and looks no further back for a member's.
	streamedDecisions, scannedDecisions = 50, 10_000
)

// events follows the monitor's frames. Nothing is queued for it: a slow reader gets the
// difference from the last frame that it had, whenever it is ready for more.
func (c *call) events(w http.ResponseWriter, _ *http.Request) {
	leave, err := c.server.quotas.openStream(c.Name)
	if err != nil {
		refuse(w, http.StatusTooManyRequests, err.Error())
		return
	}
	defer leave()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for a proxy in front
	s := subscriber{call: c, w: w, limits: map[api.LimitKey]api.Limit{}}
	for control := http.NewResponseController(w); ; {
		f := c.Monitor.Frame()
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
	last     *monitor.Frame
	limits   map[api.LimitKey]api.Limit
	statusAt time.Time
}

// send returns false if the stream must end.
func (s *subscriber) send(f *monitor.Frame) bool {
	own, first := s.scope(f.Market), s.last == nil
	if first || f.Status.Revision != s.last.Status.Revision || time.Since(s.statusAt) >= statusInterval {
		if s.revoked() {
			return false
		}
		s.event("status", s.statusOf(f, own))
		s.statusAt = time.Now()
	}

	changed := []api.Limit{}
	for _, l := range own.Limits(f.Limits) {
		if s.limits[l.LimitKey] != l {
			s.limits[l.LimitKey], changed = l, append(changed, l)
		}
	}
	if first || len(changed) > 0 {
		s.event("limits", api.Limits{Limits: changed})
	}

	if !first {
		newest := f.Tape.Len()
		oldest := newest - min(newest, scannedDecisions)
		if f.Date() == s.last.Date() {
			oldest = max(oldest, s.last.Tape.Len())
		}
		if page := search(f.Tape, own, oldest, newest, streamedDecisions, nil); len(page.Decisions) > 0 {
			s.event("decisions", page)
		}
	}
	s.last = f
	return true
}

// event leaves a failure for the flush to find. JSON has no line break, so no text can end the event early.
func (s *subscriber) event(name string, value any) {
	text, _ := json.Marshal(value)
	_, _ = fmt.Fprintf(s.w, "event: %s\ndata: %s\n\n", name, text)
}
