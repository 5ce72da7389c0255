package logdb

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

// PartialSuffix ends the name of a file or a folder that is still being written.
const PartialSuffix = ".partial"

// Folder is a data folder, or a part of one, on a real or simulated file system.
type Folder struct {
	FS  vfs.FS
	Dir string
}

// FolderAt returns the folder with a path. It need not exist.
func FolderAt(fs vfs.FS, dir string) Folder { return Folder{fs, dir} }

func (f Folder) String() string { return f.Dir }

// Path joins names to the folder's path.
func (f Folder) Path(names ...string) string {
	return f.FS.PathJoin(append([]string{f.Dir}, names...)...)
}

// Sub returns a subfolder, which need not exist.
func (f Folder) Sub(name string) Folder { return Folder{f.FS, f.Path(name)} }

// Parent returns the folder that f is in.
func (f Folder) Parent() Folder { return Folder{f.FS, f.FS.PathDir(f.Dir)} }

// Has reports whether the folder has a file or a subfolder with a name.
func (f Folder) Has(name string) bool {
	_, err := f.FS.Stat(f.Path(name))
	return err == nil
}

// Create makes the folder and its parents if need be, so that they will survive a power loss.
func (f Folder) Create() error {
	if _, err := f.FS.Stat(f.Dir); err == nil {
		return nil
	}
	parent := f.Parent()
	if parent.Dir != f.Dir {
		if err := parent.Create(); err != nil {
			return err
		}
	}
	return cmp.Or(f.FS.MkdirAll(f.Dir, 0o700), parent.Sync())
}

// Sync makes the folder's list of names durable.
func (f Folder) Sync() error {
	dir, err := f.FS.OpenDir(f.Dir)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// List returns the names in the folder in order, and none if it does not exist.
func (f Folder) List() ([]string, error) {
	names, err := f.FS.List(f.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	slices.Sort(names)
	return names, err
}

// Read returns a file's content.
func (f Folder) Read(name string) ([]byte, error) {
	file, err := f.FS.Open(f.Path(name))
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

// Write makes a file that is either whole and durable, or absent. fill writes the content. Its writer is one of
// Pebble's files, which, unlike an ordinary io.Writer, may change the bytes passed to it.
func (f Folder) Write(name string, fill func(io.Writer) error) error {
	partial := f.Path(name + PartialSuffix)
	file, err := f.FS.Create(partial, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	// Syncing as it goes keeps one large sync at the end from holding up the journal's small ones.
	file = vfs.NewSyncingFile(file, vfs.SyncingFileOptions{BytesPerSync: 512 << 10})
	if err := errors.Join(fill(file), file.Sync(), file.Close()); err != nil {
		_ = f.FS.Remove(partial)
		return err
	}
	return cmp.Or(f.FS.Rename(partial, f.Path(name)), f.Sync())
}

// WriteBytes is Write for content that is already in memory.
func (f Folder) WriteBytes(name string, content []byte) error {
	return f.Write(name, func(w io.Writer) error {
		_, err := w.Write(slices.Clone(content))
		return err
	})
}

// ErrInUse is wrapped by the error for a lock that another process holds.
var ErrInUse = errors.New("is in use by another process")

// Lock takes a lock file without waiting. Closing the result releases it.
func (f Folder) Lock(name string) (io.Closer, error) {
	lock, err := f.FS.Lock(f.Path(name))
	// Pebble reports a file that cannot be opened as a PathError, and a lock that is held in several other ways.
	_, isPathError := errors.AsType[*fs.PathError](err)
	if err != nil && (!isPathError || errors.Is(err, syscall.EAGAIN)) {
		return nil, fmt.Errorf("data folder %s %w", f, ErrInUse)
	}
	return lock, err
}

// ErrDamaged is wrapped by every error that says that a data folder is not as it was written.
var ErrDamaged = errors.New("is damaged")

// Damaged wraps an error in ErrDamaged, and adds the remedy, which tells an operator what to do. It returns nil for
// nil. A missing permission is reported as it is, since it is no damage.
func (f Folder) Damaged(cause error, remedy string) error {
	if cause == nil || errors.Is(cause, ErrDamaged) {
		return cause
	}
	if errors.Is(cause, fs.ErrPermission) {
		return fmt.Errorf("data folder %s: %w", f, cause)
	}
	return fmt.Errorf("data folder %s %w: %w\n%s", f, ErrDamaged, cause, remedy)
}
