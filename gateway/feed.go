package gateway

import (
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	feedInterval = 50 * time.Millisecond
	// maxFeedEvents bounds the events that wait. Beyond it they are counted and dropped; the journal has them all.
	maxFeedEvents = 1 << 15
)

// Event is a venue's report, with the decision on it and the limits on which it raised an alert.
type Event struct {
	Report riskcore.Report
	riskcore.Outcome
}

// feed passes decisions to the log and to Config.OnEvent. They are queued, and delivered on a timer, so that a trade
// wakes no goroutine and waits for no listener.
type feed struct {
	journal *persistence.Journal
	log     zerolog.Logger
	onEvent func(Event)
	// wantsAll is false if neither the log nor OnEvent needs the trades that are accepted with no alert.
	wantsAll bool

	mu      sync.Mutex
	waiting []Event
	dropped int

	spare []Event // the buffer of the last delivery, kept for reuse; only deliver touches it
}

func newFeed(journal *persistence.Journal, config *Config) *feed {
	return &feed{
		journal: journal, log: config.Log, onEvent: config.OnEvent,
		wantsAll: config.OnEvent != nil || config.Log.Debug().Enabled(),
	}
}

// publish queues an event. It runs on the trade's path.
func (f *feed) publish(e Event) {
	if !f.wantsAll && e.Accepted() && len(e.Alerts) == 0 {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.waiting) < maxFeedEvents {
		f.waiting = append(f.waiting, e)
	} else {
		f.dropped++
	}
}

// deliver passes on the queued events, once they are durable. Calls must not overlap.
func (f *feed) deliver() {
	f.mu.Lock()
	events, dropped := f.waiting, f.dropped
	f.waiting, f.dropped = f.spare, 0
	f.mu.Unlock()

	if len(events) > 0 && f.journal.Sync() == nil {
		for i := range events {
			logEvent(f.log, &events[i])
			if f.onEvent != nil {
				f.onEvent(events[i])
			}
		}
	}
	if dropped > 0 {
		f.log.Warn().Int("count", dropped).Msg("decisions came too fast to be logged; they are in the journal")
	}
	f.spare = events[:0]
}

func logEvent(log zerolog.Logger, e *Event) {
	about := func(line *zerolog.Event) *zerolog.Event {
		return line.Str("venue", string(e.Report.Venue)).Str("id", string(e.Report.ID)).
			Str("symbol", string(e.Report.Symbol))
	}
	if e.Accepted() {
		about(log.Debug()).Uint64("registration", uint64(e.Registration)).Bool("repeat", e.Repeat).Msg("accepted")
	} else {
		about(log.Info()).Str("reason", string(e.Reason)).Stringer("detail", e.Detail).Bool("repeat", e.Repeat).
			Msg("rejected")
	}
	for _, gauge := range e.Alerts {
		u := gauge.Usage()
		line := about(log.Warn()).Str("member", string(u.Member)).Str("limit", string(u.Limit)).
			Str("underlying", string(u.Underlying)).
			Str("size", u.Size.StringFixed(2)).Str("used", u.Used.StringFixed(2))
		if excess := u.Excess(); excess.IsPositive() {
			line.Str("call", excess.StringFixed(2)).Msg("limit exceeded; collateral is due")
		} else {
			line.Msg("limit above its warning level")
		}
	}
}
