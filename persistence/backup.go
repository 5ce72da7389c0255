package persistence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/raftlog"
)

// Backup copies the data folder to dest, which must be new or empty, and verifies the copy.
// The copy is itself a data folder, so a gateway can be started on it. If Backup fails, it leaves no copy.
func (r *Reader) Backup(ctx context.Context, dest string) (Summary, error) {
	final := logdb.FolderAt(r.dir.FS, r.dir.FS.PathJoin(dest))
	partial := logdb.FolderAt(r.dir.FS, final.Dir+logdb.PartialSuffix)
	if names, err := final.List(); err != nil || len(names) > 0 {
		return Summary{}, cmp.Or(err, fmt.Errorf("%s is not empty; a backup never overwrites", final.Dir))
	}
	if names, err := partial.List(); err != nil || len(names) > 0 {
		return Summary{}, cmp.Or(err,
			fmt.Errorf("%s is another backup in the making; if that one was killed, delete it", partial.Dir))
	}
	summary, err := r.copyAndVerify(ctx, partial)
	if err == nil {
		_ = r.dir.FS.Remove(final.Dir) // It is empty, if it exists.
		err = cmp.Or(r.dir.FS.Rename(partial.Dir, final.Dir), final.Parent().Sync())
	}
	if err != nil {
		return summary, errors.Join(err, r.dir.FS.RemoveAll(partial.Dir))
	}
	return summary, nil
}

func (r *Reader) copyAndVerify(ctx context.Context, to logdb.Folder) (Summary, error) {
	// The source's own files, such as the credentials, come first. Its head file may be ahead of a checkpoint's
	// journal, so the checkpoint's head file then replaces it.
	pairs := []struct{ from, to logdb.Folder }{
		{r.source, to},
		{r.dir, to},
		{r.dir.Sub(journalName), to.Sub(journalName)},
		{r.snapshotDir, to.Sub(snapshotsName)},
	}
	for _, pair := range pairs {
		if err := copyFiles(ctx, pair.from, pair.to); err != nil {
			return Summary{}, err
		}
	}
	if err := r.addUnapplied(to); err != nil {
		return Summary{}, err
	}
	copied, err := OpenReaderOn(ctx, to.FS, to.Dir)
	if err != nil {
		return Summary{}, err
	}
	summary, err := copied.Verify(ctx, nil)
	if errors.Is(err, ErrDamaged) {
		err = fmt.Errorf("the copy does not verify, so run riskgate verify on %s itself: %w", r.source.Dir, err)
	}
	return summary, errors.Join(err, copied.Close())
}

// Unapplied returns how many entries a cluster's node has in Raft's log only. The Reader does not show them, but a
// backup includes them. Any of them may have been acknowledged, and the last may never be committed.
func (r *Reader) Unapplied() (count int, err error) {
	err = r.withRaftLog(func(raftLog *raftlog.Log) error {
		return raftLog.EachEntry(math.MaxUint64, func(entry []byte) error {
			count = max(count, int(PositionOf(entry).Entry)-int(r.length))
			return nil
		})
	})
	return count, err
}

// withRaftLog opens the folder's Raft log and calls use. It does nothing if the folder has no such log.
func (r *Reader) withRaftLog(use func(*raftlog.Log) error) error {
	raftLog, err := raftlog.OpenReadOnly(r.dir)
	if raftLog == nil {
		return err
	}
	return errors.Join(use(raftLog), raftLog.Close())
}

// addUnapplied adds the entries that are only in Raft's log to a copy of the journal.
func (r *Reader) addUnapplied(copied logdb.Folder) error {
	count, err := r.Unapplied()
	if err != nil {
		return fmt.Errorf("a backup could lack acknowledged trades, so take it on another node: %w", err)
	}
	if count == 0 {
		return nil
	}
	replica, err := OpenReplica(copied.FS, copied.Dir, zerolog.Nop())
	if err == nil {
		err = r.withRaftLog(func(raftLog *raftlog.Log) error { return replica.applyFrom(raftLog, math.MaxUint64) })
		err = errors.Join(err, replica.Close())
	}
	if err != nil {
		return fmt.Errorf("the %d entries that are only in Raft's log cannot be added, so take the backup on "+
			"another node: %w", count, err)
	}
	return nil
}

// copyFiles copies the files of one folder, and not its subfolders.
func copyFiles(ctx context.Context, from, to logdb.Folder) error {
	names, err := from.List()
	if err = cmp.Or(err, to.Create()); err != nil {
		return err
	}
	for _, name := range names {
		// Closing any handle on a lock file would release the process's lock on it.
		if strings.HasSuffix(name, lockName) || strings.HasSuffix(name, logdb.PartialSuffix) {
			continue
		}
		info, err := from.FS.Stat(from.Path(name))
		err = cmp.Or(err, ctx.Err())
		if err == nil && !info.IsDir() {
			err = copyFile(from, to, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from, to logdb.Folder, name string) error {
	source, err := from.FS.Open(from.Path(name))
	if err != nil {
		return err
	}
	defer source.Close()
	return to.Write(name, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
