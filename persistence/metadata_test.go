package persistence

import (
	"fmt"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/riskgate/riskgate/internal/market"
)

// These tests cover what the journal holds besides decisions: metadata, which is keys with values, and rows added to
// the market. fixture_test.go explains the trading day that they journal.

// metadataBetween returns the metadata in a range of keys as "key=value " pairs, last key first.
func metadataBetween(t *testing.T, j *Journal, from, until string) (text string) {
	t.Helper()
	must(t, j.Metadata().Each(from, until, func(r MetadataRecord) bool {
		text += fmt.Sprintf("%s=%s ", r.Key, r.Value)
		return true
	}))
	return text
}

// keyValue returns a record that sets a key. An empty value deletes the key.
func keyValue(key, value string) MetadataRecord { return MetadataRecord{key, []byte(value)} }

func TestMetadataKeepsTheLatestValueAcrossARestart(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	d.Metadata().Append(keyValue("a/1", "first"), keyValue("a/2", "gone"), keyValue("b/1", "other"))
	d.trade(3)
	d.snapshot()
	d.Metadata().Append(keyValue("a/1", "second"), keyValue("a/2", ""), keyValue("a/3", "new"))
	const want = "a/3=new a/1=second "
	if got := metadataBetween(t, d.Journal, "a/", "a0"); got != want {
		t.Errorf("got %q", got)
	}
	must(t, d.Close())
	expectError(t, d.Metadata().Each("a", "b", nil), "closed")

	j := mustOpen(t, fs)
	if got := metadataBetween(t, j, "a/", "a0") + metadataBetween(t, j, "b", "a"); got != want {
		t.Errorf("after a restart: got %q", got)
	}
	must(t, j.Close())
	_, err := verifyOn(t, fs, j.dir.Dir, nil)
	must(t, err)
}

func TestVerifyComparesTheIndexOfMetadataWithTheLog(t *testing.T) {
	for key, value := range map[string]string{"changed": "forged", "added": "forged", "removed": ""} {
		fs := vfs.NewMem()
		d := newTradingDay(t, fs)
		d.Metadata().Append(keyValue("changed", "true"), keyValue("removed", "true"))
		must(t, d.Sync())
		batch := d.db.NewBatch()
		forged := &entry{metadata: []MetadataRecord{{key, []byte(value)}}}
		must(t, forged.indexMetadata(batch))
		must(t, batch.Commit(pebble.Sync))
		must(t, d.Close())
		_, err := verifyOn(t, fs, d.dir.Dir, nil)
		expectError(t, err, "the index does not match the log in 1 keys of metadata", key)
	}
}

func TestNewRowsSurviveInTheLogAndInASnapshot(t *testing.T) {
	fs := vfs.NewMem()
	d := newTradingDay(t, fs)
	for _, id := range []market.AccountID{"BEFORE", "AFTER"} {
		d.amend(market.Edit{Action: market.Add, Table: market.TableAccounts, Row: map[string]string{
			"account": string(id), "member": string(d.core.Market().Accounts[0].Member), "kind": "client",
			"collateral": "1000000000000", "otc": "yes",
		}})
		for i := range 50 {
			d.reports[i].Buyer.Account = id
		}
		d.trade(50)
		if d.core.Exposure(id).Margin == 0 {
			t.Fatalf("%s holds nothing", id)
		}
		if id == "BEFORE" {
			d.snapshot()
		}
	}
	must(t, d.Close())
	recovered, err := recoverFrom(fs, d.dir.Dir)
	must(t, err)
	if hashOf(t, recovered) != hashOf(t, d.core) {
		t.Error("the recovered core differs")
	}
	_, err = verifyOn(t, fs, d.dir.Dir, func(d Difference) { t.Errorf("decided again: %+v", d) })
	must(t, err)
}
