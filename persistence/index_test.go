package persistence

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/riskgate/riskgate/internal/logdb"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/riskcore"
)

// These tests cover the index of reports, which finds the decisions of a trade date or an id without reading the whole
// journal. history_test.go explains the days of reports that they journal.

// firstWithID returns the first decision that the index has for BVC's report with a date and an id, or nil.
func firstWithID(t testing.TB, j *Journal, date market.Date, id riskcore.ReportID) *riskcore.Record {
	t.Helper()
	first, err := j.Index().FirstWithID(&riskcore.Report{Venue: "BVC", TradeDate: date, ID: id})
	must(t, err)
	return first
}

// selectRecords returns the decisions that a Reader gives for a selection.
func selectRecords(t testing.TB, s *store, selection Selection) (found []riskcore.Record) {
	t.Helper()
	for rec, err := range (&Reader{store: s}).Records(t.Context(), selection) {
		must(t, err)
		found = append(found, *rec)
	}
	return found
}

func TestASelectionIsTheSameHoweverFarTheIndexGoes(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	h := newHistory(t, mustOpen(t, vfs.NewMem()))
	random := rand.New(h.random)
	someID := func() riskcore.ReportID { return riskcore.ReportID(fmt.Sprint("T", random.IntN(30))) }
	for day := range 4 {
		for i := range 200 {
			switch random.IntN(10) {
			case 0:
				h.report(h.day(random.IntN(5)), someID(), "")
			case 1:
				h.report(h.today(), someID(), someID())
			case 2:
				h.pad(random.IntN(chunkBytes / 4))
			case 3, 4:
				must(t, h.Sync())
			default:
				h.report(h.today(), someID(), "")
			}
			if day == 1 && i == 100 {
				h.pad(segmentBytes)
			}
		}
		if day < 3 {
			h.closeDay(h.report(h.day(day+1), "early", ""))
		}
	}
	must(t, h.Sync())

	selections := []Selection{
		{}, {TradeDate: h.day(9)}, {IDs: []riskcore.ReportID{"early"}}, {IDs: []riskcore.ReportID{"none"}},
	}
	for day := range 5 {
		ids := []riskcore.ReportID{someID(), someID()}
		date := h.day(day)
		selections = append(selections, Selection{TradeDate: date}, Selection{IDs: ids}, Selection{date, ids})
	}
	for round := range 3 {
		for _, selection := range selections {
			want := slices.DeleteFunc(slices.Clone(h.all), func(rec riskcore.Record) bool {
				return !selection.matches(&rec.Report)
			})
			got := selectRecords(t, h.store, selection)
			if len(got) != len(want) || len(got) > 0 && !reflect.DeepEqual(got, want) {
				t.Errorf("after %d rounds of indexing, %v gives %d decisions, want %d",
					round, selection, len(got), len(want))
			}
		}
		h.Index().Extend()
	}
	segments := 0
	must(t, h.db.Each(logdb.KeysFrom(segmentPrefix, 0), func(*pebble.Iterator) error {
		segments++
		return nil
	}))
	if segments != 4 {
		t.Errorf("three closes and one long day made %d segments", segments)
	}
}

