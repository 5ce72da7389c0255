package persistence

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
)

// The head file holds the number of the last entry that was synced. It is the witness that a journal
// has not been cut short: Pebble cannot tell damage in the last 32 KiB of its log, or a log
// that is truncated or gone, from a write that a crash tore, and drops the rest without a word.
//
// The head is written after each sync and before anything is acknowledged, but is not itself
// synced until Close. So it is exact after a crash of the process, and never ahead after a power loss.

func encodeHead(number entryNumber) []byte {
	content := binary.BigEndian.AppendUint64(make([]byte, 0, 12), uint64(number))
	return binary.BigEndian.AppendUint32(content, crc32.ChecksumIEEE(content))
}

func moveHead(file io.WriterAt, number entryNumber) error {
	_, err := file.WriteAt(encodeHead(number), 0)
	return err
}

func (f folder) createHead(number entryNumber) error {
	return f.writeBytes(headName, encodeHead(number))
}

// readHead returns 0 if there is no head.
func (f folder) readHead() (entryNumber, error) {
	content, err := f.read(headName)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	number := numberOf(content[:min(8, len(content))])
	if string(content) != string(encodeHead(number)) {
		return 0, f.damaged(errors.New("the file "+headName+" fails its checksum"),
			"That file only witnesses the journal's length. Delete "+f.path(headName)+", then run riskgate verify")
	}
	return number, nil
}
