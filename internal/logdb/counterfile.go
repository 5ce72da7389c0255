package logdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// CounterFile is a file that holds one number and its checksum. The number says how far a log is known to go, so that
// a log which has lost its end can be detected.
//
// The number is set after the log is on disk and before the write is acknowledged, but the file is not synced until it
// is closed. So it is exact after a crash of the process. After a power loss it may be behind the log, but never ahead.
type CounterFile struct{ file vfs.File }

func encodeCounter(number uint64) []byte {
	content := binary.BigEndian.AppendUint64(make([]byte, 0, 8+crc32.Size), number)
	return binary.BigEndian.AppendUint32(content, crc32.ChecksumIEEE(content))
}

// OpenCounterFile creates or replaces a counter file. The number is on disk when it returns.
func OpenCounterFile(dir Folder, name string, number uint64) (CounterFile, error) {
	if err := dir.WriteBytes(name, encodeCounter(number)); err != nil {
		return CounterFile{}, err
	}
	file, err := dir.FS.OpenReadWrite(dir.Path(name), vfs.WriteCategoryUnspecified)
	return CounterFile{file}, err
}

// Set writes a new number, without a sync.
func (w CounterFile) Set(number uint64) error {
	_, err := w.file.WriteAt(encodeCounter(number), 0)
	return err
}

// Close syncs and closes the file. It does nothing to the zero CounterFile.
func (w CounterFile) Close() error {
	if w.file == nil {
		return nil
	}
	return errors.Join(w.file.Sync(), w.file.Close())
}

// ReadCounterFile returns a counter file's number, or 0 if there is no such file. If the file is damaged, the error
// ends with the remedy.
func ReadCounterFile(dir Folder, name, remedy string) (uint64, error) {
	content, err := dir.Read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	number := TrailingNumber(content[:min(8, len(content))])
	if !bytes.Equal(content, encodeCounter(number)) {
		return 0, dir.Damaged(errors.New("the file "+name+" fails its checksum"), remedy)
	}
	return number, nil
}
