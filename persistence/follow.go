package persistence

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/riskcore"
)

// Journal returns a view of the replica that follows it: whatever is appended is dropped, until Lead.
// Recover gives its core, and CatchUp keeps that up to date. One view must be closed before the next is taken.
func (r *Replica) Journal() *Journal {
	j := newJournal(r.store, r.log, entryNumber(r.Position().Entry))
	j.replica = r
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

// CatchUp applies to a following journal's core the entries that have come since the last call, or since Recover.
// It reports whether any had a note. Where the leader last took a snapshot, one is written meanwhile. However many
// price updates there are, the accounts are valued once for those before that mark and once for those after it.
// Calls must not overlap.
func (j *Journal) CatchUp(core *riskcore.Core, withLock riskcore.LockFunc) (noted bool, err error) {
	j.reading.RLock()
	defer j.reading.RUnlock()
	end := entryNumber(j.replica.Position().Entry)
	// An entry can be read a moment before the replica's position has it, so the core may be ahead of end.
	if err := j.Err(); err != nil || end <= j.replayed {
		return false, err
	}
	c := catchUp{
		journal: j, core: core, withLock: withLock, follower: riskcore.NewFollower(core, withLock), end: end,
		reached: j.replayed,
	}
	err = j.scan(j.replayed+1, c.follow)
	if err == nil {
		err = c.follower.Flush()
	}
	if err != nil {
		if j.Err() == nil {
			j.db.Failure.Set(j.dir.Damaged(err, "Replace the node"))
		}
		return c.noted, err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.sinceSnapshot += c.uncounted
	j.replayed, j.durable, j.wanted = c.reached, c.reached, c.reached
	return c.noted, nil
}

// catchUp is the state of one call of CatchUp.
type catchUp struct {
	journal  *Journal
	core     *riskcore.Core
	withLock riskcore.LockFunc
	follower *riskcore.Follower

	end       entryNumber // the replica's last entry when the call began; a few more may be read
	lastMark  entryNumber // the last entry up to end that has a mark; 0 until a mark has been met
	reached   entryNumber // the entry being read
	noted     bool
	uncounted int // the records that are yet to be added to the journal's sinceSnapshot
}

func (c *catchUp) follow(r record) error {
	c.reached = r.entry
	c.noted = c.noted || r.kind == noteRecord
	c.uncounted += 1 + len(r.body.Rest)/(2*amendmentBytesPerRecord)
	if r.kind == markRecord {
		return c.followSnapshot(r.entry)
	}
	change, err := r.change()
	if change == nil || err != nil {
		return err
	}
	return errors.Join(c.follower.Follow(change), c.journal.Err())
}

// followSnapshot begins the snapshot of a mark, unless a later mark is already in the journal or the last snapshot
// is still being written.
func (c *catchUp) followSnapshot(mark entryNumber) (err error) {
	j := c.journal
	if c.lastMark == 0 {
		if c.lastMark, err = j.lastMarkBetween(mark, c.end); err != nil {
			return err
		}
	}
	if mark < c.lastMark || !j.snapshotting.TryLock() {
		return nil
	}
	if err := c.follower.Flush(); err != nil {
		j.snapshotting.Unlock()
		return err
	}
	m := marked{mark: mark}
	c.withLock(func() { m.capture, m.gauges = c.core.Capture(), c.core.Gauges() })
	j.mu.Lock()
	j.sinceSnapshot += c.uncounted
	m.covered = j.sinceSnapshot
	j.mu.Unlock()
	c.uncounted = 0
	j.background.Go(func() {
		defer j.snapshotting.Unlock()
		if err := j.keepSnapshot(m, c.withLock); err != nil && j.Err() == nil {
			j.log.Error().Err(err).Msg("cannot write a snapshot")
		}
	})
	return nil
}

// lastMarkBetween returns the last entry up to end that has a snapshot's mark, given an earlier one that has.
// It reads from the end backwards, and so only the entries that follow the one it returns.
func (s *store) lastMarkBetween(known, end entryNumber) (entryNumber, error) {
	for number := end; number > known; number-- {
		_, records, err := s.entry(number)
		if err != nil {
			return 0, err
		}
		isMarked := false
		err = eachRecord(records, func(kind recordKind, _ *decoder) error {
			isMarked = isMarked || kind == markRecord
			return nil
		})
		if isMarked || err != nil {
			return number, atEntry(number, err)
		}
	}
	return known, nil
}

// Lead makes a following journal take appends, from where its core has got to. Each entry goes to commit, which must
// return once the Replica has applied it. After the first error the journal is stopped, and its core must be thrown
// away.
func (j *Journal) Lead(commit func(entry []byte) error) error {
	chain, _, err := j.entry(j.replayed)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.commit, j.chain, j.durable, j.wanted = commit, chain, j.replayed, j.replayed
	j.open.reset(j.replayed + 1)
	if j.replayed > 0 { // An empty journal must begin with its market.
		j.open.addFormat()
	}
	j.following.Store(false)
	return nil
}

// Resign stops a journal at once. What was appended and not yet committed is dropped, and every Sync returns the cause.
func (j *Journal) Resign(cause error) { j.stopped.Stop(cause) }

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
