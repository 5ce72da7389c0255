package credential

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
)

const (
	fileName    = "credentials.json"
	fileFormat  = 1
	lockTimeout = 5 * time.Second
)

// File is the credentials of a data folder. They are kept beside the journal, not in it, so that
// a command can change them whether or not a gateway is running; the gateway sees the change at once.
// It is safe for concurrent use.
type File struct {
	dir string

	mu         sync.Mutex
	cached     Set
	cachedInfo fs.FileInfo // of the file when cached was read from it
}

// fileContent is the JSON of the file.
type fileContent struct {
	Format int `json:"format"`
	Set
}

// In returns the credentials of a data folder, which need not exist yet.
func In(dir string) *File { return &File{dir: dir} }

func (f *File) path() string { return filepath.Join(f.dir, fileName) }

// List returns the credentials, oldest first. The caller must not change them.
func (f *File) List() ([]Credential, error) {
	s, err := f.Set()
	return s.Credentials, err
}

// Set returns the credentials and the revocations. It reads the file only if that may have changed.
func (f *File) Set() (Set, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	info, err := os.Stat(f.path())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Set{}, nil
	case err != nil:
		return Set{}, err
	case isUnchanged(info, f.cachedInfo):
		return f.cached, nil
	}
	all, err := f.read()
	// Timestamps are coarse, so a file that has only just changed could change again and look the same.
	if err == nil && time.Since(info.ModTime()) > 2*time.Second {
		f.cached = all
		f.cachedInfo = info
	}
	return all, err
}

// isUnchanged reports whether a file looks as it did before. It returns false if before is nil.
func isUnchanged(now, before fs.FileInfo) bool {
	return os.SameFile(now, before) && now.ModTime().Equal(before.ModTime()) && now.Size() == before.Size()
}

// Synced is like Set, but returns only what would survive a power loss. Set may see a new file whose rename is not yet
// durable.
func (f *File) Synced() (Set, error) {
	s, err := f.Set()
	return s, cmp.Or(err, f.syncFolder())
}

func (f *File) read() (Set, error) {
	text, err := os.ReadFile(f.path())
	if err != nil {
		return Set{}, err
	}
	var c fileContent
	if err := json.Unmarshal(text, &c); err != nil {
		return Set{}, fmt.Errorf("%s is damaged; restore it, or delete it and create the credentials again: %w",
			f.path(), err)
	}
	if c.Format != fileFormat {
		return Set{}, fmt.Errorf("%s has format %d and this program reads format %d", f.path(), c.Format, fileFormat)
	}
	return c.Set, nil
}

// lock takes the lock that a process holds while it changes the file, and waits for it if need be.
func (f *File) lock() (io.Closer, error) {
	deadline := time.Now().Add(lockTimeout)
	for {
		lock, err := vfs.Default.Lock(filepath.Join(f.dir, "credentials.LOCK"))
		if err == nil || errors.Is(err, fs.ErrPermission) || time.Now().After(deadline) {
			return lock, err
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// update reads the file, changes its content and replaces it, all under the lock.
func (f *File) update(change func(*Set) error) error {
	if err := os.MkdirAll(f.dir, 0o700); err != nil {
		return err
	}
	lock, err := f.lock()
	if err != nil {
		return fmt.Errorf("locking %s: %w", f.path(), err)
	}
	defer lock.Close()

	all, err := f.Set()
	if err != nil {
		return err
	}
	all = Set{slices.Clone(all.Credentials), slices.Clone(all.Revoked)} // Readers share the cached lists.
	if err := change(&all); err != nil {
		return err
	}
	text, err := json.MarshalIndent(fileContent{fileFormat, all}, "", "  ")
	if err != nil {
		return err
	}
	return f.replace(append(text, '\n'))
}

// replace writes a new file and renames it over the old one, so that a reader never sees a partly written file.
func (f *File) replace(text []byte) error {
	partial, err := os.OpenFile(f.path()+".partial", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = partial.Write(text)
	if err := errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return err
	}
	if err := os.Rename(partial.Name(), f.path()); err != nil {
		return err
	}
	return f.syncFolder() // A power loss must not undo a revocation.
}

func (f *File) syncFolder() error { return logdb.FolderAt(vfs.Default, f.dir).Sync() }
