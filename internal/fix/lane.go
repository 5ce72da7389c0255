package fix

import (
	"sync"
	"time"
)

// lane is how a plain report gets past the engine, which would only count it, at the price of a
// second socket, two more goroutines and kilobytes of garbage.
//
// While the lane is open the session belongs to a link's reading goroutine, and at other times to the
// engine's. The engine opens it when it has finished a report in sequence and has nothing else
// to do. It closes before the engine is given anything, before the engine sends anything, and when its time is up.
type lane struct {
	mu     sync.Mutex
	holder *link // nil while it is closed
	until  time.Time
}

// lanesPerHeartbeat makes the engine see a report often enough to know that the venue is alive.
// It sends a TestRequest once a heartbeat is a fifth of an interval late.
const lanesPerHeartbeat = 10

// close returns once no report is in the lane.
func (n *lane) close() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.holder = nil
}

// offer opens the lane, unless the link has more for the engine.
func (n *lane) offer(l *link) {
	n.mu.Lock()
	if l.consumed.Load() == l.forwarded.Load() {
		n.holder, n.until = l, time.Now().Add(l.heartbeat/lanesPerHeartbeat)
	}
	n.mu.Unlock()
	l.nudge()
}

// takeLane answers the filtered report in l.body, or returns false and leaves it to the engine.
func (l *link) takeLane(sequence int) bool {
	s := l.session
	n := &s.store.lane
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.holder != l || sequence != s.store.expected || time.Now().After(n.until) || s.answer(l.body) != nil {
		return false
	}
	s.store.expected++
	l.highest = max(l.highest, sequence)
	l.forwarded.Add(1)
	l.consumed.Add(1)
	return true
}

// awaitLane lets the engine finish with a report, since it would never have nothing to do while a venue keeps sending.
func (l *link) awaitLane() {
	select {
	case <-l.nudged: // by an earlier message
	default:
	}
	if l.flush() != nil {
		return
	}
	select {
	case <-l.nudged:
	case <-l.engineDone:
	case <-time.After(lanePatience):
	}
}

// nudge ends awaitLane if the engine has taken up all that it was given.
func (l *link) nudge() {
	if l.consumed.Load() == l.forwarded.Load() {
		select {
		case l.nudged <- struct{}{}:
		default:
		}
	}
}
