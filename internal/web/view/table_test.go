package view_test

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/tables/tabular"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// These tests show how a table is written as text, CSV and JSON, and that no cell can act as a formula or control a
// terminal.

var formats = []view.Format{view.Text, view.CSV, view.JSON}

// tableOf returns a table with a text column, name, and a numeric column, amount.
func tableOf(rows ...[]string) view.Table {
	return view.Table{Columns: tabular.Header{{Name: "name"}, {Name: "amount", Numeric: true}}, Rows: rows}
}

// written returns what a table writes in a format.
func written(t *testing.T, table view.Table, format view.Format) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestATableIsWrittenInEachFormat(t *testing.T) {
	table := tableOf([]string{"Bogotá, D.C.", "-1234567.50"}, []string{"B", "0.00"})
	for format, want := range map[view.Format]string{
		view.Text: `
name                 amount
Bogotá, D.C.  -1,234,567.50
B                      0.00
`,
		view.CSV: `
name,amount
"Bogotá, D.C.",-1234567.50
B,0.00
`,
		view.JSON: `
[
  {"name": "Bogotá, D.C.", "amount": "-1234567.50"},
  {"name": "B", "amount": "0.00"}
]
`,
	} {
		if got := "\n" + written(t, table, format); got != want {
			t.Errorf("%s: got%swant%s", format, got, want)
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	for _, text := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "\t=1"} {
		got := written(t, tableOf([]string{text, "-1"}), view.CSV)
		want := "name,amount\n'" + text + ",-1\n"
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextHoldsNoControlCharacter(t *testing.T) {
	for text, want := range map[string]string{
		"\x1b[2J": `"\x1b[2J"`, "a\nb": `"a\nb"`, "a\u202eb": `"a\u202eb"`, "a\u009bb": `"a\u009bb"`,
	} {
		if got := written(t, tableOf([]string{text, "1"}), view.Text); !strings.Contains(got, "\n"+want+" ") {
			t.Errorf("got %q, want the row to start with %s", got, want)
		}
	}
}

func TestJSONKeepsAnyText(t *testing.T) {
	const text = "=\"\\\x1b\n"
	var rows []map[string]string
	err := json.Unmarshal([]byte(written(t, tableOf([]string{text, "1"}), view.JSON)), &rows)
	if err != nil || len(rows) != 1 || rows[0]["name"] != text {
		t.Errorf("got %q and %v, want the name %q", rows, err, text)
	}
	if err := json.Unmarshal([]byte(written(t, tableOf(), view.JSON)), &rows); err != nil || len(rows) != 0 {
		t.Errorf("an empty table gave %q and %v", rows, err)
	}
}

func TestWriteReportsAFailedWrite(t *testing.T) {
	reader, closed := io.Pipe()
	reader.CloseWithError(io.ErrShortWrite)
	for _, format := range formats {
		if err := tableOf([]string{"A", "1"}).Write(closed, format); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v, want the writer's error", format, err)
		}
	}
}

func TestAFailedReadIsReportedAndLeavesNoValidJSON(t *testing.T) {
	rows := func(yield func([]string, error) bool) {
		if yield([]string{"first", "1"}, nil) {
			yield(nil, io.ErrUnexpectedEOF)
		}
	}
	for _, format := range formats {
		var out strings.Builder
		err := view.Stream(&out, format, tableOf().Columns, rows)
		got := out.String()
		if !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(got, "first") || json.Valid([]byte(got)) {
			t.Errorf("%s: got %q and %v, want the first row and the reader's error", format, got, err)
		}
	}
}

func TestGroupedSeparatesThousands(t *testing.T) {
	for _, want := range []string{
		"", "0", "999", "-999", "1,000", "-1,000", "0.12345", "-123,456.7891", "1,234,567,890.00",
	} {
		if got := view.Grouped(strings.ReplaceAll(want, ",", "")); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFormatAsAFlag(t *testing.T) {
	var flag view.Format
	for _, format := range formats {
		if err := flag.Set(string(format)); err != nil || flag != format {
			t.Errorf("setting %s gave %s and %v", format, flag, err)
		}
	}
	if flag.Set("xml") == nil {
		t.Error("xml was taken for a format")
	}
}

func TestAMembersStatusHasWhatWaitsForItAndNotForTheClearingHouse(t *testing.T) {
	status := view.Status(api.Status{OfferedGiveUps: 2, UnpaidPayments: 1}, api.Operator{Role: operator.Member})
	got := written(t, status, view.CSV)
	if !strings.HasSuffix(got, "offered_give_ups,2\nunpaid_payments,1\n") || strings.Contains(got, "pending_commands") {
		t.Errorf("got %q", got)
	}
}
