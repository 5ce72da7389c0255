package persistence

import (
	"errors"

	"github.com/riskgate/riskgate/riskcore"
)

// Replication is the part of a cluster node's Journal that follows the leader's entries, and takes the lead.
type Replication struct{ journal *Journal }

// Replication returns the journal's part in a cluster, or nil unless the journal came from a Replica.
func (j *Journal) Replication() *Replication {
	if j.replica == nil {
		return nil
	}
	return &Replication{j}
}

// Journal returns a following Journal on the replica's entries, which drops all appends until Lead is called. Recover
// builds its core, and CatchUp keeps that core up to date. It must be closed before Journal is called again.
func (r *Replica) Journal() *Journal {
	j := newJournal(r.store, r.log, r.Position())
	j.replica = r
	j.following.Store(true)
	return j
}

// CatchUp applies to a following journal's core the entries that have arrived since the last call, or since Recover.
// It reports whether any had metadata. Calls must not overlap.
//
// At the leader's latest marker it starts to write a snapshot in the background. However many price updates there are,
// the accounts are valued once for the updates before that marker and once for those after it.
func (r *Replication) CatchUp(core *riskcore.Core, withLock riskcore.LockFunc) (hadMetadata bool, err error) {
	j := r.journal
	j.inUse.RLock()
	defer j.inUse.RUnlock()
	end := entryNumber(j.replica.Position().Entry)
	// An entry can be read a moment before the replica's position has it, so the core may be ahead of end.
	if err := j.Err(); err != nil || end <= j.replayed {
		return false, err
	}
	c := catchUp{
		journal: j, core: core, withLock: withLock, follower: riskcore.NewFollower(core, withLock),
		end: end, reached: j.replayed,
	}
	err = j.scan(j.replayed+1, c.follow)
	if err == nil {
		err = c.follower.Flush()
	}
	if err != nil {
		if j.Err() == nil {
			j.db.Failure.Set(j.dir.Damaged(err, "Replace the node"))
		}
		return c.hadMetadata, err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.sinceSnapshot += c.uncounted
	j.replayed = c.reached
	j.durable = c.reached
	j.wanted = c.reached
	return c.hadMetadata, nil
}

// catchUp is the state of one call of CatchUp.
type catchUp struct {
	journal  *Journal
	core     *riskcore.Core
	withLock riskcore.LockFunc
	follower *riskcore.Follower

	end         entryNumber // the replica's last entry when the call began; a few more may be read
	lastMarker  entryNumber // the last entry up to end that has a marker; 0 until a marker has been met
	reached     entryNumber // the entry being read
	hadMetadata bool
	uncounted   int // the records that are yet to be added to the journal's sinceSnapshot
}

// follow applies one record to the core.
func (c *catchUp) follow(r record) error {
	c.reached = r.entry
	c.hadMetadata = c.hadMetadata || r.kind == metadataRecord
	// Estimate the record's share of a restart's work, so that snapshots fall due in time if this node comes to lead.
	c.uncounted += 1 + len(r.body.Rest)/(2*bytesPerRecord)
	if r.kind == markerRecord {
		return c.followSnapshot(r.entry)
	}
	change, err := r.change()
	if change == nil || err != nil {
		return err
	}
	return errors.Join(c.follower.Follow(change), c.journal.Err())
}

// followSnapshot starts to write a snapshot at a marker, unless the journal already has a later marker or the previous
// snapshot is still being written.
func (c *catchUp) followSnapshot(marker entryNumber) (err error) {
	j := c.journal
	if c.lastMarker == 0 {
		if c.lastMarker, err = j.lastMarkerBetween(marker, c.end); err != nil {
			return err
		}
	}
	if marker < c.lastMarker || !j.snapshots.writing.TryLock() {
		return nil
	}
	if err := c.follower.Flush(); err != nil {
		j.snapshots.writing.Unlock()
		return err
	}
	var state markedState
	c.withLock(func() { state = captureState(c.core.View()) })
	state.marker = marker
	j.mu.Lock()
	j.sinceSnapshot += c.uncounted
	state.covered = j.sinceSnapshot
	j.mu.Unlock()
	c.uncounted = 0
	j.snapshots.background.Go(func() {
		defer j.snapshots.writing.Unlock()
		if err := j.snapshots.writeFile(state, c.withLock); err != nil && j.Err() == nil {
			j.log.Error().Err(err).Msg("cannot write a snapshot")
		}
	})
	return nil
}

// lastMarkerBetween returns the last entry up to end that has a snapshot's marker, or known, which has one, if no later
// entry does. It reads backwards from end, and so reads no more entries than it must.
func (s *store) lastMarkerBetween(known, end entryNumber) (entryNumber, error) {
	for number := end; number > known; number-- {
		_, records, err := s.readEntry(number)
		if err != nil {
			return 0, err
		}
		hasMarker := false
		err = eachRecord(records, func(kind recordKind, _ *decoder) error {
			hasMarker = hasMarker || kind == markerRecord
			return nil
		})
		if hasMarker || err != nil {
			return number, atEntry(number, err)
		}
	}
	return known, nil
}

// Lead makes a following journal accept appends, after the last entry that its core has. Each new entry is given to
// commit, which must return once the Replica has applied it. After the first error the journal is stopped, and its core
// must be thrown away.
func (r *Replication) Lead(commit func(entry []byte) error) error {
	j := r.journal
	chain, _, err := j.readEntry(j.replayed)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.commit = commit
	j.chain = chain
	j.durable = j.replayed
	j.wanted = j.replayed
	j.open.reset(j.replayed + 1)
	if j.replayed > 0 { // An empty journal must begin with its market.
		j.open.addFormat()
	}
	j.following.Store(false)
	return nil
}
