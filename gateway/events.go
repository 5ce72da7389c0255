package gateway

import (
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/riskcore"
)

const (
	// eventInterval is how often the queued events are delivered.
	eventInterval = 50 * time.Millisecond
	// maxQueuedEvents bounds the queue. Further events are counted and dropped; the journal has them all.
	maxQueuedEvents = 1 << 15
)

// Event is a venue's report, with the decision on it and the limits on which it raised an alert.
type Event struct {
	Report riskcore.Report
	riskcore.Outcome
}

// eventQueue holds decisions on their way to the log and to Config.OnEvent. They are delivered on a timer, so that a
// trade wakes no goroutine and waits for no listener.
type eventQueue struct {
	// wantsAll is false if neither the log nor OnEvent needs the trades that are accepted with no alert.
	wantsAll bool

	mu      sync.Mutex
	waiting []Event
	dropped int

	spare []Event // the buffer of the last delivery, kept for reuse; only deliverEvents touches it
}

// add queues an event. It runs on the trade's path.
func (q *eventQueue) add(e Event) {
	if !q.wantsAll && e.Accepted() && len(e.Alerts) == 0 {
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) < maxQueuedEvents {
		q.waiting = append(q.waiting, e)
	} else {
		q.dropped++
	}
}

// deliverEvents logs the queued events and passes them to Config.OnEvent, once they are durable. Calls must not
// overlap.
func (t *term) deliverEvents() {
	q := &t.events
	q.mu.Lock()
	events := q.waiting
	dropped := q.dropped
	q.waiting = q.spare
	q.dropped = 0
	q.mu.Unlock()

	if len(events) > 0 && t.journal.Sync() == nil {
		for _, e := range events {
			logEvent(t.log, &e)
			if t.config.OnEvent != nil {
				t.config.OnEvent(e)
			}
		}
	}
	if dropped > 0 {
		t.log.Warn().Int("count", dropped).Msg("decisions came too fast to be logged; they are in the journal")
	}
	q.spare = events[:0]
}

// logEvent writes a line for a decision, and a line for each limit on which it raised an alert.
func logEvent(log zerolog.Logger, e *Event) {
	withTrade := func(line *zerolog.Event) *zerolog.Event {
		return line.Str("venue", string(e.Report.Venue)).Str("id", string(e.Report.ID)).
			Str("symbol", string(e.Report.Symbol))
	}
	if e.Accepted() {
		withTrade(log.Debug()).Uint64("registration", uint64(e.Registration)).Bool("repeat", e.Repeat).Msg("accepted")
	} else {
		withTrade(log.Info()).Str("reason", string(e.Reason)).Stringer("detail", e.Detail).Bool("repeat", e.Repeat).
			Msg("rejected")
	}
	for _, gauge := range e.Alerts {
		u := gauge.Usage()
		line := withTrade(log.Warn()).Str("member", string(u.Member)).Str("limit", string(u.Limit)).
			Str("underlying", string(u.Underlying)).
			Str("size", u.Size.StringFixed(2)).Str("used", u.Used.StringFixed(2))
		if excess := u.Excess(); excess.IsPositive() {
			line.Str("call", excess.StringFixed(2)).Msg("limit exceeded; collateral is due")
		} else {
			line.Msg("limit above its warning level")
		}
	}
}
