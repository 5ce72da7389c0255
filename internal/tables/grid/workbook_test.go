package grid_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
)

// These tests check how the cells of an .xlsx workbook are read.

// workbookWith returns a workbook with a header and one cell below it.
func workbookWith(t *testing.T, cell any) []byte {
	t.Helper()
	return tampered(t, "", "", "", cell)
}

// tampered returns a workbook with a header and one row, in which old has been replaced in the named XML part.
func tampered(t *testing.T, part, old, replacement string, row ...any) []byte {
	t.Helper()
	file := xlsxtest.Write(t, xlsxtest.Sheet{Name: "Hoja1", Rows: [][]any{{"heading"}, row}})
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range archive.File {
		r, _ := f.Open()
		text, _ := io.ReadAll(r)
		if f.Name == part {
			if !bytes.Contains(text, []byte(old)) {
				t.Fatalf("%s has no %s: %s", part, old, text)
			}
			text = bytes.Replace(text, []byte(old), []byte(replacement), 1)
		}
		to, _ := w.Create(f.Name)
		_, _ = to.Write(text) // a Buffer never fails
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// cellsOf returns the cells below the first row, or else the error. Each cell starts with a letter for its kind: T for
// text, N for a number, P for a percentage, D for a date or a time, and I for an invalid cell.
func cellsOf(file []byte) string {
	sheets, err := grid.Read(bytes.NewReader(file), 32<<20)
	if err != nil {
		return err.Error()
	}
	table, err := grid.Find(sheets, func(string) bool { return true }, func([]string) grid.Fit {
		return grid.Fit{Known: 2, Complete: true}
	})
	if err != nil {
		return err.Error()
	}
	var cells []string
	for r := range table.Rows() {
		for _, c := range r.Cells {
			if c.Merged {
				c.Text += "(merged)"
			}
			cells = append(cells, fmt.Sprintf("%c:%s", "TNPDI"[c.Kind], c.Text))
		}
	}
	return strings.Join(cells, " ")
}

func TestACellMeansWhatItsTypeAndFormatSay(t *testing.T) {
	as := func(value float64, format string) any { return xlsxtest.Formatted{Value: value, Format: format} }
	for want, cell := range map[string]any{
		"N:103.945":       103.945,
		"N:0.3":           0.30000000000000004,
		"N:0.1":           0.09999999997671694,
		"N:0.000000001":   1e-9,
		"N:2400000000000": 2.4e12,
		"N:50000":         as(50000, `[$$-240A]\ #,##0;[Red]\-#,##0`),
		"N:007":           as(7, "000"),
		"N:12":            as(12, `0 "days"`),
		"N:3":             as(3, "General"),

		// A percent sign that is quoted or escaped is only text.
		"P:5.3": as(0.053, "0.0%"),
		"P:7":   as(0.07, "0%"),
		"N:5.3": as(5.3, `0.0"%"`),
		"N:5.4": as(5.4, `0.0\%`),

		"D:2019-01-16":          as(43481, "dd/mm/yyyy"),
		"D:2019-01-16 12:00:00": as(43481.5, "d-mmm"),
		"D:08:00:00":            as(1.0/3, "h:mm"),
		"D:24:00:00":            as(1, "[h]:mm"),

		"T:103.945": "103.945",
		"T:true":    true,
		"T:a b":     " a b\u00a0",

		"I:has the format of a date, but 11 is none; change its format":                     as(11, "dd/mm/yyyy"),
		"I:has a formula whose result is not saved; open the workbook in Excel and save it": xlsxtest.Formula("1+1"),
	} {
		if got := cellsOf(workbookWith(t, cell)); got != want {
			t.Errorf("%v reads as %s, want %s", cell, got, want)
		}
	}
}

func TestUnusualSheetXMLIsReadOrRefused(t *testing.T) {
	const cell = `<c r="A2"><v>1</v></c>`
	for _, c := range []struct{ old, replacement, want string }{
		{cell, `<c r="A2"><f>1+1</f><v>2</v></c>`, "N:2"},
		{cell, `<c r="A2"><f>1+1</f><v></v></c>`, "result is not saved"},
		{cell, `<c r="A2" t="str"><f>""</f><v></v></c><c><v>1E-3</v></c>`, "T: N:0.001"},
		{cell, `<c r="A2" t="e"><f>1/0</f><v>#DIV/0!</v></c>`, `I:has the error "#DIV/0!"`},
		{cell, `<c t="inlineStr"><is><r><t>M0</t></r><r><t>01_x000D_</t></r><rPh><t>x</t></rPh></is></c>`, "T:M001"},
		{cell, `<c r="A2"><v>NaN</v></c>`, "is not a number"},
		{cell, `<c r="A2" t="s"><v>99</v></c>`, "a cell's text is missing"},
		{cell, cell + cell, "out of order"},
		{cell, `<c r="XFD2"><v>1</v></c>`, "more than 1024 columns"},
		{"</sheetData>", `</sheetData><mergeCells><mergeCell ref="A2:A9"/></mergeCells>`, "N:1(merged)"},
		{"</sheetData></worksheet>", "", "cannot be read as an .xlsx workbook"},
		{cell, cell + strings.Repeat(" ", 8<<20), "inflates to more than 4 MiB"},
	} {
		if got := cellsOf(tampered(t, xlsxtest.SheetPart, c.old, c.replacement, 1)); !strings.Contains(got, c.want) {
			t.Errorf("%.80s reads as %s, want %s", c.replacement, got, c.want)
		}
	}
}

func TestAWorkbookMayCountItsDatesFrom1904(t *testing.T) {
	file := tampered(t, "xl/workbook.xml", "<workbookPr ", `<workbookPr date1904="1" `,
		xlsxtest.Formatted{Value: 42019, Format: "yyyy-mm-dd"})
	if got := cellsOf(file); got != "D:2019-01-16" {
		t.Errorf("got %s", got)
	}
}

func TestAWorkbookThatIsCutShortIsRefused(t *testing.T) {
	file := workbookWith(t, 1)
	if got := cellsOf(file[:len(file)/2]); !strings.Contains(got, "cannot be read as an .xlsx workbook") {
		t.Errorf("got %s", got)
	}
}
