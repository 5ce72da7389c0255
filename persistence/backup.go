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
// The copy is a data folder: to restore it is to serve from it. If Backup fails, there is no dest.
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
		_ = r.dir.FS.Remove(final.Dir) // it is empty, if it is there
		err = cmp.Or(r.dir.FS.Rename(partial.Dir, final.Dir), final.Parent().Sync())
	}
	if err != nil {
		return summary, errors.Join(err, r.dir.FS.RemoveAll(partial.Dir))
	}
	return summary, nil
}

func (r *Reader) copyAndVerify(ctx context.Context, to logdb.Folder) (Summary, error) {
	// The source's own files, such as the credentials, come first. Its head may be ahead of a checkpoint, whose own
	// then replaces it.
	for _, pair := range [][2]logdb.Folder{
		{r.source, to}, {r.dir, to}, {r.dir.Sub(journalName), to.Sub(journalName)},
		{r.dir.Sub(snapshotsName), to.Sub(snapshotsName)},
	} {
		if err := copyFiles(ctx, pair[0], pair[1]); err != nil {
			return Summary{}, err
		}
	}
	if err := r.complete(to); err != nil {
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
func (r *Reader) Unapplied() (int, error) {
	raftLog, count, err := r.openUnapplied()
	if raftLog == nil {
		return 0, err
	}
	return count, raftLog.Close()
}

// openUnapplied opens Raft's log and counts those entries. It returns a nil log if the folder has none, and with an
// error.
func (r *Reader) openUnapplied() (raftLog *raftlog.Log, count int, err error) {
	raftLog, err = raftlog.OpenReadOnly(r.dir)
	if raftLog == nil {
		return nil, 0, err
	}
	last, err := r.lastEntry()
	err = cmp.Or(err, raftLog.EachEntry(math.MaxUint64, func(entry []byte) error {
		count = max(count, int(PositionOf(entry).Entry)-int(last))
		return nil
	}))
	if err != nil {
		return nil, 0, errors.Join(err, raftLog.Close())
	}
	return raftLog, count, nil
}

// complete adds those entries to a copy of the journal.
func (r *Reader) complete(copied logdb.Folder) error {
	raftLog, count, err := r.openUnapplied()
	switch {
	case err != nil:
		return fmt.Errorf("a backup could lack acknowledged trades, so take it on another node: %w", err)
	case raftLog == nil:
		return nil
	case count == 0:
		return raftLog.Close()
	}
	replica, err := OpenReplica(copied.FS, copied.Dir, zerolog.Nop())
	if err == nil {
		err = errors.Join(replica.applyFrom(raftLog, math.MaxUint64), replica.Close())
	}
	if err != nil {
		err = fmt.Errorf("the %d entries that are only in Raft's log cannot be added, so take the backup on "+
			"another node: %w", count, err)
	}
	return errors.Join(err, raftLog.Close())
}

// copyFiles copies the files of one folder, and not its subfolders.
func copyFiles(ctx context.Context, from, to logdb.Folder) error {
	names, err := from.List()
	if err = cmp.Or(err, to.Create()); err != nil {
		return err
	}
	for _, name := range names {
		// To close any handle on a lock file would release the process's lock on it.
		if strings.HasSuffix(name, lockName) || strings.HasSuffix(name, logdb.PartialSuffix) {
			continue
		}
		info, err := from.FS.Stat(from.Path(name))
		if err = cmp.Or(err, ctx.Err()); err == nil && !info.IsDir() {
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
