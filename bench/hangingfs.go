package bench

import (
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// hangingFS is a disk on which the syncs of write-ahead logs block for as long as hangs is true. Pebble's errorfs
// cannot do this, because it does not wrap a log that is recycled with ReuseForWrite.
type hangingFS struct {
	vfs.FS
	hangs *atomic.Bool
}

func (fs hangingFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return fs.wrap(fs.FS.Create(name, category))
}

func (fs hangingFS) ReuseForWrite(oldName, name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return fs.wrap(fs.FS.ReuseForWrite(oldName, name, category))
}

func (fs hangingFS) wrap(file vfs.File, err error) (vfs.File, error) {
	if err != nil {
		return nil, err
	}
	return hangingFile{file, fs.hangs}, nil
}

type hangingFile struct {
	vfs.File
	hangs *atomic.Bool
}

func (f hangingFile) SyncData() error {
	for f.hangs.Load() {
		time.Sleep(time.Millisecond)
	}
	return f.File.SyncData()
}
