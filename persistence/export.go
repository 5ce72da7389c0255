package persistence

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// partHeader begins each part of the stream that Export writes. It is sent as 17 big-endian bytes.
type partHeader struct {
	Kind   byte
	Marker entryNumber // of a snapshot, and otherwise 0
	Size   int64       // of the body that follows
}

// These are the kinds of part.
const (
	entryPart    = 'e' // The body is a packed entry.
	snapshotPart = 's' // The body is a snapshot file.
	endPart      = '.'
)

const maxEntryBytes = 2 << 30

// ErrOtherJournal says that two nodes' journals have different histories.
var ErrOtherJournal = errors.New("the two data folders hold different journals")

// CheckPrefix checks that the journal which ends at other is a prefix of this one. It returns ErrBehind if that journal
// is longer, and ErrOtherJournal if it has different entries.
func (r *Replica) CheckPrefix(other Position) error {
	own, err := r.PositionAt(other.Entry)
	if err == nil && other.Entry > 0 && !bytes.Equal(own.Hash, other.Hash) {
		err = ErrOtherJournal
	}
	return err
}

// PositionAt returns the journal's position just after an entry, or ErrBehind if it does not have that entry yet.
func (r *Replica) PositionAt(entry uint64) (Position, error) {
	r.inUse.RLock()
	defer r.inUse.RUnlock()
	if err := r.Err(); err != nil {
		return Position{}, err
	}
	if entry > r.Position().Entry {
		return Position{}, ErrBehind
	}
	h, err := r.hashAt(entryNumber(entry))
	return Position{entry, h[:]}, err
}

// Export streams the entries after the given one to a node that is catching up. It also sends the latest snapshot, if
// its marker is among those entries.
func (r *Replica) Export(w io.Writer, after uint64) error {
	r.inUse.RLock()
	defer r.inUse.RUnlock()
	if err := r.Err(); err != nil {
		return err
	}
	// The snapshot is opened first, so that its entry is among those sent and it cannot be pruned meanwhile.
	marker, snapshot, err := r.openSnapshotAfter(entryNumber(after))
	if err != nil {
		return err
	}
	if snapshot != nil {
		defer snapshot.Close()
	}
	err = r.db.Each(logdb.KeysFrom(entryPrefix, after+1), func(it *pebble.Iterator) error {
		value, err := wholeValue(it)
		if err = cmp.Or(err, r.Err()); err != nil {
			return err
		}
		header := partHeader{Kind: entryPart, Size: int64(len(it.Key()) + len(value))}
		return writePart(w, header, io.MultiReader(bytes.NewReader(it.Key()), bytes.NewReader(value)))
	})
	if err == nil && snapshot != nil {
		err = exportSnapshot(w, marker, snapshot)
	}
	if err != nil {
		return err
	}
	return binary.Write(w, binary.BigEndian, partHeader{Kind: endPart})
}

// openSnapshotAfter opens the latest snapshot if its marker comes after an entry. Otherwise the file is nil.
func (r *Replica) openSnapshotAfter(after entryNumber) (marker entryNumber, file vfs.File, err error) {
	r.snapshotFilesMu.Lock()
	defer r.snapshotFilesMu.Unlock()
	marker, err = r.latestSnapshot()
	if err == nil && marker > after {
		file, err = r.dir.FS.Open(r.snapshotDir.Path(snapshotName(marker)))
	}
	return marker, file, err
}

func exportSnapshot(w io.Writer, marker entryNumber, file vfs.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return writePart(w, partHeader{snapshotPart, marker, info.Size()}, file)
}

func writePart(w io.Writer, header partHeader, body io.Reader) error {
	if err := binary.Write(w, binary.BigEndian, header); err != nil {
		return err
	}
	_, err := io.CopyN(w, body, header.Size)
	return err
}

// Import applies the stream that another node's Export wrote. If the stream breaks off, the entries that have arrived
// are kept.
func (r *Replica) Import(from io.Reader) error {
	in := bufio.NewReaderSize(from, 256<<10)
	var body bytes.Buffer
	for {
		var header partHeader
		err := binary.Read(in, binary.BigEndian, &header)
		switch {
		case err != nil:
			return fmt.Errorf("the transfer broke off: %w", err)
		case header.Kind == endPart:
			return r.Flush()
		case header.Kind == snapshotPart && header.Size > 0:
			err = r.importSnapshot(header.Marker, in, header.Size)
		case header.Kind != entryPart || header.Size < 0 || header.Size > maxEntryBytes:
			return varint.ErrMalformed
		default:
			body.Reset()
			if _, err = io.CopyN(&body, in, header.Size); err == nil {
				err = r.Apply(body.Bytes())
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *Replica) importSnapshot(marker entryNumber, in io.Reader, size int64) error {
	dir := r.snapshotDir
	if err := cmp.Or(r.Flush(), dir.Create()); err != nil {
		return err
	}
	r.snapshotFilesMu.Lock()
	defer r.snapshotFilesMu.Unlock()
	// The file arrives under a name of its own, since this node may be writing the same snapshot from its core.
	name := snapshotName(marker) + ".imported" + logdb.PartialSuffix
	err := dir.Write(name, func(w io.Writer) error {
		_, err := io.CopyN(w, in, size)
		return err
	})
	if err != nil {
		return err
	}
	return cmp.Or(dir.FS.Rename(dir.Path(name), dir.Path(snapshotName(marker))), dir.Sync())
}
