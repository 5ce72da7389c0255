package persistence

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/riskcore"
)

// Audit is the hash of a node's whole state where a snapshot was marked: the log up to there, the market,
// every position and answer, and each limit's size and use.
type Audit = Position

const keptAudits = 8

// Audits returns those of the latest snapshots that this process has written, the oldest first.
func (r *Replica) Audits() []Audit { return *r.audits.Load() }

// addAudit is called by one snapshot at a time.
func (r *Replica) addAudit(mark entryNumber, snapshot hash, gauges []riskcore.Gauge) {
	digest := sha256.New()
	digest.Write(snapshot[:])
	for _, g := range gauges {
		u := g.Usage()
		fmt.Fprintln(digest, u.Size, u.Used)
	}
	audits := r.Audits()
	kept := audits[max(0, len(audits)-keptAudits+1):]
	r.audits.Store(new(slices.Concat(kept, []Audit{{uint64(mark), digest.Sum(nil)}})))
}
