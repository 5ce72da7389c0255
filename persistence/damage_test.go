package persistence

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/testkit/slow"
)

// These tests damage a data folder, and require that the damage is reported and never passed over. fixture_test.go
// explains the trading day that they journal.

// files is the content of a data folder, by path.
type files map[string][]byte

// filesOf reads every file of the folder "data", except its lock.
func filesOf(t testing.TB, fs vfs.FS) files {
	all := files{}
	for _, dir := range []string{"data", "data/" + journalName, "data/" + snapshotsName} {
		f := logdb.FolderAt(fs, dir)
		names, err := f.List()
		must(t, err)
		for _, name := range names {
			if info, _ := fs.Stat(f.Path(name)); !info.IsDir() && name != lockName {
				all[f.Path(name)], err = f.Read(name)
				must(t, err)
			}
		}
	}
	return all
}

// with returns a file system that has the files, with the content of one of them replaced. Nil content removes it.
func (all files) with(t testing.TB, changed string, to []byte) vfs.FS {
	fs := vfs.NewMem()
	for path, content := range all {
		if path == changed {
			content = to
		}
		f := logdb.FolderAt(fs, fs.PathDir(path))
		must(t, f.Create())
		if content != nil {
			must(t, f.WriteBytes(fs.PathBase(path), content))
		}
	}
	return fs
}

// lastWithSuffix returns the last path that ends in a suffix.
func (all files) lastWithSuffix(suffix string) string {
	paths := slices.Sorted(maps.Keys(all))
	slices.Reverse(paths)
	return paths[slices.IndexFunc(paths, func(path string) bool { return strings.HasSuffix(path, suffix) })]
}

// flipped returns a copy of content with one bit of one byte changed.
func flipped(content []byte, at int) []byte {
	content = bytes.Clone(content)
	content[at] ^= 0x10
	return content
}

// Whatever happens to whichever file, a start either has every decision or refuses.
func TestDamageIsNeverSilent(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.tradeAndClose()
	whole := hashOf(t, d.core)
	original := filesOf(t, fs)
	wholeSummary, err := verifyOn(t, fs, "data", nil)
	must(t, err)

	refused := map[string]int{}
	for path, content := range original {
		damages := map[string][]byte{"removed": nil, "emptied": {}}
		// Flip a bit, and cut the file short, at 13 evenly spaced offsets.
		for i := 0; i <= 12 && len(content) > 0; i++ {
			at := (len(content) - 1) * i / 12
			damages[fmt.Sprint("flipped at ", at)] = flipped(content, at)
			damages[fmt.Sprint("cut at ", at)] = content[:at]
		}
		for damage, damaged := range damages {
			summary, verifyErr := verifyOn(t, original.with(t, path, damaged), "data", nil)
			if verifyErr == nil && summary.Hash != wholeSummary.Hash {
				t.Errorf("%s %s: verify passed %v", path, damage, summary)
			}
			core, err := recoverFrom(original.with(t, path, damaged), "data")
			switch {
			case err == nil && (core == nil || hashOf(t, core) != whole):
				t.Errorf("%s %s: started, with another state", path, damage)
			case err != nil && (!errors.Is(err, ErrDamaged) || verifyErr == nil):
				t.Errorf("%s %s: the start says %v, and verify %v", path, damage, err, verifyErr)
			case err != nil:
				refused[path]++
			}
		}
	}
	for _, suffix := range []string{".log", ".sst", snapshotSuffix, logdb.HeadName} {
		if refused[original.lastWithSuffix(suffix)] == 0 {
			t.Errorf("no damage to %s was refused", original.lastWithSuffix(suffix))
		}
	}
}

func TestDamagedLogIsLeftAsItWasFound(t *testing.T) {
	fs := vfs.NewMem()
	newTradingDay(t, fs).tradeAndClose()
	all := filesOf(t, fs)
	log := all.lastWithSuffix(".log")
	all[log] = flipped(all[log], len(all[log])-1000) // where Pebble alone would take it for a torn write
	fs = all.with(t, "", nil).(*vfs.MemFS)

	_, err := recoverFrom(fs, "data")
	expectError(t, err, "data folder data is damaged: entries 199", " to 203 were synced and cannot be read",
		"restore the latest backup", "delete data/head")
	if !maps.EqualFunc(filesOf(t, fs), all, bytes.Equal) {
		t.Error("the refusal changed the folder")
	}
	// Deleting the head file, as the message suggests, lets the gateway start.
	core, err := recoverFrom(all.with(t, "data/"+logdb.HeadName, nil), "data")
	must(t, err)
	if core == nil {
		t.Error("nothing was recovered")
	}
}

