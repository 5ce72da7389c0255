package present

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/alert"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/monitor"
	"github.com/riskgate/riskgate/persistence"
)

// Data format 1 stored alerts and explanations as the API's own JSON. These tests read such records, and check that the
// API still serves the same bytes, apart from the cause and subject that a rejection has since gained.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAnAlertOfFormat1IsServedAsItWasStored(t *testing.T) {
	lines := string(must(os.ReadFile("../../alert/testdata/format-1.txt")))
	stored := regexp.MustCompile(`(?m)^"alert/\d+"\t(.*)$`).FindAllStringSubmatch(lines, -1)
	if len(stored) != 8 {
		t.Fatalf("found %d alerts", len(stored))
	}
	for _, match := range stored {
		var a alert.Alert
		if err := json.Unmarshal([]byte(match[1]), &a); err != nil {
			t.Fatal(err)
		}
		if got := string(must(json.Marshal(Alert(a)))); got != match[1] {
			t.Errorf("\n got %s\nwant %s", got, match[1])
		}
	}
}

func TestAnExplanationOfFormat1IsServedAsItWasStoredWithItsCause(t *testing.T) {
	journal := must(persistence.OpenOn(vfs.NewMem(), "data", zerolog.Nop()))
	defer journal.Close()
	m := monitor.New(monitor.Config{Journal: journal})
	date := must(market.ParseDate("2019-01-16"))
	withCause := strings.NewReplacer(
		`"clearing member ALFA"`, `"clearing member ALFA","cause":"clearing_member","subject":{"member":"ALFA"}`,
		`"clearing member BETA"`, `"clearing member BETA","cause":"clearing_member","subject":{"member":"BETA"}`,
		`maximum quantity"`, `maximum quantity","cause":"above_max_quantity"`)

	lines := string(must(os.ReadFile("../../monitor/testdata/format-1-explanations.jsonl")))
	for line := range strings.Lines(lines) {
		journal.Metadata().Append(persistence.MetadataRecord{
			Key: "explanation/2019-01-16/00000000000000000001", Value: []byte(line),
		})
		got := string(must(json.Marshal(Explanation(*must(m.Explanation(date, 1))))))
		if want := withCause.Replace(strings.TrimSpace(line)); got != want {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
}
