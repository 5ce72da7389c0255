package alert

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/persistence"
)

// These tests check that alerts are still stored, and read, exactly as in the released data format 1.

// format1File has what data format 1 stored for raiseEveryKind. Each line is a quoted key, a tab and the value. It was
// written by the code that stored the API's own types, and must never be written again.
const format1File = "testdata/format-1.txt"

// raiseEveryKind raises eight alerts of different kinds. A minute later it clears the venue's alert, which is number 3,
// and acknowledges it.
func (f *fixture) raiseEveryKind() {
	m := troubledMarket(f.t)
	limits := limitsAfterSale(f.t, "95")
	f.Raise(slices.Concat(
		ForLimits(limits...),
		ForPrices(m, limits),
		[]Cause{dropped},
		ForPayments(Payments(m, f.now)),
		ForDeliveries(m, f.now),
		ForCapital(m),
		ForCluster(cluster.Status{Leader: "a", Nodes: []cluster.NodeStatus{
			{Name: "b"}, {Name: "c", Reachable: true, State: cluster.Differs, ComparedAt: 7},
		}}),
	)...)
	f.now = f.now.Add(time.Minute)
	f.Clear(dropped.Key)
	f.acknowledge(3)
}

// readFormat1 returns the values in format1File by key.
func readFormat1(t *testing.T) map[string]string {
	text, err := os.ReadFile(format1File)
	must(t, err)
	values := map[string]string{}
	for line := range strings.Lines(string(text)) {
		quoted, value, _ := strings.Cut(strings.TrimSpace(line), "\t")
		key, err := strconv.Unquote(quoted)
		must(t, err)
		values[key] = value
	}
	return values
}

func TestAlertsAreStoredAsInFormat1(t *testing.T) {
	f := newFixture(t)
	_, err := f.Webhook("http://127.0.0.1") // It is never run, and only stores its cursor.
	must(t, err)
	f.raiseEveryKind()

	want := readFormat1(t)
	must(t, f.journal.Metadata().Each("", "\xff", func(record persistence.MetadataRecord) bool {
		equal(t, record.Key, string(record.Value), want[record.Key])
		delete(want, record.Key)
		return true
	}))
	equal(t, "what was not stored", want, "map[]")
}

func TestAlertsOfFormat1AreReadWhole(t *testing.T) {
	f := newFixture(t)
	stored := readFormat1(t)
	for key, value := range stored {
		f.journal.Metadata().Append(persistence.MetadataRecord{Key: key, Value: []byte(value)})
	}
	f.restart()

	page, _, err := f.Page(false, "", 100, keepAll)
	must(t, err)
	equal(t, "the alerts", len(page), 8)
	for _, a := range page {
		text, err := json.Marshal(a)
		must(t, err)
		equal(t, string(a.Kind), string(text), stored[fmt.Sprintf("alert/%020d", a.Number)])
	}

	// The causes that still hold have the same keys, so only the venue, whose alert had ended, raises a new one.
	f.raiseEveryKind()
	equal(t, "the last number", f.lastNumber(), 9)
}
