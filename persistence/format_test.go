package persistence

import (
	"os"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/varint"
)

// These tests cover the version of the stored format: which versions are read, and when format 1 is raised to 2.
// testdata/format-1 is a data folder in format 1.

// storedFormat returns the format that a folder says it has.
func storedFormat(t *testing.T, fs vfs.FS, dir string) string {
	t.Helper()
	r, err := OpenReaderOn(t.Context(), fs, dir)
	must(t, err)
	defer r.Close()
	stored, _, err := r.db.Lookup(formatKey)
	must(t, err)
	return string(stored)
}

func TestUnknownFormatIsRefused(t *testing.T) {
	for _, format := range []string{"3", "0", "two"} {
		fs := vfs.NewMem()
		j := mustOpen(t, fs)
		must(t, j.db.Set(formatKey, []byte(format), pebble.Sync))
		must(t, j.Close())
		_, err := OpenOn(fs, "data", zerolog.Nop())
		expectError(t, err, `has format "`+format+`" and this program reads formats 1 to 2`)
	}
}

func TestOnlyAWriterRaisesFormat1(t *testing.T) {
	fs := vfs.NewCrashableMem()
	_, err := vfs.Clone(vfs.Default, fs, "../testdata/format-1/data", "data", vfs.CloneSync)
	must(t, err)
	must(t, logdb.FolderAt(fs, "").Sync())
	r, err := OpenReaderOn(t.Context(), fs, "data")
	must(t, err)
	before, err := r.Backup(t.Context(), "backup")
	must(t, err)
	must(t, r.Close())
	for _, dir := range []string{"data", "backup"} {
		if got := storedFormat(t, fs, dir); got != "1" {
			t.Errorf("after a backup, %s has format %s", dir, got)
		}
	}

	var log strings.Builder
	j, err := OpenOn(fs, "data", zerolog.New(&log).Level(zerolog.InfoLevel))
	must(t, err)
	crashed := fs.CrashClone(vfs.CrashCloneCfg{})
	must(t, j.Close())
	got := storedFormat(t, crashed, "data")
	if got != "2" || !strings.Contains(log.String(), `"from":"1","to":"2"`) {
		t.Errorf("after a start and a power loss it has format %s, and the log has %s", got, log.String())
	}
	after, err := verifyOn(t, crashed, "data", func(d Difference) { t.Errorf("%+v", d) })
	if err != nil || after != before {
		t.Errorf("got %v and %v, want %v", after, err, before)
	}
}

func TestAFollowerTakesNothingFromALeaderOfALaterFormat(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("../testdata/format-1/data")))
	leader, err := OpenReplica(vfs.Default, dir, zerolog.Nop())
	must(t, err)
	defer leader.Close()
	j := leader.Journal()
	_, err = j.Recover()
	must(t, err)
	var first []byte
	must(t, j.Replication().Lead(func(entry []byte) error {
		first = entry
		return leader.Apply(entry)
	}))
	must(t, j.Close())
	// Format 1 has no record of kind 11, so a node of that format stops here.
	if records := first[entryKeyBytes+len(hash{}):]; string(records) != "\x0b\x01\x04" {
		t.Errorf("a leader's first records are %q", records)
	}

	follower, err := OpenReplica(vfs.Default, t.TempDir(), zerolog.Nop())
	must(t, err)
	defer follower.Close()
	var later entry
	later.addRecord(formatRecord, func(body []byte) []byte { return varint.AppendInt(body, 3) })
	err = follower.Apply(packEntry(1, hash{}.next(1, later.records), later.records))
	expectError(t, err, "the leader writes format 3", "upgrade this node")
	var same entry
	same.addFormat()
	must(t, follower.Apply(packEntry(1, hash{}.next(1, same.records), same.records)))
}
