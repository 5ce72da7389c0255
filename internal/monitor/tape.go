package monitor

import (
	"time"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// tapeReader follows the tape, which is the core's list of today's decisions. Counting the decisions from there keeps
// that work out of the trade's path.
type tapeReader struct {
	seen       riskcore.Serial              // the last decision read
	lastReport map[market.VenueID]time.Time // when each venue's latest report was received
}

// skip goes to the end of a tape without counting its decisions, which an earlier run made. It reads back only as far
// as the last report of each venue.
func (t *tapeReader) skip(tape riskcore.Tape, venues int) {
	*t = tapeReader{seen: tape.Len(), lastReport: map[market.VenueID]time.Time{}}
	for n := tape.Len(); n > 0 && len(t.lastReport) < venues; n-- {
		if r := tape.At(n).Report; r.Venue != "" && t.lastReport[r.Venue].IsZero() {
			t.lastReport[r.Venue] = r.Received
		}
	}
}

// catchUp counts each decision that has not been read yet.
func (t *tapeReader) catchUp(tape riskcore.Tape, metrics *metrics) {
	for t.seen < tape.Len() {
		t.seen++
		rec := tape.At(t.seen)
		t.lastReport[rec.Report.Venue] = rec.Report.Received
		metrics.countDecision(rec.Report.Venue, rec.Decision)
	}
}
