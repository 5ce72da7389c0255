package table

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/notation"
)

// Options are what is known of a file from outside it. The zero value knows nothing.
type Options struct {
	// Given settles what the file leaves open.
	Given notation.Convention
	Via   Via
	// MaxBytes bounds the file, and what a workbook inflates to. Zero is 512 MiB.
	MaxBytes int64
	// MaxCells bounds the files of a price history together. Zero leaves only the bound on each.
	MaxCells int
	// IsRate tells the symbols whose price is in percent.
	IsRate func(symbol string) bool
	// Price gives a symbol's price in force, or zero. It can refuse a reading of 2.930, but never chooses one.
	Price func(symbol string) float64
	// nearby is what the other files of the folder show.
	nearby []shown
}

// shown is a convention that a file's cells prove.
type shown struct {
	notation.Convention
	// commas is whether they part its columns. The product writes such files and a Colombian
	// spreadsheet does not, so they and the others say nothing of each other's numbers.
	commas bool
}

// Decoder reads the numbers and dates of one file.
type Decoder struct {
	sheet      *grid.Sheet
	convention notation.Convention
	via        Via
	// declared is whether the user has said that numbers are as they are read.
	declared bool
	// Where the file is at odds with itself or with a setting, a cell with two readings keeps both.
	numbersInDoubt, datesInDoubt bool
}

// NewDecoder decides a convention by the file's own cells, or else the setting, the other files, and last the
// separator.
func NewDecoder(sheet *grid.Sheet, e *notation.Evidence, o Options) *Decoder {
	// Commas part columns where decimals have a point, and semicolons where they have a comma.
	usual := map[rune]notation.Numbers{',': notation.English, ';': notation.Colombian}[sheet.Separator]
	own := notation.Convention{Numbers: e.Numbers.ShownOr(usual), Dates: e.Dates.Shown()}
	var numbers []notation.Numbers
	var dates []notation.Dates
	for _, s := range o.nearby {
		if dates = append(dates, s.Dates); s.commas == (sheet.Separator == ',') {
			numbers = append(numbers, s.Numbers)
		}
	}
	d := &Decoder{sheet: sheet, via: o.Via, convention: notation.Convention{
		Numbers: cmp.Or(own.Numbers, o.Given.Numbers, agreed(numbers)),
		Dates:   cmp.Or(own.Dates, o.Given.Dates, agreed(dates)),
	}}
	if d.convention.Numbers == "" && e.IsBare(usual) {
		d.convention.Numbers = usual
	}
	if e.Numbers.Mixed() != nil {
		d.convention.Numbers, d.numbersInDoubt = cmp.Or(o.Given.Numbers, own.Numbers), o.Given.Numbers == ""
	} else if o.Given.Numbers != "" && d.convention.Numbers != o.Given.Numbers {
		d.numbersInDoubt = own.Numbers != usual
	}
	if e.Dates.Mixed() != nil {
		d.convention.Dates, d.datesInDoubt = cmp.Or(o.Given.Dates, own.Dates), o.Given.Dates == ""
	} else {
		d.datesInDoubt = o.Given.Dates != "" && d.convention.Dates != o.Given.Dates
	}
	d.declared = o.Given.Numbers != "" && d.convention.Numbers == o.Given.Numbers
	return d
}

// agreed returns the one value, besides the zero one, that a list has, or else the zero one.
func agreed[C comparable](all []C) (one C) {
	var none C
	for _, c := range all {
		if c != none && one != none && c != one {
			return none
		}
		one = cmp.Or(one, c)
	}
	return one
}

// Number reads a cell that is not blank. Its Other is empty if the user has said how to read it.
func (d *Decoder) Number(c grid.Cell) (notation.Number, error) {
	switch c.Kind {
	case grid.Number, grid.Percent:
		return notation.Number{Plain: c.Text, Percent: c.Kind == grid.Percent}, nil
	case grid.Moment:
		return notation.Number{}, fmt.Errorf("has the date or time %.40q where a number belongs; give the cell a "+
			"number format, and type it again", c.Text)
	case grid.Flaw:
		return notation.Number{}, errors.New(c.Text)
	}
	n, err := d.convention.Numbers.Parse(c.Text)
	switch {
	case errors.Is(err, notation.ErrAmbiguous):
		return n, d.askFor(DecimalMark, "%w, or settle it", err)
	case d.declared:
		n.Other = ""
	case n.Other != "" && d.numbersInDoubt:
		return n, d.doubt(n, c.Text)
	}
	return n, err
}

// doubt refuses a number that the convention could read.
func (d *Decoder) doubt(n notation.Number, text string) error {
	return d.askFor(DecimalMark, "%w, or write all the file's numbers in one way and settle it", n.Doubt(text))
}

// askFor refuses an ambiguous cell, and names the option that would settle it.
func (d *Decoder) askFor(option Option, format string, ambiguity error) error {
	return unsettledError{fmt.Errorf(format, ambiguity), option, d.via}
}

// Date reads a cell that is not blank, as YYYY-MM-DD.
func (d *Decoder) Date(c grid.Cell) (string, error) {
	if c.Kind == grid.Flaw {
		return "", errors.New(c.Text)
	} else if date, ok := d.sheet.SerialDate(c.Text); ok {
		return date, nil
	}
	date, err := d.convention.Dates.Parse(c.Text)
	if err == nil && d.datesInDoubt {
		if _, open := notation.Dates("").Parse(c.Text); errors.Is(open, notation.ErrAmbiguous) {
			return "", d.askFor(DateOrder, "%w, or write all the file's dates in one way and settle it", open)
		}
	} else if errors.Is(err, notation.ErrAmbiguous) {
		err = d.askFor(DateOrder, "%w, or settle it", err)
	}
	return date, err
}
