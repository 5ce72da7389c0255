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
)

// Backup copies the data folder to dest, which must be new or empty, and verifies the copy.
// The copy is a data folder: to restore it is to serve from it. If Backup fails, there is no dest.
func (r *Reader) Backup(ctx context.Context, dest string) (Summary, error) {
	final := folder{r.fs, r.fs.PathJoin(dest)}
	partial := folder{r.fs, final.dir + partialSuffix}
	if names, err := final.list(); err != nil || len(names) > 0 {
		return Summary{}, cmp.Or(err, fmt.Errorf("%s is not empty; a backup never overwrites", final.dir))
	}
	if names, err := partial.list(); err != nil || len(names) > 0 {
		return Summary{}, cmp.Or(err,
			fmt.Errorf("%s is another backup in the making; if that one was killed, delete it", partial.dir))
	}
	summary, err := r.copyAndVerify(ctx, partial)
	if err == nil {
		_ = r.fs.Remove(final.dir) // it is empty, if it is there
		err = cmp.Or(r.fs.Rename(partial.dir, final.dir), folder{r.fs, r.fs.PathDir(final.dir)}.sync())
	}
	if err != nil {
		return summary, errors.Join(err, r.fs.RemoveAll(partial.dir))
	}
	return summary, nil
}

func (r *Reader) copyAndVerify(ctx context.Context, to folder) (Summary, error) {
	// The source's own files, such as the credentials, come first. Its head may be ahead of a checkpoint, whose own
	// then replaces it.
	for _, pair := range [][2]folder{
		{r.source, to}, {r.folder, to}, {r.sub(journalName), to.sub(journalName)},
		{r.sub(snapshotsName), to.sub(snapshotsName)},
	} {
		if err := copyFiles(ctx, pair[0], pair[1]); err != nil {
			return Summary{}, err
		}
	}
	if err := r.complete(to); err != nil {
		return Summary{}, err
	}
	copied, err := OpenReaderOn(ctx, to.fs, to.dir)
	if err != nil {
		return Summary{}, err
	}
	summary, err := copied.Verify(ctx, nil)
	if errors.Is(err, ErrDamaged) {
		err = fmt.Errorf("the copy does not verify, so run riskgate verify on %s itself: %w", r.source.dir, err)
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
	return count, raftLog.close()
}

// openUnapplied opens Raft's log and counts those entries. It returns a nil log if the folder has none, and with an
// error.
func (r *Reader) openUnapplied() (raftLog *database, count int, err error) {
	raftLog, _, err = r.sub(RaftDir).inspect(raftKind, zerolog.Nop())
	if raftLog == nil {
		return nil, 0, err
	}
	last, err := r.lastEntry()
	err = cmp.Or(err, raftLog.eachRaftEntry(math.MaxUint64, func(entry []byte) error {
		count = max(count, int(PositionOf(entry).Entry)-int(last))
		return nil
	}))
	if err != nil {
		return nil, 0, errors.Join(err, raftLog.close())
	}
	return raftLog, count, nil
}

// complete adds those entries to a copy of the journal.
func (r *Reader) complete(copied folder) error {
	raftLog, count, err := r.openUnapplied()
	switch {
	case err != nil:
		return fmt.Errorf("a backup could lack acknowledged trades, so take it on another node: %w", err)
	case raftLog == nil:
		return nil
	case count == 0:
		return raftLog.close()
	}
	replica, err := OpenReplica(copied.fs, copied.dir, zerolog.Nop())
	if err == nil {
		err = errors.Join(replica.applyFrom(raftLog, math.MaxUint64), replica.Close())
	}
	if err != nil {
		err = fmt.Errorf("the %d entries that are only in Raft's log cannot be added, so take the backup on "+
			"another node: %w", count, err)
	}
	return errors.Join(err, raftLog.close())
}

// copyFiles copies the files of one folder, and not its subfolders.
func copyFiles(ctx context.Context, from, to folder) error {
	names, err := from.list()
	if err = cmp.Or(err, to.create()); err != nil {
		return err
	}
	for _, name := range names {
		// To close any handle on a lock file would release the process's lock on it.
		if strings.HasSuffix(name, lockName) || strings.HasSuffix(name, partialSuffix) {
			continue
		}
		info, err := from.fs.Stat(from.path(name))
		if err = cmp.Or(err, ctx.Err()); err == nil && !info.IsDir() {
			err = copyFile(from, to, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from, to folder, name string) error {
	source, err := from.fs.Open(from.path(name))
	if err != nil {
		return err
	}
	defer source.Close()
	return to.write(name, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
