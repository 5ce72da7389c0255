package notation_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/notation"
)

// readAll decides a convention from cells parted by |, and reads each: ! is unreadable, and ? ambiguous.
func readAll[C interface{ Parse(string) (string, error) }](decide func(notation.Cells) (C, error), file string) string {
	cells := strings.Split(file, "|")
	convention, err := decide(slices.All(cells))
	if err != nil {
		return err.Error()
	}
	for i := range cells {
		if cells[i], err = convention.Parse(cells[i]); errors.Is(err, notation.ErrAmbiguous) {
			cells[i] = "?"
		} else if err != nil {
			cells[i] = "!"
		}
	}
	return strings.Join(cells, "|")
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
		"null||1,23,4|1e3|12%|5.|1.5": "!|!|!|!|!|!|1.5",
		"3.5|7|3,5":                   `"3.5" in row 0 has a decimal point, but "3,5" in row 2 has a decimal comma; write them all in one way`,
	} {
		if got := readAll(notation.DecideNumbers, file); got != want {
			t.Errorf("%s reads as %s, want %s", file, got, want)
		}
	}
}

func TestDatesGoByTheWholeFile(t *testing.T) {
	for file, want := range map[string]string{
		"9/03/2020|13/03/2020":               "2020-03-09|2020-03-13",
		"9/03/2020|03/13/2020":               "2020-09-03|2020-03-13",
		"9/03/2020|3/3/2020|2020-03-13":      "?|2020-03-03|2020-03-13",
		"2020/3/9|2020-03-09T00:00:00.000":   "2020-03-09|2020-03-09",
		"2012/01/0/2|30/02/2020|13/03/20|13": "!|!|!|!",
		"2020-03-09 23:00":                   "!",
		"13/03/2020|03/13/2020":              `"13/03/2020" in row 0 has the day first, but "03/13/2020" in row 1 has the month first; write them all in one way`,
	} {
		if got := readAll(notation.DecideDates, file); got != want {
			t.Errorf("%s reads as %s, want %s", file, got, want)
		}
	}
}
