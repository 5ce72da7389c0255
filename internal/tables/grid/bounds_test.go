package grid_test

import (
	"strings"
	"testing"

	"github.com/riskgate/riskgate/internal/testkit/slow"
	"github.com/riskgate/riskgate/internal/testkit/xlsxtest"
)

// These tests check the bounds that keep a small file from using much memory. cellsOf is in workbook_test.go.

func TestAWorkbookThatExceedsABoundIsRefused(t *testing.T) {
	slow.Skip(t)
	for cause, parts := range map[string]map[string]string{
		"nested more than 64 deep": {xlsxtest.SheetPart: strings.Repeat("<a>", 100) + strings.Repeat("</a>", 100)},
		"more than 256 attributes": {xlsxtest.SheetPart: "<a" + strings.Repeat(` b=""`, 300) + "/>"},
		"text of more than 1 MiB":  {xlsxtest.SheetPart: "<a" + strings.Repeat(` b=""`, 300_000) + "/>"},
		"more than 262144 styles": {
			xlsxtest.StylesPart: "<styleSheet><cellXfs>" + strings.Repeat("<xf/>", 270_000) + "</cellXfs></styleSheet>",
		},
		"more than 4096 sheets": {
			xlsxtest.ContentsPart: "<workbook><sheets>" + strings.Repeat("<sheet/>", 5000) + "</sheets></workbook>",
		},
		"too much text": {
			xlsxtest.StringsPart: "<sst><si><t>" + strings.Repeat("A", 100_000) + "</t></si></sst>",
			xlsxtest.SheetPart: "<worksheet>" +
				strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 700) + "</worksheet>",
		},
	} {
		if got := cellsOf(xlsxtest.FromParts(t, parts)); !strings.Contains(got, cause) {
			t.Errorf("got %.200s, want %s", got, cause)
		}
	}
}

func TestBlankHeadingsDoNotWidenEveryRowWithoutBound(t *testing.T) {
	file := "heading" + strings.Repeat(",", 5000) + "\nvalue\n"
	if cells := strings.Count(cellsOf([]byte(file)), "T:"); cells != 1024 {
		t.Errorf("the row has %d cells, want 1024", cells)
	}
}
