package notation_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/tables/notation"
)

// These tests check how numbers, dates and times are read from text. A "file" is a list of cells separated by |. In a
// result, ! stands for an unreadable cell and ? for an ambiguous one.

// readAll reads a file in two passes, as the table reader does. It gives every cell to count, as evidence of the file's
// convention, and then to parse. If mixed reports conflicting evidence, it returns that error instead.
func readAll(file string, count func(int, string), mixed func() error, parse func(string) (string, error)) string {
	cells := strings.Split(file, "|")
	for row, cell := range cells {
		count(row, cell)
	}
	err := mixed()
	if err != nil {
		return err.Error()
	}
	for i := range cells {
		cells[i], err = parse(cells[i])
		if errors.Is(err, notation.ErrAmbiguous) {
			cells[i] = "?"
		} else if err != nil {
			cells[i] = "!"
		}
	}
	return strings.Join(cells, "|")
}

// readNumbers reads a file of numbers by the convention that its cells show.
func readNumbers(file string) string {
	var e notation.Evidence
	return readAll(file, e.AddNumber, e.Numbers.Mixed, func(text string) (string, error) {
		n, err := e.Numbers.Majority("").Parse(text)
		if n.Percent {
			n.Plain += "%"
		}
		return n.Plain, err
	})
}

// readDates reads a file of dates in the order that its cells show.
func readDates(file string) string {
	var e notation.Evidence
	return readAll(file, e.AddDate, e.Dates.Mixed, func(text string) (string, error) {
		return e.Dates.Majority("").Parse(text)
	})
}

func TestTimesOfDayAreReadAsHoursAndMinutes(t *testing.T) {
	got := readAll("8:00|16:30:00|4:30:00 p.\u00a0m.|12:05 AM|12:00 pm|24:00:00|13:00 pm|8:00:30|8",
		func(int, string) {}, func() error { return nil }, notation.ParseClock)
	if want := "08:00|16:30|16:30|00:05|12:00|24:00|!|!|!"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNumbersGoByTheWholeFile(t *testing.T) {
	for file, want := range map[string]string{
		"1.234|$4,008.70":             "1.234|4008.70",
		"1.234|$ 4.008,70":            "1234|4008.70",
		"1,234|1344,6":                "1.234|1344.6",
		"1,234|1,000,000":             "1234|1000000",
		"1,234|0,125":                 "1.234|0.125",
		"1.234|2045.000":              "1.234|2045.000",
		"1.234|2930|-7":               "?|2930|-7",
		"1\u00a0234,5|-$12":           "1234.5|-12",
		"null||1,23,4|1e3|12%|5.|1.5": "!|!|!|!|12%|!|1.5",
		"5,3%|-0,5 %|$ 1.000.000|COP 1'250.000,5|,5": "5.3%|-0.5%|1000000|1250000.5|0.5",
		"($ 1.500,5)|$ (2)|$ -3|4-|\u22125|+6|$ -":   "-1500.5|-2|-3|-4|-5|6|0",
		"3,4591E+04|1E-05|2,4E+12|1,234":             "34591|0.00001|!|1.234",
		"--1|(-1)|$5%|-|$|US$ 5|1 2|1.2.3|%|(5":      "!|!|!|!|!|!|!|!|!|!",

		"3.5|7|3,5": "" +
			`"3.5" in row 0 has a decimal point, but "3,5" in row 2 has a decimal comma; write them all in one way`,
	} {
		if got := readNumbers(file); got != want {
			t.Errorf("%s reads as %s, want %s", file, got, want)
		}
	}
}

func TestANumberThatOnlyOneConventionReadsHasNoOtherReading(t *testing.T) {
	got, err := notation.English.Parse("-1.5E-01")
	if want := (notation.Number{Plain: "-0.15"}); got != want || err != nil {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
}

func TestDatesGoByTheWholeFile(t *testing.T) {
	for file, want := range map[string]string{
		"9/03/2020|13/03/2020":               "2020-03-09|2020-03-13",
		"9/03/2020|03/13/2020":               "2020-09-03|2020-03-13",
		"9/03/2020|3/3/2020|2020-03-13":      "?|2020-03-03|2020-03-13",
		"2020/3/9|2020-03-09T00:00:00.000":   "2020-03-09|2020-03-09",
		"2012/01/0/2|30/02/2020|13/03/20|13": "!|!|!|!",
		"20200309|9-mar-2020|Mar 9, 2020|lunes, 9 de marzo de 2020|9 sept. 2020": "" +
			"2020-03-09|2020-03-09|2020-03-09|2020-03-09|2020-09-09",
		"13/03/2020 12:00:00 a. m.|20201301|9-xyz-2020|9-mar-20": "2020-03-13|!|!|!",
		"2020-03-09 23:00": "!",
		"13/03/2020|03/13/2020": "" +
			`"13/03/2020" in row 0 has the day first, but "03/13/2020" in row 1 has the month first; write them all in one way`,
	} {
		if got := readDates(file); got != want {
			t.Errorf("%s reads as %s, want %s", file, got, want)
		}
	}
}
