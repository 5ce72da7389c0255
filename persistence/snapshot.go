package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	// A snapshot is due after minSnapshotRecords, or after the last one's weight if that is more.
	minSnapshotRecords = 100_000
	keptSnapshots      = 2
	snapshotSuffix     = ".snapshot"
)

// weight is how many records of the log are worth writing a snapshot of some size for. The work of writing
// snapshots then stays in proportion to the day's activity. A report makes three records.
func weight(accounts, answers int) int { return accounts + answers/2 }

// Snapshots is the part of a Journal that writes the core's state to files, so that a restart replays less of the log.
type Snapshots struct {
	journal *Journal
	// writing lets one snapshot be written at a time.
	writing sync.Mutex
	// background has any snapshot that a follower is writing.
	background sync.WaitGroup
}

// Snapshots returns the journal's writer of snapshots.
func (j *Journal) Snapshots() *Snapshots { return &j.snapshots }

// Due reports whether a restart would replay enough to make a snapshot worth its cost.
func (s *Snapshots) Due() bool {
	j := s.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.sinceSnapshot >= max(minSnapshotRecords, j.inSnapshot)
}

// marked is a core's state at a mark in the log, and how many records of a restart's work a snapshot of it saves.
type marked struct {
	capture riskcore.Capture
	gauges  []riskcore.Gauge
	mark    entryNumber
	covered int
}

// Write writes the core's state to a file, from which a restart goes on. withLock must keep out the core's changes
// and their appends.
func (s *Snapshots) Write(view riskcore.View, withLock riskcore.LockFunc) error {
	j := s.journal
	if j.Following() {
		return errors.New("a follower writes a snapshot only where its leader has")
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	var m marked
	withLock(func() {
		m.capture, m.gauges = view.Capture(), view.Gauges()
		m.mark = j.add(func(e *entry) {
			e.records = appendRecord(e.records, markRecord, "")
			m.covered = j.sinceSnapshot + 1
		})
	})
	return s.writeMarked(m, withLock)
}

func (s *Snapshots) writeMarked(m marked, withLock riskcore.LockFunc) error {
	j := s.journal
	defer withLock(m.capture.Accounts.Close)
	// A snapshot must never show what the log could still lose.
	err := j.Sync()
	if err == nil && j.replication != nil {
		err = j.replication.replica.Flush()
	}
	if err != nil {
		return err
	}
	chain, _, err := j.entry(m.mark)
	dir := j.dir.Sub(snapshotsName)
	if err = cmp.Or(err, dir.Create()); err != nil {
		return err
	}
	var sum hash
	err = dir.Write(snapshotName(m.mark), func(w io.Writer) (err error) {
		sum, err = writeSnapshot(w, chain, m.capture)
		return err
	})
	if err != nil {
		return err
	} else if j.replication != nil {
		j.replication.replica.addAudit(m.mark, sum, m.gauges)
	}
	j.mu.Lock()
	j.sinceSnapshot, j.inSnapshot = j.sinceSnapshot-m.covered,
		weight(len(m.capture.Market.Accounts), int(m.capture.Tape.Len()))
	j.mu.Unlock()
	j.pruning.Lock()
	defer j.pruning.Unlock()
	return j.pruneSnapshots()
}

func snapshotName(mark entryNumber) string { return fmt.Sprintf("%016d%s", mark, snapshotSuffix) }

// snapshotMarks returns the entries that the snapshots were marked in, oldest first.
func (s *store) snapshotMarks() (marks []entryNumber, err error) {
	names, err := s.dir.Sub(snapshotsName).List()
	for _, name := range names {
		if mark, err := strconv.ParseUint(strings.TrimSuffix(name, snapshotSuffix), 10, 64); err == nil &&
			name == snapshotName(entryNumber(mark)) {
			marks = append(marks, entryNumber(mark))
		}
	}
	return marks, err
}

// pruneSnapshots removes old snapshots, and any that a crash left half written.
func (s *store) pruneSnapshots() error {
	dir := s.dir.Sub(snapshotsName)
	names, err := dir.List()
	kept := 0
	for _, name := range slices.Backward(names) {
		if strings.HasSuffix(name, snapshotSuffix) {
			if kept++; kept <= keptSnapshots {
				continue
			}
		} else if !strings.HasSuffix(name, logdb.PartialSuffix) {
			continue
		}
		err = errors.Join(err, dir.FS.Remove(dir.Path(name)))
	}
	return err
}

// loadSnapshot reads a snapshot, and checks that it was taken of this very journal.
func (s *store) loadSnapshot(mark entryNumber) (*snapshot, error) {
	content, err := s.dir.Sub(snapshotsName).Read(snapshotName(mark))
	if err != nil {
		return nil, s.badSnapshot(mark, err)
	}
	loaded, err := readSnapshot(content)
	if err != nil {
		return nil, s.badSnapshot(mark, err)
	}
	chain, _, err := s.entry(mark)
	if err != nil {
		return nil, s.dir.Damaged(fmt.Errorf("%w, though snapshot %s was taken there", err, snapshotName(mark)),
			restoreABackup+". To go on with the shorter journal, losing trades that were acknowledged, move that "+
				"snapshot out of "+s.dir.Path(snapshotsName))
	}
	if chain != loaded.chain {
		err = fmt.Errorf("it was not taken of this journal's entry %d", mark)
	}
	return loaded, s.badSnapshot(mark, err)
}

func (s *store) badSnapshot(mark entryNumber, cause error) error {
	if cause == nil {
		return nil
	}
	return s.dir.Damaged(fmt.Errorf("snapshot %s: %w", snapshotName(mark), cause),
		"A snapshot only speeds up a restart. Move "+s.dir.Path(snapshotsName, snapshotName(mark))+
			" away, then run riskgate verify")
}