// The head file records how far the journal was synced, but after a power loss it may be behind. Pebble's own check
// must then find the damage, even in a folder's first write-ahead log.
func TestFirstLogShowsDamageWithoutTheHead(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.trade(200)
	must(t, d.Close())
	all := filesOf(t, fs)
	delete(all, "data/"+logdb.HeadName)
	log := all.lastWithSuffix(".log")
	_, err := recoverFrom(all.with(t, log, flipped(all[log], 40_000)), "data")
	expectError(t, err, "is damaged", "replaying wal", "offset")
}

// Pebble's checksums are right here, as they would be if someone edited the database.
func TestAlteredEntriesBreakTheChain(t *testing.T) {
	entry := entryNumber(150)
	for want, alter := range map[string]func(j *Journal) error{
		"entry 150: its hash does not follow": func(j *Journal) error {
			value, _, _ := j.db.Lookup(entry.key())
			return j.db.Set(entry.key(), flipped(value, len(value)/2), pebble.Sync)
		},
		"entry 151: its hash does not follow": func(j *Journal) error {
			previous, _, _ := j.readEntry(entry - 1)
			_, records, _ := j.readEntry(entry)
			records = bytes.Replace(records, []byte("the answer"), []byte("one answer"), 1)
			forged := previous.next(entry, records)
			return j.db.Set(entry.key(), append(forged[:], records...), pebble.Sync)
		},
		"entry 150: it is missing": func(j *Journal) error { return j.db.Delete(entry.key(), pebble.Sync) },
	} {
		fs := vfs.NewMem()
		newTradingDay(t, fs).tradeAndClose()
		j := mustOpen(t, fs)
		must(t, errors.Join(alter(j), j.Close()))
		_, err := verifyOn(t, fs, "data", nil)
		expectError(t, err, want)
		_, err = recoverFrom(fs, "data")
		expectError(t, err, want, "restore the latest backup")
	}
}

func TestVerifyChecksTheSessionIndex(t *testing.T) {
	fs := vfs.NewMem()
	newTradingDay(t, fs).tradeAndClose()
	j := mustOpen(t, fs)
	must(t, errors.Join(j.db.Delete(logdb.Key(sentPrefix("BVC"), 7), pebble.Sync), j.Close()))
	_, err := verifyOn(t, fs, "data", nil)
	expectError(t, err, "the index of BVC's FIX session does not match the log")
}

func TestMissingLogAmongSeveralIsRefused(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	for i := range 100 { // enough for Pebble to move on to a second log and a third
		d.Sessions().AppendSent("SEN", i+1, make([]byte, 16<<10))
		must(t, d.Sync())
	}
	d.snapshot()
	must(t, d.Close())
	all := filesOf(t, fs)
	logs := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(path string) bool {
		return !strings.HasSuffix(path, logdb.WALSuffix)
	})
	if len(logs) < 3 {
		t.Fatalf("the logs are %v", logs)
	}
	_, err := recoverFrom(all.with(t, logs[len(logs)-2], nil), "data")
	expectError(t, err, "is damaged: entry", "it is missing")
}

func TestResendNeverPassesOverALostMessage(t *testing.T) {
	d := newTradingDay(t, vfs.NewMem())
	d.trade(10)
	must(t, d.db.Delete(logdb.Key(sentPrefix("BVC"), 7), pebble.Sync))
	err := d.Sessions().Sent("BVC", 1, 10, func([]byte) error { return nil })
	expectError(t, err, "message 7 to BVC is missing")
	expectError(t, d.Sync(), "is damaged")
}

func TestAFolderWithSnapshotsAndNoJournalIsNotTakenForNew(t *testing.T) {
	fs := vfs.NewMem()
	newTradingDay(t, fs).tradeAndClose()
	must(t, errors.Join(fs.RemoveAll("data/"+journalName), fs.Remove("data/"+logdb.HeadName)))
	_, err := recoverFrom(fs, "data")
	expectError(t, err, "it is missing, though snapshot", "losing trades that were acknowledged")
}
