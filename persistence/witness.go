package persistence

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// witness is a file that holds one number, which says how far something else is known to go.
//
// It is moved after what it witnesses is on disk and before that is acknowledged, but is not itself synced until it
// is closed. So it is exact after a crash of the process, and never ahead after a power loss.
type witness struct{ file vfs.File }

func encodeWitness(number uint64) []byte {
	content := binary.BigEndian.AppendUint64(make([]byte, 0, 12), number)
	return binary.BigEndian.AppendUint32(content, crc32.ChecksumIEEE(content))
}

// openWitness makes a witness anew, with a number that is on disk when it returns.
func (f folder) openWitness(name string, number uint64) (witness, error) {
	if err := f.writeBytes(name, encodeWitness(number)); err != nil {
		return witness{}, err
	}
	file, err := f.fs.OpenReadWrite(f.path(name), vfs.WriteCategoryUnspecified)
	return witness{file}, err
}

func (w witness) move(number uint64) error {
	_, err := w.file.WriteAt(encodeWitness(number), 0)
	return err
}

func (w witness) close() error {
	if w.file == nil {
		return nil
	}
	return errors.Join(w.file.Sync(), w.file.Close())
}

// readWitness returns 0 if there is no such file. remedy says what to do if it is damaged.
func (f folder) readWitness(name, remedy string) (uint64, error) {
	content, err := f.read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	number := uint64(numberOf(content[:min(8, len(content))]))
	if string(content) != string(encodeWitness(number)) {
		return 0, f.damaged(errors.New("the file "+name+" fails its checksum"), remedy)
	}
	return number, nil
}
