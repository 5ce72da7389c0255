package market_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskgate/riskgate/internal/market"
)

func date(t *testing.T, text string) market.Date {
	t.Helper()
	d, err := market.ParseDate(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDate(t *testing.T) {
	for _, text := range []string{"0001-01-01", "1969-12-31", "1970-01-01", "2020-02-29", "9999-12-31"} {
		if got := date(t, text).String(); got != text {
			t.Errorf("%s came back as %q", text, got)
		}
	}
	for _, text := range []string{"", "0000-12-31", "2019-02-29", "2019-1-16", "20190116", "16/01/2019"} {
		if d, err := market.ParseDate(text); err == nil {
			t.Errorf("%q was read as %s", text, d)
		}
	}
	if days := date(t, "2021-01-01") - date(t, "2020-01-01"); days != 366 {
		t.Errorf("2020 has %d days", days)
	}
	lateInBogota := time.Date(2019, time.January, 16, 23, 0, 0, 0, time.FixedZone("", -5*60*60))
	if got := market.DateOf(lateInBogota); got != date(t, "2019-01-16") {
		t.Errorf("%s falls on %s", lateInBogota, got)
	}
}

// expectCalendar checks every day of a span of years.
func expectCalendar(t *testing.T, fromYear, toYear string, isHoliday func(market.Date) bool) {
	t.Helper()
	var calendar market.Calendar
	for d, last := date(t, fromYear+"-01-01"), date(t, toYear+"-12-31"); d <= last; d++ {
		weekday := d.Time().Weekday()
		if want := weekday != time.Saturday && weekday != time.Sunday &&
			!isHoliday(d); calendar.IsBusinessDay(d) != want {
			t.Errorf("%s %s: IsBusinessDay is %t", weekday, d, !want)
		}
	}
}

func TestHolidaysOfKnownYears(t *testing.T) {
	for year, days := range map[string]string{
		"2019": "01-01 01-07 03-25 04-18 04-19 05-01 06-03 06-24 07-01 07-20 08-07 08-19 10-14 11-04 11-11 12-08 12-25",
		"2020": "01-01 01-06 03-23 04-09 04-10 05-01 05-25 06-15 06-22 06-29 07-20 08-07 08-17 10-12 11-02 11-16 " +
			"12-08 12-25",
		"2024": "01-01 01-08 03-25 03-28 03-29 05-01 05-13 06-03 06-10 07-01 07-20 08-07 08-19 10-14 11-04 11-11 " +
			"12-08 12-25",
	} {
		expectCalendar(t, year, year, func(d market.Date) bool {
			return slices.Contains(strings.Fields(days), d.Time().Format("01-02"))
		})
	}
}

func TestHolidaysAgainstAnIndependentList(t *testing.T) {
	const list = "../../../shared/data/holidays_co.json"
	text, err := os.ReadFile(list)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("%s, which is not part of the repository, is not there", list)
	}
	var holidays map[string]string
	if err := errors.Join(err, json.Unmarshal(text, &holidays)); err != nil {
		t.Fatal(err)
	}
	expectCalendar(t, "1984", "2050", func(d market.Date) bool { return holidays[d.String()] != "" })
}

func TestFollowing(t *testing.T) {
	var calendar market.Calendar
	for from, want := range map[string]string{
		"2019-01-16": "2019-01-16",
		"2019-01-05": "2019-01-08", // a weekend, then Reyes Magos
		"2019-04-18": "2019-04-22", // Holy Week
		"2023-12-30": "2024-01-02",
	} {
		if got := calendar.Following(date(t, from)); got.String() != want {
			t.Errorf("Following(%s) is %s, want %s", from, got, want)
		}
	}
}
