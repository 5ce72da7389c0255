package persistence

import (
	"errors"

	"github.com/riskgate/riskgate/riskcore"
)

// Replication is the part of a cluster node's Journal that follows the leader's entries, and takes the lead.
type Replication struct {
	journal *Journal
	replica *Replica
	// replayed is the last entry that the journal's core has been given.
	replayed entryNumber
}

// Replication returns nil unless the journal came from a Replica.
func (j *Journal) Replication() *Replication { return j.replication }

// Journal returns a view of the replica that follows it: whatever is appended is dropped, until Lead.
// Recover gives its core, and CatchUp keeps that up to date. One view must be closed before the next is taken.
func (r *Replica) Journal() *Journal {
	j := newJournal(r.store, r.log, entryNumber(r.Position().Entry))
	j.replication = &Replication{journal: j, replica: r}
	j.following.Store(true)
	j.startCommitter()
	return j
}

// CatchUp applies to a following journal's core the entries that have come since the last call, or since Recover.
// It reports whether any had a note. Where the leader last took a snapshot, one is written meanwhile. However many
// price updates there are, the accounts are valued once for those before that mark and once for those after it.
// Calls must not overlap.
func (r *Replication) CatchUp(core *riskcore.Core, withLock riskcore.LockFunc) (noted bool, err error) {
	j := r.journal
	j.reading.RLock()
	defer j.reading.RUnlock()
	end := entryNumber(r.replica.Position().Entry)
	// An entry can be read a moment before the replica's position has it, so the core may be ahead of end.
	if err := j.Err(); err != nil || end <= r.replayed {
		return false, err
	}
	c := catchUp{
		journal: j, core: core, withLock: withLock, follower: riskcore.NewFollower(core, withLock), end: end,
		reached: r.replayed,
	}
	err = j.scan(r.replayed+1, c.follow)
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
	r.replayed, j.durable, j.wanted = c.reached, c.reached, c.reached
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
	if mark < c.lastMark || !j.snapshots.writing.TryLock() {
		return nil
	}
	if err := c.follower.Flush(); err != nil {
		j.snapshots.writing.Unlock()
		return err
	}
	m := marked{mark: mark}
	c.withLock(func() { m.capture, m.gauges = c.core.Capture(), c.core.Gauges() })
	j.mu.Lock()
	j.sinceSnapshot += c.uncounted
	m.covered = j.sinceSnapshot
	j.mu.Unlock()
	c.uncounted = 0
	j.snapshots.background.Go(func() {
		defer j.snapshots.writing.Unlock()
		if err := j.snapshots.writeMarked(m, c.withLock); err != nil && j.Err() == nil {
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
func (r *Replication) Lead(commit func(entry []byte) error) error {
	j := r.journal
	chain, _, err := j.entry(r.replayed)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.commit, j.chain, j.durable, j.wanted = commit, chain, r.replayed, r.replayed
	j.open.reset(r.replayed + 1)
	if r.replayed > 0 { // An empty journal must begin with its market.
		j.open.addFormat()
	}
	j.following.Store(false)
	return nil
}
