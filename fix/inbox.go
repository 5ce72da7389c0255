package fix

import (
	"sync"

	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// inbox is the incoming half of a session. It has the sequence number that the venue's next message must have, and the
// reports that have been received but not yet answered. It is safe for concurrent use.
//
// The expected number in the journal never passes an unanswered report. After a crash the venue is therefore asked for
// that report again, however many later messages had been received.
type inbox struct {
	venue   riskcore.VenueID
	journal Journal
	// progress is signalled whenever reports are taken or answered. The connection's reader waits on it.
	progress chan struct{}

	mu         sync.Mutex
	arrived    sync.Cond
	expected   int
	journalled int         // the last value of expected that the journal was given
	received   int         // how many reports have been put
	answered   int         // how many of them have been answered
	waiting    reportBatch // what the next take will return
	taken      reportBatch // what the last take returned
	closed     bool
}

// queuedReport is a TradeCaptureReport that came in sequence and waits for its answer.
type queuedReport struct {
	sequence int
	version  fixwire.Version
	body     []byte
	route    []byte // the header fields that its answer echoes
}

// reportBatch is a list of reports whose bytes share one reusable buffer.
type reportBatch struct {
	reports []queuedReport
	bytes   []byte
}

func newInbox(venue riskcore.VenueID, journal Journal) *inbox {
	in := &inbox{venue: venue, journal: journal, progress: make(chan struct{}, 1)}
	in.arrived.L = &in.mu
	return in
}

// restore sets the expected sequence number without writing it to the journal.
func (in *inbox) restore(expected int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.expected = expected
	in.journalled = expected
}

// expectedSequence returns the number that the venue's next message must have.
func (in *inbox) expectedSequence() int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.expected
}

// advance sets the expected sequence number. It journals the number too, unless a report is still unanswered.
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
	batch := &in.waiting
	start := len(batch.bytes)
	batch.bytes = e.appendReturnRoute(append(batch.bytes, e.body...))
	end := start + len(e.body)
	batch.reports = append(batch.reports, queuedReport{
		sequence: e.sequence, version: e.version, body: batch.bytes[start:end], route: batch.bytes[end:],
	})
	in.received++
	in.arrived.Signal()
}

// take waits for reports and returns all that are waiting. They are valid until the next call. After close, it returns
// none once the inbox is empty.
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

// hasRoom reports whether the reports that wait to be taken are below maxInboxBytes.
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
