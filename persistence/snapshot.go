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
	// A snapshot is due after minSnapshotRecords, or after as many records as the last snapshot's weight if that is
	// more.
	minSnapshotRecords = 100_000
	keptSnapshots      = 2
	snapshotSuffix     = ".snapshot"
)

// weight expresses a snapshot's size as a count of records. Waiting for that many records before the next snapshot
// keeps the work of writing snapshots in proportion to the day's activity. A report makes three records.
func weight(accounts, answers int) int { return accounts + answers/2 }

// Snapshots is the part of a Journal that writes the core's state to files, so that a restart replays less of the log.
type Snapshots struct {
	journal *Journal
	// writing lets one snapshot be written at a time.
	writing sync.Mutex
	// background counts the goroutine on which a follower writes a snapshot.
	background sync.WaitGroup
}

// Snapshots returns the journal's writer of snapshots.
func (j *Journal) Snapshots() *Snapshots { return &j.snapshots }

// Due reports whether a restart would replay enough to make a snapshot worth its cost.
func (s *Snapshots) Due() bool {
	j := s.journal
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.sinceSnapshot >= max(minSnapshotRecords, j.snapshotWeight)
}

// markedState is a core's state at a marker in the log, which is about to be written to a snapshot.
type markedState struct {
	reader  riskcore.SnapshotReader
	gauges  []riskcore.Gauge
	marker  entryNumber
	covered int // the records that the snapshot will save a restart from replaying
}

// captureState must be called with the core locked.
func captureState(view riskcore.View) markedState {
	return markedState{reader: view.OpenSnapshot(), gauges: view.Gauges()}
}

// Write appends a marker to the log, and writes the core's state at that marker to a file. withLock must exclude every
// change to the core, together with its append.
func (s *Snapshots) Write(view riskcore.View, withLock riskcore.LockFunc) error {
	j := s.journal
	if j.Following() {
		return errors.New("a follower writes a snapshot only where its leader has")
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	var state markedState
	withLock(func() {
		state = captureState(view)
		state.marker = j.add(func(e *entry) {
			e.records = appendRecord(e.records, markerRecord, "")
			state.covered = j.sinceSnapshot + 1
		})
	})
	return s.writeFile(state, withLock)
}

// writeFile writes a snapshot, removes old snapshots, and releases the captured state. The caller holds s.writing.
func (s *Snapshots) writeFile(state markedState, withLock riskcore.LockFunc) error {
	j := s.journal
	defer withLock(state.reader.Accounts.Close)
	// A snapshot must never show what the log could still lose.
	err := j.Sync()
	if err == nil && j.replica != nil {
		err = j.replica.Flush()
	}
	if err != nil {
		return err
	}
	chain, _, err := j.readEntry(state.marker)
	if err = cmp.Or(err, j.snapshotDir.Create()); err != nil {
		return err
	}
	var sum hash
	err = j.snapshotDir.Write(snapshotName(state.marker), func(w io.Writer) (err error) {
		sum, err = writeSnapshot(w, chain, state.reader)
		return err
	})
	if err != nil {
		return err
	}
	if j.replica != nil {
		j.replica.addDigest(state.marker, sum, state.gauges)
	}
	j.mu.Lock()
	j.sinceSnapshot -= state.covered
	j.snapshotWeight = weight(len(state.reader.Market.Accounts), int(state.reader.Tape.Len()))
	j.mu.Unlock()
	return j.pruneSnapshots()
}

func snapshotName(marker entryNumber) string { return fmt.Sprintf("%016d%s", marker, snapshotSuffix) }

// snapshotMarkers returns the entries that have the markers of the folder's snapshots, oldest first.
func (s *store) snapshotMarkers() (markers []entryNumber, err error) {
	names, err := s.snapshotDir.List()
	for _, name := range names {
		// A name that does not parse gives 0, and then fails the comparison.
		number, _ := strconv.ParseUint(strings.TrimSuffix(name, snapshotSuffix), 10, 64)
		if marker := entryNumber(number); name == snapshotName(marker) {
			markers = append(markers, marker)
		}
	}
	return markers, err
}

// latestSnapshot returns the entry that has the latest snapshot's marker, or 0 if there is no snapshot.
func (s *store) latestSnapshot() (entryNumber, error) {
	markers, err := s.snapshotMarkers()
	return slices.Max(append(markers, 0)), err
}

// pruneSnapshots removes old snapshots, and any that a crash left half written.
func (s *store) pruneSnapshots() error {
	s.snapshotFilesMu.Lock()
	defer s.snapshotFilesMu.Unlock()
	names, err := s.snapshotDir.List()
	kept := 0
	for _, name := range slices.Backward(names) {
		isSnapshot := strings.HasSuffix(name, snapshotSuffix)
		if isSnapshot && kept < keptSnapshots {
			kept++
		} else if isSnapshot || strings.HasSuffix(name, logdb.PartialSuffix) {
			err = errors.Join(err, s.dir.FS.Remove(s.snapshotDir.Path(name)))
		}
	}
	return err
}

// loadSnapshot reads a snapshot, and checks that it was taken of this very journal.
func (s *store) loadSnapshot(marker entryNumber) (*snapshot, error) {
	content, err := s.snapshotDir.Read(snapshotName(marker))
	if err != nil {
		return nil, s.badSnapshot(marker, err)
	}
	loaded, err := readSnapshot(content)
	if err != nil {
		return nil, s.badSnapshot(marker, err)
	}
	chain, _, err := s.readEntry(marker)
	if err != nil {
		return nil, s.dir.Damaged(fmt.Errorf("%w, though snapshot %s was taken there", err, snapshotName(marker)),
			restoreABackup+". To go on with the shorter journal, losing trades that were acknowledged, move that "+
				"snapshot out of "+s.snapshotDir.Dir)
	}
	if chain != loaded.chain {
		err = fmt.Errorf("it was not taken of this journal's entry %d", marker)
	}
	return loaded, s.badSnapshot(marker, err)
}

// badSnapshot wraps an error in ErrDamaged, with the remedy for a snapshot. It returns nil for nil.
func (s *store) badSnapshot(marker entryNumber, cause error) error {
	if cause == nil {
		return nil
	}
	return s.dir.Damaged(fmt.Errorf("snapshot %s: %w", snapshotName(marker), cause),
		"A snapshot only speeds up a restart. Move "+s.snapshotDir.Path(snapshotName(marker))+
			" away, then run riskgate verify")
}