func TestARepeatFindsTheAnswerThatTheCoreGaveFirst(t *testing.T) {
	t.Parallel()
	h := newHistory(t, mustOpen(t, vfs.NewMem()))
	// A transfer, another venue's report and an annulment all mention T1 before BVC's own T1 does.
	transfer := h.report(h.today(), "transfer", "")
	transfer.Report.ID = "T1"
	transfer.Report.Action = riskcore.GiveUp
	otherVenue := h.report(h.today(), "other", "")
	otherVenue.Report.ID = "T1"
	otherVenue.Report.Venue = "SEN"
	h.append(transfer)
	h.append(otherVenue)
	h.report(h.today(), "annulment", "T1")
	h.pad(chunkBytes - 200) // so that one of these reports lies in two chunks
	var padded []riskcore.Record
	for i := range 10 {
		padded = append(padded, h.report(h.today(), riskcore.ReportID(fmt.Sprint("T", i)), ""))
	}
	h.report(h.today(), "T1", "")
	h.report(h.day(2), "forgotten", "")
	carried := h.report(h.day(1), "early", "")
	h.closeDay(carried)
	h.report(h.today(), "early", "")
	h.closeDay()
	afresh := h.report(h.today(), "forgotten", "")
	h.tradeDays(5, 3)
	late := h.report(h.day(0), "late", "")
	if first := firstWithID(t, h.Journal, h.day(0), "late"); first != nil {
		t.Errorf("a report of the open day was taken for a closed day's: %+v", first)
	}
	h.closeDay()

	for _, want := range append(padded, carried, afresh, late) {
		got := firstWithID(t, h.Journal, want.Report.TradeDate, want.Report.ID)
		if !reflect.DeepEqual(got, &want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if first := firstWithID(t, h.Journal, h.day(1), "T1"); first != nil {
		t.Errorf("another day's id was found: %+v", first)
	}
}

// countingFS counts the bytes that are read from Pebble's tables.
type countingFS struct {
	vfs.FS
	read *atomic.Int64
}

type countingFile struct {
	vfs.File
	read *atomic.Int64
}

func (fs countingFS) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	file, err := fs.FS.Open(name, options...)
	if err == nil && strings.HasSuffix(name, ".sst") {
		file = countingFile{file, fs.read}
	}
	return file, err
}

func (f countingFile) ReadAt(p []byte, offset int64) (int, error) {
	f.read.Add(int64(len(p)))
	return f.File.ReadAt(p, offset)
}

func TestADayOrAnIDCostsOnlyItsOwnBytes(t *testing.T) {
	slow.Skip(t)
	t.Parallel()
	const days, reports = 12, 2000
	fs := countingFS{vfs.NewMem(), new(atomic.Int64)}
	h := newHistory(t, mustOpen(t, fs))
	for range days {
		h.trade(reports)
		h.report(h.day(0), "late", "")
		h.closeDay()
	}
	h.report(h.today(), "last", "")
	h.pad(4 << 20) // a large close
	h.closeDay()
	h.tradeDays(1, 100)
	indexAll(t, h.Journal)
	must(t, h.db.Compact(t.Context(), []byte{0}, []byte{0xff}, false))
	must(t, h.Close())

	// cost returns how many bytes some work reads. It opens the journal again, so that nothing is cached.
	cost := func(work func(j *Journal) (found int), want int) int64 {
		t.Helper()
		j := mustOpen(t, fs)
		defer j.Close()
		before := fs.read.Load()
		if found := work(j); found != want {
			t.Errorf("found %d, want %d", found, want)
		}
		return fs.read.Load() - before
	}
	selecting := func(s Selection) func(*Journal) int {
		return func(j *Journal) int { return len(selectRecords(t, j.store, s)) }
	}
	repeating := func(id riskcore.ReportID, days ...int) func(*Journal) int {
		return func(j *Journal) (found int) {
			for _, day := range days {
				if firstWithID(t, j, h.day(day), id) != nil {
					found++
				}
			}
			return found
		}
	}
	whole := cost(selecting(Selection{}), len(h.all))
	oneDay := (whole - 4<<20) / days // leaving out the large close
	for name, c := range map[string]struct{ cost, most int64 }{
		"a date": {cost(selecting(Selection{TradeDate: h.day(5)}), reports), oneDay * 3 / 2},
		"a date with late reports": {
			cost(selecting(Selection{TradeDate: h.day(0)}), reports+days), oneDay + days*64<<10,
		},
		"the day after a close":      {cost(selecting(Selection{TradeDate: h.day(days + 1)}), 100), 2 * chunkBytes},
		"an id of every day":         {cost(selecting(Selection{IDs: []riskcore.ReportID{"T7"}}), days+1), oneDay},
		"repeats of two days":        {cost(repeating("T7", 1, 6, 1, 6), 4), oneDay / 4},
		"new reports for two days":   {cost(repeating("new", 1, 6, 1, 6), 0), oneDay / 4},
		"a report next to the close": {cost(repeating("last", days), 1), 2 * chunkBytes},
	} {
		t.Logf("%s: %d of %d bytes", name, c.cost, whole)
		if c.cost > c.most {
			t.Errorf("%s read %d bytes, want at most %d", name, c.cost, c.most)
		}
	}
}

// indexOf returns the keys and values of a store's index of reports.
func indexOf(t testing.TB, s *store) map[string]string {
	values := map[string]string{}
	must(t, s.db.Each(logdb.KeysBetween(indexPrefix, indexPrefix+"\xff"), func(it *pebble.Iterator) error {
		values[string(it.Key())] = string(it.Value())
		return nil
	}))
	return values
}

func TestAFollowerThatRestartsBuildsItsLeadersIndex(t *testing.T) {
	t.Parallel()
	h := newHistory(t, mustOpen(t, vfs.NewMem()))
	h.tradeDays(3, 100)
	indexAll(t, h.Journal)

	dir := t.TempDir()
	number := entryNumber(1)
	for { // The follower restarts after every eight entries.
		follower, err := OpenReplica(vfs.Default, dir, zerolog.Nop())
		must(t, err)
		view := follower.Journal()
		for end := min(number+7, h.durable); number <= end; number++ {
			chain, records, err := h.readEntry(number)
			must(t, err)
			must(t, follower.Apply(packEntry(number, chain, records)))
			view.Index().Extend()
		}
		got := indexOf(t, view.store)
		must(t, view.Close())
		must(t, follower.Close())
		if number > h.durable {
			if want := indexOf(t, h.store); len(want) == 0 || !reflect.DeepEqual(got, want) {
				t.Errorf("the follower has %d keys, and they are not the leader's %d", len(got), len(want))
			}
			return
		}
	}
}

func TestFormat1IsIndexedOnFirstUseAndVerified(t *testing.T) {
	t.Parallel()
	date, err := market.ParseDate("2019-03-08")
	must(t, err)
	bucket, _ := hashID("over-reduces")
	for want, damage := range map[string]func(db *pebble.DB, last entryNumber) error{
		"": func(*pebble.DB, entryNumber) error { return nil },
		"the index of reports does not match the log": func(db *pebble.DB, last entryNumber) error {
			return db.Delete(bucketKey(last, bucket), nil)
		},
		"keys, and the log gives": func(db *pebble.DB, last entryNumber) error {
			return db.Set(logdb.Key(prefixOfDate(1), last), nil, nil)
		},
	} {
		fs := vfs.NewMem()
		_, err := vfs.Clone(vfs.Default, fs, "../testdata/format-1/data", "data")
		must(t, err)
		j := mustOpen(t, fs)
		if first := firstWithID(t, j, date, "over-reduces"); first == nil || !first.Decision.Accepted() {
			t.Errorf("got %+v", first)
		}
		last, err := j.lastIndexed()
		must(t, err)
		must(t, damage(j.db.DB, last))
		must(t, j.Close())
		_, err = verifyOn(t, fs, "data", nil)
		if want == "" {
			must(t, err)
		} else {
			expectError(t, err, "is damaged", want)
		}
	}
}

func TestAReportThatHasChangedSinceItWasIndexedStopsTheJournal(t *testing.T) {
	t.Parallel()
	h := newHistory(t, mustOpen(t, vfs.NewMem()))
	h.tradeDays(1, 1)
	indexAll(t, h.Journal)
	stored, _, err := h.db.Lookup(h.durable.key())
	must(t, err)
	reason := []byte(riskcore.Halted)
	must(t, h.db.Set(h.durable.key(), bytes.Replace(stored, reason, bytes.ToLower(reason), 1), nil))
	_, err = h.Index().FirstWithID(&h.all[0].Report)
	expectError(t, err, "not the one that was indexed")
	expectError(t, h.Sync(), "is damaged")
}

// BenchmarkLookup works on a journal of 12 closed days of 50,000 reports. Compare each time with that of Whole.
func BenchmarkLookup(b *testing.B) {
	j, err := Open(b.TempDir(), zerolog.Nop())
	must(b, err)
	defer j.Close()
	h := newHistory(b, j)
	for range 12 {
		h.tradeDays(1, 50_000)
		h.all = nil
	}
	indexAll(b, j)
	for _, c := range []struct {
		name string
		Selection
	}{
		{"Whole", Selection{}},
		{"Date", Selection{TradeDate: h.day(5)}},
		{"ID", Selection{IDs: []riskcore.ReportID{"T7"}}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				for _, err := range (&Reader{store: j.store}).Records(b.Context(), c.Selection) {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
	for _, c := range []struct {
		name, idPrefix string
		days           []int
	}{
		{"LateOneDay", "L", []int{1}}, {"LateTwoDays", "L", []int{1, 6}},
		{"RepeatOneDay", "T", []int{1}}, {"RepeatTwoDays", "T", []int{1, 6}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				id := riskcore.ReportID(fmt.Sprint(c.idPrefix, i*7919%50_000)) // A prime stride scatters the ids.
				firstWithID(b, j, h.day(c.days[i%len(c.days)]), id)
			}
		})
	}
}

// BenchmarkIndexing measures the time and the space that the index takes for each report.
func BenchmarkIndexing(b *testing.B) {
	const reports = 50_000
	h := newHistory(b, mustOpen(b, vfs.NewMem()))
	h.tradeDays(1, reports)
	for b.Loop() {
		h.indexer.open = segmentAfter(0)
		indexAll(b, h.Journal)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/reports, "ns/report")
	size := 0
	for key, value := range indexOf(b, h.store) {
		size += len(key) + len(value)
	}
	b.ReportMetric(float64(size)/reports, "B/report")
}
