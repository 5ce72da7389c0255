package table_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/riskgate/riskgate/internal/tables/table"
)

func number(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, errors.New("is no number")
	}
	return n, nil
}

// read reads a table of the columns a, b and c, and returns each row as "line: a b c". Column a needs a number, b may
// be blank, and c may be absent.
func read(r io.Reader) (rows []string, found table.Findings) {
	columns := []table.Column{{Name: "a"}, {Name: "b"}, {Name: "c"}}
	spec := table.Spec{File: "t.csv", Columns: columns, Required: []string{"a", "b"}}
	table.Read(r, spec, table.Options{}, &found, func(row *table.Row) {
		a := table.Must(row, "a", number)
		b := table.May(row, "b", number)
		rows = append(rows, fmt.Sprintf("%d: %d %d %q", row.Line(), a, b, row.Text("c")))
	})
	return rows, found
}

func TestReadFindsCellsByColumnName(t *testing.T) {
	rows, found := read(strings.NewReader("\nC,note, b ,a\n\"x,\ny\",,2,1\n , ,,\n,,, 3 \n"))
	if want := []string{`3: 1 2 "x,\ny"`, `6: 3 0 ""`}; !slices.Equal(rows, want) {
		t.Errorf("got %q, want %q", rows, want)
	}
	const want = `t.csv, row 2: unknown column "note" is ignored; the nearest known name is "a"`
	if found.Warnings.Error() != want || found.Problems.Err() != nil {
		t.Errorf("got %+v, want only the warning %s", found, want)
	}
}

func TestReadNamesThePlaceOfAProblem(t *testing.T) {
	longRow := "a,b\n" + strings.Repeat(",", 2<<20)
	for text, want := range map[string]string{
		"": "t.csv: is empty; it needs a header with the columns a, b",
		"a,b\ná,1\n\xe1,1": "t.csv: is UTF-8 in part, but not in row 3; " +
			"type that row's accents again, and save it as CSV UTF-8",
		"a\x00,\x00b":      "t.csv: is UTF-16 text that is damaged or cut short; save it again",
		"%PDF\x00":         "t.csv: is neither text nor a workbook; save it as CSV or .xlsx",
		"\xd0\xcf\x11\xe0": "t.csv: is an old .xls workbook, or has a password; save it as .xlsx with none",
		"1,2\n3,4":         "t.csv: has no header; it needs one with the columns a, b",
		"a,b,\n1,2,5":      "t.csv, row 2: has 3 cells where the header has 2",
		"a;b\n1":           "t.csv, row 2: has 1 cells where the header has 2",
		longRow:            "t.csv: has a row of more than 1 MiB; look for a quote that is never closed",
		"a,c\nx,x":         "t.csv, row 1, column b: is missing from the header",
		"a,b,A":            "t.csv, row 1, column a: appears twice in the header, as \"a\" and \"A\"",
		"a,b\n1,2,5":       "t.csv, row 2: has 3 cells where the header has 2",
		"a,b\n1,\"2\n3,4":  `t.csv, row 2: extraneous or missing " in quoted-field`,
		"a,b\n,2\n1,x": "t.csv, row 2, column a: is blank, and needs a value\n" +
			"t.csv, row 3, column b: is no number",
	} {
		if _, found := read(strings.NewReader(text)); found.Problems.Error() != want {
			t.Errorf("%.60q: got %q, want %q", text, found.Problems.Error(), want)
		}
	}
}

func TestReadTakesNoRowFromAFileThatBreaksOff(t *testing.T) {
	rows, found := read(io.MultiReader(strings.NewReader("a,b\n1,2\n"), iotest.ErrReader(errors.New("disk failed"))))
	if got := found.Problems.Error(); len(rows) != 0 || got != "t.csv: disk failed" {
		t.Errorf("got the rows %q and the problems %q", rows, got)
	}
}

// Of 5,000 bad rows, the message lists 50, and only about a thousand are counted.
func TestProblemsAreBounded(t *testing.T) {
	_, found := read(strings.NewReader("a,b\n" + strings.Repeat("x,1\n", 5000)))
	if lines := strings.Split(found.Problems.Error(), "\n"); len(lines) != 51 || lines[50] != "and 951 more problems" {
		t.Errorf("got %d lines, ending in %q", len(lines), lines[len(lines)-1])
	}
}
