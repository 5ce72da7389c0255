package collection_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/collection"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit"
	"github.com/riskgate/riskgate/internal/testkit/casetest"
	"github.com/riskgate/riskgate/persistence"
)

var must = testkit.Must

// numbers returns a collection of the numbers 1 to 12, each under its own key, and its journal.
func numbers(t *testing.T) (collection.Collection[int64], *persistence.Journal) {
	journal, err := persistence.OpenOn(vfs.NewMem(), "data", zerolog.Nop())
	must(t, err)
	t.Cleanup(func() { must(t, journal.Close()) })
	_, err = journal.RecoverOrSeed(func() (*market.Market, error) { return casetest.Load(t, "decisions").Market, nil })
	must(t, err)
	c := collection.New[int64](journal, "number")
	for n := int64(1); n <= 12; n++ {
		journal.Metadata().Append(c.Record(collection.Number(n), n))
	}
	journal.Metadata().Append(collection.New[string](journal, "numbers").Record("1", "of another collection"))
	must(t, journal.Sync())
	return c, journal
}

func TestPagesRunFromTheLastKeyToTheFirst(t *testing.T) {
	c, journal := numbers(t)
	journal.Metadata().Append(c.Tombstone(collection.Number(int64(4))), c.Tombstone(collection.Number(int64(8))))
	must(t, journal.Sync())
	// Of the even numbers, 4 and 8 have been deleted.
	var pages [][]int64
	for cursor := collection.Cursor(""); cursor != "" || pages == nil; {
		page, next, err := c.Page(cursor, 2, func(n *int64) bool { return *n%2 == 0 })
		must(t, err)
		pages = append(pages, page)
		cursor = next
	}
	got := fmt.Sprint(pages)
	want := "[[12 10] [6 2]]"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestGetTellsAMissingValueFromAMalformedOne(t *testing.T) {
	c, journal := numbers(t)
	key := collection.Number(int64(7))
	if n, err := c.Get(key); err != nil || n == nil || *n != 7 {
		t.Errorf("got %v, %v", n, err)
	}
	if n, err := c.Get("0"); n != nil || err != nil {
		t.Errorf("the beginning of a key finds %v, %v", n, err)
	}
	n, err := collection.New[string](journal, "number").Get(key)
	if n != nil || err == nil || !strings.Contains(err.Error(), "number/"+key) {
		t.Errorf("a value of another type is read as %v, %v", n, err)
	}
}

func TestADateIsStoredAsText(t *testing.T) {
	for _, text := range []string{`"2019-01-16"`, `""`} {
		date := collection.Date(1)
		must(t, json.Unmarshal([]byte(text), &date))
		if got, err := json.Marshal(date); string(got) != text {
			t.Errorf("%s is written back as %s, %v", text, got, err)
		}
	}
	if err := json.Unmarshal([]byte(`"16/01/2019"`), new(collection.Date)); err == nil {
		t.Error("a date in another notation is read")
	}
}
