package market_test

import (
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

func TestADateIsAnISOCalendarDay(t *testing.T) {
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

// expectCalendar checks that the business days of a year are exactly its weekdays that are not holidays.
func expectCalendar(t *testing.T, year string, isHoliday func(market.Date) bool) {
	t.Helper()
	var calendar market.Calendar
	for d, last := date(t, year+"-01-01"), date(t, year+"-12-31"); d <= last; d++ {
		weekday := d.Time().Weekday()
		want := weekday != time.Saturday && weekday != time.Sunday && !isHoliday(d)
		if calendar.IsBusinessDay(d) != want {
			t.Errorf("%s %s: IsBusinessDay is %t", weekday, d, !want)
		}
	}
}

// Each year lists Colombia's public holidays as month-day.
func TestHolidaysOfKnownYears(t *testing.T) {
	for year, days := range map[string]string{
		"2019": "01-01 01-07 03-25 04-18 04-19 05-01 06-03 06-24 07-01 07-20 08-07 08-19 10-14 11-04 11-11 12-08 12-25",
		"2020": "01-01 01-06 03-23 04-09 04-10 05-01 05-25 06-15 06-22 06-29 07-20 08-07 08-17 10-12 11-02 11-16 " +
			"12-08 12-25",
		"2024": "01-01 01-08 03-25 03-28 03-29 05-01 05-13 06-03 06-10 07-01 07-20 08-07 08-19 10-14 11-04 11-11 " +
			"12-08 12-25",

		// The first year in which holidays moved to a Monday.
		"1984": "01-01 01-09 03-19 04-19 04-20 05-01 06-04 06-25 07-02 07-20 08-07 08-20 " +
			"10-15 11-05 11-12 12-08 12-25",
		// Sagrado Corazón and San Pedro move to the same Monday.
		"2000": "01-01 01-10 03-20 04-20 04-21 05-01 06-05 06-26 07-03 07-20 08-07 08-21 " +
			"10-16 11-06 11-13 12-08 12-25",
		// Easter is early, on 23 March, and San José moves to the day after it.
		"2008": "01-01 01-07 03-20 03-21 03-24 05-01 05-05 05-26 06-02 06-30 07-20 08-07 " +
			"08-18 10-13 11-03 11-17 12-08 12-25",
		// Easter is late, on 24 April.
		"2011": "01-01 01-10 03-21 04-21 04-22 05-01 06-06 06-27 07-04 07-20 08-07 08-15 " +
			"10-17 11-07 11-14 12-08 12-25",
		// The last year without the Virgen de Chiquinquirá.
		"2025": "01-01 01-06 03-24 04-17 04-18 05-01 06-02 06-23 06-30 07-20 08-07 08-18 " +
			"10-13 11-03 11-17 12-08 12-25",
		// The first year with it, moved from 9 to 13 July.
		"2026": "01-01 01-12 03-23 04-02 04-03 05-01 05-18 06-08 06-15 06-29 07-13 07-20 " +
			"08-07 08-17 10-12 11-02 11-16 12-08 12-25",
		// San José moves into Holy Week.
		"2027": "01-01 01-11 03-22 03-25 03-26 05-01 05-10 05-31 06-07 07-05 07-12 07-20 " +
			"08-07 08-16 10-18 11-01 11-15 12-08 12-25",
		// Easter is on the latest day possible, 25 April.
		"2038": "01-01 01-11 03-22 04-22 04-23 05-01 06-07 06-28 07-05 07-12 07-20 08-07 " +
			"08-16 10-18 11-01 11-15 12-08 12-25",
	} {
		expectCalendar(t, year, func(d market.Date) bool {
			return slices.Contains(strings.Fields(days), d.Time().Format("01-02"))
		})
	}
}

func TestFollowingSkipsToABusinessDay(t *testing.T) {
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
