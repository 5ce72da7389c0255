// Package xlsxtest writes workbooks for tests.
package xlsxtest

import (
	"cmp"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/riskgate/riskgate/internal/testkit"
)

// Sheet is one worksheet. A cell is a Formatted, a Formula, or any value that excelize can write.
type Sheet struct {
	Name string
	Rows [][]any
}

// Formatted is a number with a format, such as 0.0%.
type Formatted struct {
	Value  float64
	Format string
}

// Formula is a cell's formula, which is saved without its result.
type Formula string

// Write returns the bytes of an .xlsx file that has the given sheets.
func Write(t testing.TB, sheets ...Sheet) []byte {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	testkit.Must(t, book.SetSheetName("Sheet1", sheets[0].Name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.Name)
		testkit.Must(t, err)
		for r, row := range s.Rows {
			for c, value := range row {
				cell, err := excelize.CoordinatesToCellName(c+1, r+1)
				testkit.Must(t, cmp.Or(err, setCell(book, s.Name, cell, value)))
			}
		}
	}
	file, err := book.WriteToBuffer()
	testkit.Must(t, err)
	return file.Bytes()
}

func setCell(book *excelize.File, sheet, cell string, value any) error {
	switch v := value.(type) {
	case Formatted:
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &v.Format})
		return cmp.Or(err, book.SetCellValue(sheet, cell, v.Value), book.SetCellStyle(sheet, cell, cell, style))
	case Formula:
		return book.SetCellFormula(sheet, cell, string(v))
	}
	return book.SetCellValue(sheet, cell, value)
}
