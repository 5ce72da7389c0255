package persistence

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/riskcore"
)

// Journal returns a view of the replica that follows it: whatever is appended is dropped, until Lead.
// Recover gives its core, and CatchUp keeps that up to date. One view must be closed before the next is taken.
func (r *Replica) Journal() *Journal {
	j := newJournal(r.base.log)
	j.store, j.replica, j.durable = r.base.store, r, entryNumber(r.Position().Entry)
	j.following.Store(true)
	j.startCommitter()
	return j
}

// Following reports whether the journal only shows what another node has written.
func (j *Journal) Following() bool { return j.following.Load() }

// CheckLeads refuses a change while the journal would drop its record. A request that a leader let in can
// reach the node after it has become a follower. Once this returns nil, it always will.
func (j *Journal) CheckLeads() error {
	if j.Following() {
		return errors.New("this node is a follower, and only the leader takes commands")
	}
	return nil
}

// CatchUp applies to a following journal's core the entries that have come since the last call, or since Recover. It reports
// whether any had a note. Where the leader took a snapshot, one is written meanwhile. Calls must not overlap.
func (j *Journal) CatchUp(core *riskcore.Core, turn riskcore.Turn) (noted bool, err error) {
	j.reading.RLock()
	defer j.reading.RUnlock()
	if err := j.Err(); err != nil || j.replica.Position().Entry == uint64(j.replayed) {
		return false, err
	}
	count := 0
	err = j.scan(j.replayed+1, func(r record) error {
		j.replayed, noted = r.entry, noted || r.kind == noteRecord
		if count += 1 + len(r.body.rest)/(2*amendmentBytesPerRecord); r.kind == markRecord {
			count = 0
			j.followSnapshot(r.entry, core, turn)
		}
		change, err := r.change()
		if change == nil || err != nil {
			return err
		}
		return errors.Join(core.Follow(change, turn), j.Err())
	})
	if err != nil && j.Err() == nil {
		j.failure.set(j.damaged(err, "Replace the node"))
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.sinceSnapshot, j.durable, j.wanted = j.sinceSnapshot+count, j.replayed, j.replayed
	return noted, err
}

// followSnapshot passes over a mark if the last one is still being written.
func (j *Journal) followSnapshot(mark entryNumber, core *riskcore.Core, turn riskcore.Turn) {
	if !j.snapshotting.TryLock() {
		return
	}
	var m marked
	turn(func() {
		m = marked{core.Capture(), core.Gauges(), mark, 0}
		j.mu.Lock()
		defer j.mu.Unlock()
		m.covered = j.sinceSnapshot
	})
	j.background.Go(func() {
		defer j.snapshotting.Unlock()
		if err := j.keepSnapshot(m, turn); err != nil && j.Err() == nil {
			j.log.Error().Err(err).Msg("cannot write a snapshot")
		}
	})
}

// Lead makes a following journal take appends, from where its core has got to. Each entry goes to commit, which must
// return once the Replica has applied it. After the first error the journal is stopped, and its core must be thrown away.
func (j *Journal) Lead(commit func(entry []byte) error) error {
	chain, _, err := j.entry(j.replayed)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.commit, j.chain, j.durable, j.wanted = commit, chain, j.replayed, j.replayed
	j.open.reset(j.replayed + 1)
	j.following.Store(false)
	return nil
}

// Resign stops a journal at once. What was appended and not yet committed is dropped, and every Sync returns the cause.
func (j *Journal) Resign(cause error) { j.stopped.stop(cause) }

// Audit is the hash of a node's whole state where a snapshot was marked: the log up to there, the market,
// every position and answer, and each limit's size and use.
type Audit = Position

const keptAudits = 8

// Audits returns those of the latest snapshots that this process has written, the oldest first.
func (r *Replica) Audits() []Audit {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.audits
}

func (r *Replica) addAudit(mark entryNumber, snapshot hash, gauges []riskcore.Gauge) {
	digest := sha256.New()
	digest.Write(snapshot[:])
	for _, g := range gauges {
		u := g.Usage()
		fmt.Fprintln(digest, u.Size, u.Used)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	kept := r.audits[max(0, len(r.audits)-keptAudits+1):]
	r.audits = slices.Concat(kept, []Audit{{uint64(mark), digest.Sum(nil)}})
}
