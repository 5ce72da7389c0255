package persistence

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// What a data folder holds.
const (
	journalName     = "journal"     // the Pebble database
	headName        = "head"        // how far the journal is known to go
	snapshotsName   = "snapshots"   // the latest two
	checkpointsName = "checkpoints" // passing views of a running gateway's journal
	lockName        = "LOCK"

	logSuffix = ".log" // of Pebble's write-ahead logs
	// partialSuffix marks what is still being written.
	partialSuffix = ".partial"
)

// folder is a data folder on a file system.
type folder struct {
	fs  vfs.FS
	dir string
}

func (f folder) path(names ...string) string {
	return f.fs.PathJoin(append([]string{f.dir}, names...)...)
}

func (f folder) sub(name string) folder { return folder{f.fs, f.path(name)} }

func (f folder) has(name string) bool {
	_, err := f.fs.Stat(f.path(name))
	return err == nil
}

// create makes the folder, so that it will survive a power loss.
func (f folder) create() error {
	if _, err := f.fs.Stat(f.dir); err == nil {
		return nil
	}
	parent := folder{f.fs, f.fs.PathDir(f.dir)}
	if parent.dir != f.dir {
		if err := parent.create(); err != nil {
			return err
		}
	}
	return cmp.Or(f.fs.MkdirAll(f.dir, 0o700), parent.sync())
}

func (f folder) sync() error {
	dir, err := f.fs.OpenDir(f.dir)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// list returns the names in the folder, and none if it does not exist.
func (f folder) list() ([]string, error) {
	names, err := f.fs.List(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	slices.Sort(names)
	return names, err
}

func (f folder) read(name string) ([]byte, error) {
	file, err := f.fs.Open(f.path(name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	content := make([]byte, info.Size())
	_, err = io.ReadFull(file, content)
	return content, err
}

// write makes a file that is either whole and durable, or not there. Unlike an
// io.Writer, a file of Pebble's may change the bytes that it is given.
func (f folder) write(name string, fill func(io.Writer) error) error {
	partial := f.path(name + partialSuffix)
	file, err := f.fs.Create(partial, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Writing back as it goes keeps one large sync from holding up the journal's small ones.
	file = vfs.NewSyncingFile(file, vfs.SyncingFileOptions{BytesPerSync: 512 << 10})
	if err := errors.Join(fill(file), file.Sync(), file.Close()); err != nil {
		_ = f.fs.Remove(partial)
		return err
	}
	return cmp.Or(f.fs.Rename(partial, f.path(name)), f.sync())
}

func (f folder) writeBytes(name string, content []byte) error {
	return f.write(name, func(w io.Writer) error {
		_, err := w.Write(slices.Clone(content))
		return err
	})
}

var errInUse = errors.New("is in use by another process")

func (f folder) lock() (io.Closer, error) { return f.lockFile(lockName) }

func (f folder) lockFile(name string) (io.Closer, error) {
	lock, err := f.fs.Lock(f.path(name))
	// Pebble reports a file that cannot be opened as a PathError, and a lock that is held in several other ways.
	if path, ok := errors.AsType[*fs.PathError](err); err != nil && (!ok || errors.Is(path, syscall.EAGAIN)) {
		return nil, fmt.Errorf("data folder %s %w", f.dir, errInUse)
	}
	return lock, err
}

// ErrDamaged is wrapped by every error that says a data folder is not as it was written.
var ErrDamaged = errors.New("is damaged")

const restoreABackup = "Keep the folder as it is, and restore the latest backup into a new one"

// damaged says what is wrong and what to do, unless cause is no fault of the data.
func (f folder) damaged(cause error, remedy string) error {
	if cause == nil || errors.Is(cause, ErrDamaged) {
		return cause
	}
	if errors.Is(cause, fs.ErrPermission) {
		return fmt.Errorf("data folder %s: %w", f.dir, cause)
	}
	return fmt.Errorf("data folder %s %w: %w\n%s", f.dir, ErrDamaged, cause, remedy)
}
