package desk

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/clearing/dayend"
)

// The reports of a close are stored as gzipped CSV, with the names of the columns in the gzip comment. Data format 1
// wrote no comment. These tests check that reports of any version are read, and that damage is noticed.

// gzipped builds a stored report from its gzip comment and its rows.
func gzipped(t *testing.T, comment, text string) storedReport {
	t.Helper()
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	zip.Comment = comment
	_, err := io.WriteString(zip, text)
	if err := errors.Join(err, zip.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// readStored returns a stored report's rows as CSV text, in today's columns.
func readStored(s storedReport, r dayend.Report) (text string, err error) {
	rows, err := s.rows(r)
	if err != nil {
		return "", err
	}
	for row, err := range rows {
		if err != nil {
			return text, err
		}
		text += strings.Join(row, ",") + "\n"
	}
	return text, nil
}

func TestAStoredReportIsReadByColumnName(t *testing.T) {
	for _, c := range []struct{ name, header, stored, want string }{
		{"of format 1", "", "A,premium,1.00\n", "A,premium,1.00\n"},
		{"in another order", "amount account concept", "1.00,A,premium\n", "A,premium,1.00\n"},
		{"from before a column was added", "account amount", "A,1.00\n", "A,,1.00\n"},
		{"from a version with more columns", "account tax concept amount", "A,9,premium,1.00\n", "A,premium,1.00\n"},
	} {
		if got, err := readStored(gzipped(t, c.header, c.stored), dayend.Settlement); err != nil || got != c.want {
			t.Errorf("%s: got %q and %v, want %q", c.name, got, err, c.want)
		}
	}
}

func TestEveryReportIsStoredWithItsHeader(t *testing.T) {
	for _, r := range dayend.Reports {
		zip, err := gzip.NewReader(bytes.NewReader(compress(r.Empty())))
		if err != nil {
			t.Fatalf("%s: %v", r, err) // The reader takes a comment of at most 511 bytes.
		}
		got := strings.Fields(zip.Comment)
		want := r.Empty().Header.Names()
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", r, got, want)
		}
	}
}

func TestEveryColumnOfFormat1IsStillRead(t *testing.T) {
	for r, columns := range format1Columns {
		if today := strings.Join(r.Empty().Header.Names(), " "); !strings.HasPrefix(today+" ", columns+" ") {
			t.Errorf("%s has the columns %q, and in format 1 had %q", r, today, columns)
		}
	}
}

func TestDamageToAStoredReportIsAnError(t *testing.T) {
	whole := gzipped(t, "", "A,premium,1.00\nB,premium,-1.00\n")
	for size := range len(whole) {
		if text, err := readStored(whole[:size], dayend.Settlement); err == nil {
			t.Errorf("its first %d bytes are read as %q", size, text)
		}
	}
	whole[len(whole)-5] ^= 1 // A gzip file ends with four bytes of checksum and four of length.
	if _, err := readStored(whole, dayend.Settlement); !errors.Is(err, gzip.ErrChecksum) {
		t.Errorf("got %v, want a wrong checksum", err)
	}
	if text, err := readStored(gzipped(t, "", "A,1.00\n"), dayend.Settlement); err == nil {
		t.Errorf("a row that lacks a cell is read as %q", text)
	}
}
