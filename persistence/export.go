package persistence

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// A transfer is a row of parts, each a kind, a number and a length in eight bytes each, and a body.
const (
	entryPart    = 'e' // the body is an entry as it travels
	snapshotPart = 's' // a snapshot file, of the entry with that number
	endPart      = '.'

	maxEntryBytes = 2 << 30
)

// ErrOtherJournal says that two nodes' journals do not have one history.
var ErrOtherJournal = errors.New("the two data folders hold different journals")

// CheckPrefix returns ErrBehind if another node's journal goes further than this one, and ErrOtherJournal if it is not
// a part of it.
func (r *Replica) CheckPrefix(other Position) error {
	own, err := r.PositionAt(other.Entry)
	if err == nil && other.Entry > 0 && !bytes.Equal(own.Hash, other.Hash) {
		err = ErrOtherJournal
	}
	return err
}

// PositionAt returns the journal's position after so many entries, or ErrBehind if it has fewer.
func (r *Replica) PositionAt(entry uint64) (Position, error) {
	r.reading.RLock()
	defer r.reading.RUnlock()
	if err := r.Err(); err != nil {
		return Position{}, err
	} else if entry > r.Position().Entry {
		return Position{}, ErrBehind
	}
	h, err := r.hashAt(entryNumber(entry))
	return Position{entry, h[:]}, err
}

// Export writes what a node lacks that has so many entries: the others and, if it is among them, the latest snapshot.
func (r *Replica) Export(w io.Writer, after uint64) error {
	r.reading.RLock()
	defer r.reading.RUnlock()
	if err := r.Err(); err != nil {
		return err
	}
	// The snapshot is opened first, so that its entry is among those sent and it cannot be pruned meanwhile.
	mark, snapshot, size, err := r.openLatestSnapshot()
	if err != nil {
		return err
	} else if snapshot != nil {
		defer snapshot.Close()
	}
	it, err := r.newEntryIter(false)
	if err != nil {
		return err
	}
	for valid := it.SeekGE(entryNumber(after + 1).key()); valid && err == nil; valid = it.Next() {
		var value []byte
		if value, err = wholeValue(it); err == nil {
			body := io.MultiReader(bytes.NewReader(it.Key()), bytes.NewReader(value))
			err = cmp.Or(r.Err(), writePart(w, entryPart, 0, int64(len(it.Key())+len(value)), body))
		}
	}
	if err = cmp.Or(err, it.Close()); err == nil && uint64(mark) > after {
		err = writePart(w, snapshotPart, mark, size, snapshot)
	}
	if err != nil {
		return err
	}
	return writePart(w, endPart, 0, 0, bytes.NewReader(nil))
}

func (r *Replica) openLatestSnapshot() (mark entryNumber, file io.ReadCloser, size int64, err error) {
	r.pruning.Lock()
	defer r.pruning.Unlock()
	marks, err := r.snapshotMarks()
	if err != nil || len(marks) == 0 {
		return 0, nil, 0, err
	}
	mark = marks[len(marks)-1]
	path := r.dir.Path(snapshotsName, snapshotName(mark))
	info, err := r.dir.FS.Stat(path)
	if err != nil {
		return 0, nil, 0, err
	}
	file, err = r.dir.FS.Open(path)
	return mark, file, info.Size(), err
}

func writePart(w io.Writer, kind byte, number entryNumber, size int64, body io.Reader) error {
	if _, err := w.Write(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte{kind}, uint64(number)),
		uint64(size))); err != nil {
		return err
	}
	_, err := io.CopyN(w, body, size)
	return err
}

// Import takes what another node's Export wrote. If it breaks off, what has come is kept.
func (r *Replica) Import(from io.Reader) error {
	in := bufio.NewReaderSize(from, 256<<10)
	for body := new(bytes.Buffer); ; body.Reset() {
		var head [17]byte
		if _, err := io.ReadFull(in, head[:]); err != nil {
			return fmt.Errorf("the transfer broke off: %w", err)
		}
		var err error
		switch kind, number, size := head[0], numberOf(head[1:9]), int64(numberOf(head[9:])); {
		case kind == endPart:
			return r.Flush()
		case kind == snapshotPart && size > 0:
			err = r.importSnapshot(number, in, size)
		case kind != entryPart || size < 0 || size > maxEntryBytes:
			err = varint.ErrMalformed
		default:
			if _, err = io.CopyN(body, in, size); err == nil {
				err = r.Apply(body.Bytes())
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *Replica) importSnapshot(mark entryNumber, in io.Reader, size int64) error {
	dir := r.dir.Sub(snapshotsName)
	if err := cmp.Or(r.Flush(), dir.Create()); err != nil {
		return err
	}
	r.pruning.Lock()
	defer r.pruning.Unlock()
	// It arrives under a name of its own, since this node's core may be writing the same snapshot.
	name := snapshotName(mark) + ".imported" + logdb.PartialSuffix
	err := dir.Write(name, func(w io.Writer) error {
		_, err := io.CopyN(w, in, size)
		return err
	})
	if err != nil {
		return err
	}
	return cmp.Or(dir.FS.Rename(dir.Path(name), dir.Path(snapshotName(mark))), dir.Sync())
}
