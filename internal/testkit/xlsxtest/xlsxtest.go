// Package xlsxtest writes workbooks for tests.
package xlsxtest

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

// Sheet is named rows. A cell is a value that excelize takes, or a Formatted or a Formula.
type Sheet struct {
	Name string
	Rows [][]any
}

// Formatted is a number with a format, such as 0.0%.
type Formatted struct {
	Value  float64
	Format string
}

// Formula is one whose result is not saved.
type Formula string

// Write returns an .xlsx file.
func Write(t testing.TB, sheets ...Sheet) []byte {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	defer book.Close()
	check(book.SetSheetName("Sheet1", sheets[0].Name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.Name)
		check(err)
		for r, row := range s.Rows {
			for c, value := range row {
				at, err := excelize.CoordinatesToCellName(c+1, r+1)
				check(err)
				switch v := value.(type) {
				case Formatted:
					style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &v.Format})
					check(err)
					check(book.SetCellValue(s.Name, at, v.Value))
					check(book.SetCellStyle(s.Name, at, at, style))
				case Formula:
					check(book.SetCellFormula(s.Name, at, string(v)))
				default:
					check(book.SetCellValue(s.Name, at, v))
				}
			}
		}
	}
	file, err := book.WriteToBuffer()
	check(err)
	return file.Bytes()
}
