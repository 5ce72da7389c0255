package logdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// Witness is a file that holds one number, with a checksum: how far a log is known to go.
//
// It is set after the log is on disk and before that is acknowledged, but is not itself synced until it is closed.
// So it is exact after a crash of the process. After a power loss it may be behind the log, but never ahead.
type Witness struct{ file vfs.File }

func encodeWitness(number uint64) []byte {
	content := binary.BigEndian.AppendUint64(make([]byte, 0, 12), number)
	return binary.BigEndian.AppendUint32(content, crc32.ChecksumIEEE(content))
}

// OpenWitness creates or replaces a witness. The number is on disk when it returns.
func OpenWitness(dir Folder, name string, number uint64) (Witness, error) {
	if err := dir.WriteBytes(name, encodeWitness(number)); err != nil {
		return Witness{}, err
	}
	file, err := dir.FS.OpenReadWrite(dir.Path(name), vfs.WriteCategoryUnspecified)
	return Witness{file}, err
}

// Set writes a new number, without a sync.
func (w Witness) Set(number uint64) error {
	_, err := w.file.WriteAt(encodeWitness(number), 0)
	return err
}

// Close syncs and closes the file. It does nothing to the zero Witness.
func (w Witness) Close() error {
	if w.file == nil {
		return nil
	}
	return errors.Join(w.file.Sync(), w.file.Close())
}

// ReadWitness returns a witness's number, or 0 if there is no such file. If the file is damaged, the error ends with
// the remedy.
func ReadWitness(dir Folder, name, remedy string) (uint64, error) {
	content, err := dir.Read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	number := TrailingNumber(content[:min(8, len(content))])
	if !bytes.Equal(content, encodeWitness(number)) {
		return 0, dir.Damaged(errors.New("the file "+name+" fails its checksum"), remedy)
	}
	return number, nil
}

// TrailingNumber returns the big-endian number in the last eight bytes of a key or a value, and 0 for an empty one.
func TrailingNumber(b []byte) uint64 {
	var last [8]byte
	copy(last[:], b[max(0, len(b)-len(last)):])
	return binary.BigEndian.Uint64(last[:])
}
