package cluster

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/hashicorp/raft"
)

// This file has the disks of the simulation that sim_harness_test.go describes.

// simData is each node's data folder.
const simData = "data"

// simDisk is a disk in memory that can lose power, hang and be damaged.
type simDisk struct {
	vfs.FS
	memory       *vfs.MemFS
	snapshotting sync.Mutex
	hung         atomic.Pointer[simHang]
}

// simHang makes some operations wait until over is closed.
type simHang struct {
	holds func(errorfs.Op) bool
	over  chan struct{}
}

func newSimDisk(memory *vfs.MemFS) *simDisk {
	d := &simDisk{memory: memory}
	d.FS = errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if hung := d.hung.Load(); hung != nil && hung.holds(op) {
			<-hung.over
		}
		return nil
	}))
	return d
}

// hangOn makes the selected operations wait until resume is called. It does nothing if the disk already hangs.
func (d *simDisk) hangOn(holds func(errorfs.Op) bool) {
	d.hung.CompareAndSwap(nil, &simHang{holds, make(chan struct{})})
}

// hang holds every sync of a write-ahead log.
func (d *simDisk) hang() {
	d.hangOn(func(op errorfs.Op) bool {
		isSync := op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData
		return isSync && strings.HasSuffix(op.Path, ".log")
	})
}

// hangWritesTo holds the writes to one file, as a frozen file system does with no sync.
func (d *simDisk) hangWritesTo(name string) {
	d.hangOn(func(op errorfs.Op) bool { return op.Kind == errorfs.OpFileWriteAt && d.PathBase(op.Path) == name })
}

// resume ends a hang.
func (d *simDisk) resume() {
	if hung := d.hung.Swap(nil); hung != nil {
		close(hung.over)
	}
}

// clone returns what the disk would hold after a crash that spared a share of what was not synced.
func (d *simDisk) clone(percent int, seed uint64) *simDisk {
	return newSimDisk(d.memory.CrashClone(vfs.CrashCloneCfg{
		UnsyncedDataPercent: percent, RNG: rand.New(rand.NewPCG(seed, 0)),
	}))
}

func (d *simDisk) read(path string) ([]byte, error) {
	file, err := d.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// write replaces a file, durably and all at once.
func (d *simDisk) write(path string, content []byte) error {
	file, err := d.Create(path+".new", vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err := errors.Join(err, file.Sync(), file.Close(), d.Rename(path+".new", path)); err != nil {
		return err
	}
	dir, err := d.OpenDir(d.PathDir(path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// editRaftLog changes the last write-ahead log of Raft's database.
func (d *simDisk) editRaftLog(edit func(content []byte) []byte) error {
	dir := d.PathJoin(simData, raftDir, "log")
	names, err := d.List(dir)
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasSuffix(name, ".log") })
	if err != nil || len(names) == 0 {
		return errors.Join(err, errors.New("the node has no write-ahead log"))
	}
	path := d.PathJoin(dir, slices.Max(names))
	content, err := d.read(path)
	if err != nil || len(content) == 0 {
		return err
	}
	return d.write(path, edit(content))
}

// simSnapshots is a raft.SnapshotStore of one file on a simDisk. Raft's own store needs a real disk.
type simSnapshots struct{ disk *simDisk }

const simSnapshotPath = simData + "/" + raftDir + "/snapshot"

// simSnapshot is the raft.SnapshotSink of simSnapshots, and is what that store keeps, as JSON.
type simSnapshot struct {
	disk    *simDisk
	Meta    raft.SnapshotMeta
	Content []byte
}

func (s simSnapshots) Create(
	version raft.SnapshotVersion, index, term uint64, members raft.Configuration, membersIndex uint64, _ raft.Transport,
) (raft.SnapshotSink, error) {
	meta := raft.SnapshotMeta{
		Version: version, ID: fmt.Sprint(term, "-", index), Index: index, Term: term,
		Configuration: members, ConfigurationIndex: membersIndex,
	}
	return &simSnapshot{disk: s.disk, Meta: meta}, nil
}

func (s simSnapshots) List() ([]*raft.SnapshotMeta, error) {
	meta, _, err := s.Open("")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return []*raft.SnapshotMeta{meta}, err
}

func (s simSnapshots) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	text, err := s.disk.read(simSnapshotPath)
	if err != nil {
		return nil, nil, err
	}
	var snapshot simSnapshot
	err = json.Unmarshal(text, &snapshot)
	if err == nil && id != "" && id != snapshot.Meta.ID {
		err = fs.ErrNotExist
	}
	return &snapshot.Meta, io.NopCloser(bytes.NewReader(snapshot.Content)), err
}

func (s *simSnapshot) Write(p []byte) (int, error) {
	s.Content = append(s.Content, p...)
	return len(p), nil
}

// Close keeps the later of two snapshots, as Raft's own store does, whichever is finished first.
func (s *simSnapshot) Close() error {
	s.disk.snapshotting.Lock()
	defer s.disk.snapshotting.Unlock()
	kept, _, err := simSnapshots{s.disk}.Open("")
	if err == nil && cmp.Or(cmp.Compare(kept.Term, s.Meta.Term), cmp.Compare(kept.Index, s.Meta.Index)) > 0 {
		return nil
	}
	s.Meta.Size = int64(len(s.Content))
	text, _ := json.Marshal(s)
	return s.disk.write(simSnapshotPath, text)
}

func (s *simSnapshot) ID() string  { return s.Meta.ID }
func (*simSnapshot) Cancel() error { return nil }
