package fix

import (
	"sync"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/internal/market"
)

// inbox is the incoming half of a session: the number that the venue's next message must have, and the reports
// that have been counted and not yet answered. It is safe for concurrent use.
//
// The number in the journal never passes an unanswered report. After a crash the venue is therefore asked for
// that report again, however many later messages had been counted.
type inbox struct {
	venue   market.VenueID
	journal Journal
	// progress holds a token if a report has been taken or answered since the token was last taken.
	progress chan struct{}

	mu         sync.Mutex
	arrived    sync.Cond
	expected   int
	journalled int // the last value of expected that the journal was given
	received   int // how many reports have been put
	answered   int // how many of them have been answered
	waiting    reportBatch
	taken      reportBatch
	closed     bool
}

// queuedReport is a TradeCaptureReport that has its place in the sequence.
type queuedReport struct {
	sequence int
	version  fixwire.Version
	body     []byte
	route    []byte // the header fields that its answer echoes
}

// reportBatch keeps the bytes of its reports in one buffer, which is used again.
type reportBatch struct {
	reports []queuedReport
	bytes   []byte
}

func newInbox(venue market.VenueID, journal Journal) *inbox {
	in := &inbox{venue: venue, journal: journal, progress: make(chan struct{}, 1)}
	in.arrived.L = &in.mu
	return in
}

// restore sets the expected number to one that the journal already has.
func (in *inbox) restore(expected int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.expected = expected
	in.journalled = expected
}

// next returns the number that the venue's next message must have.
func (in *inbox) next() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.expected
}

// advance sets the number that the venue's next message must have.
func (in *inbox) advance(expected int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.expected = expected
	if in.answered == in.received {
		in.journalExpected(expected)
	}
}

func (in *inbox) journalExpected(expected int) {
	if expected != in.journalled {
		in.journal.AppendExpected(in.venue, expected)
		in.journalled = expected
	}
}

// put queues a copy of the report that is next in the sequence. The caller then advances past it.
func (in *inbox) put(e *envelope) {
	in.mu.Lock()
	defer in.mu.Unlock()
	b := &in.waiting
	start := len(b.bytes)
	b.bytes = e.appendReturnRoute(append(b.bytes, e.body...))
	end := start + len(e.body)
	b.reports = append(b.reports, queuedReport{e.sequence, e.version, b.bytes[start:end], b.bytes[end:]})
	in.received++
	in.arrived.Signal()
}

// take waits for reports, and returns none only after close. They are valid until the next call.
func (in *inbox) take() []queuedReport {
	in.mu.Lock()
	defer in.mu.Unlock()
	for len(in.waiting.reports) == 0 && !in.closed {
		in.arrived.Wait()
	}
	spare := reportBatch{in.taken.reports[:0], in.taken.bytes[:0]}
	in.taken = in.waiting
	in.waiting = spare
	in.signalProgress()
	return in.taken.reports
}

// markAnswered journals a report as received. Its answer must be in the journal already.
func (in *inbox) markAnswered(r *queuedReport) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.answered++
	if in.answered == in.received {
		in.journalExpected(max(in.expected, r.sequence+1))
	} else {
		in.journalExpected(r.sequence + 1)
	}
	in.signalProgress()
}

func (in *inbox) signalProgress() {
	select {
	case in.progress <- struct{}{}:
	default:
	}
}

// hasRoom reports whether the reports that wait to be taken are within their bound.
func (in *inbox) hasRoom() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.waiting.bytes) < maxInboxBytes
}

// isEmpty reports whether every report has been answered.
func (in *inbox) isEmpty() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.answered == in.received
}

// answeredCount returns how many reports have been answered since the gateway started.
func (in *inbox) answeredCount() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.answered
}

// close lets take return once no report is waiting.
func (in *inbox) close() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.closed = true
	in.arrived.Signal()
}
