package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riskgate/riskgate/internal/tables/grid"
	"github.com/riskgate/riskgate/internal/tables/notation"
)

// Options say what is known about a file from outside it. The zero value is ready to use.
type Options struct {
	// Given is the convention that the user has stated. It applies where the file's own cells do not show one.
	Given notation.Convention
	Via   Via
	// MaxBytes bounds the file, and what a workbook inflates to. Zero is 512 MiB.
	MaxBytes int64
	// MaxCells bounds the cells of all the files of a price history together. With zero, only each file's own bound
	// applies.
	MaxCells int
	// IsRate reports whether a symbol's price is a rate in percent.
	IsRate func(symbol string) bool
	// Price returns a symbol's current price, or zero. It is used to refuse a doubtful reading of 2.930, never to
	// choose one.
	Price func(symbol string) float64
	// nearby has the conventions of the other files of the folder.
	nearby []provenConvention
}

// provenConvention is a convention that a file's cells prove.
type provenConvention struct {
	notation.Convention
	// hasCommas is set if commas separate the file's columns. The product writes such files and a Colombian
	// spreadsheet does not, so they and the other files say nothing about each other's numbers.
	hasCommas bool
}

// Decoder reads the numbers and dates of one file.
type Decoder struct {
	sheet      *grid.Sheet
	convention notation.Convention
	via        Via
	// isDeclared is set if the user has said how numbers are written, and they are read in that way.
	isDeclared bool
	// These are set if the file contradicts itself or a setting. A cell with two readings is then refused.
	numbersInDoubt, datesInDoubt bool
}

// NewDecoder decides a file's convention. It goes by the file's own cells, or else by the user's options, then by the
// other files of the folder, and last by the separator.
func NewDecoder(sheet *grid.Sheet, e *notation.Evidence, o Options) *Decoder {
	// Files with a decimal point usually have commas between columns, and files with a decimal comma have semicolons.
	usual := map[rune]notation.Numbers{',': notation.English, ';': notation.Colombian}[sheet.Separator]
	own := notation.Convention{Numbers: e.Numbers.Majority(usual), Dates: e.Dates.Majority("")}
	given := o.Given
	d := &Decoder{sheet: sheet, via: o.Via, convention: own.Or(given).Or(o.conventionNearby(sheet))}
	if d.convention.Numbers == "" && e.IsBare(usual) {
		d.convention.Numbers = usual
	}

	// If the cells contradict each other, the user's option decides. If they contradict the option, they decide.
	if e.Numbers.Mixed() != nil {
		d.convention.Numbers = cmp.Or(given.Numbers, own.Numbers)
		d.numbersInDoubt = given.Numbers == ""
	} else if given.Numbers != "" && d.convention.Numbers != given.Numbers {
		d.numbersInDoubt = own.Numbers != usual
	}
	if e.Dates.Mixed() != nil {
		d.convention.Dates = cmp.Or(given.Dates, own.Dates)
		d.datesInDoubt = given.Dates == ""
	} else {
		d.datesInDoubt = given.Dates != "" && d.convention.Dates != given.Dates
	}
	d.isDeclared = given.Numbers != "" && d.convention.Numbers == given.Numbers
	return d
}

// conventionNearby returns what the other files of the folder agree on, as far as it applies to a sheet.
func (o *Options) conventionNearby(sheet *grid.Sheet) notation.Convention {
	var numbers []notation.Numbers
	var dates []notation.Dates
	for _, file := range o.nearby {
		dates = append(dates, file.Dates)
		if file.hasCommas == (sheet.Separator == ',') {
			numbers = append(numbers, file.Numbers)
		}
	}
	return notation.Convention{Numbers: agreed(numbers), Dates: agreed(dates)}
}

// agreed returns the value that all of a list's non-empty elements have, or "" if they differ.
func agreed[C ~string](values []C) C {
	first := cmp.Or(values...)
	if slices.ContainsFunc(values, func(c C) bool { return c != "" && c != first }) {
		return ""
	}
	return first
}

// Number reads a cell that is not blank. The result has no Other reading if the user has said how numbers are written.
func (d *Decoder) Number(c grid.Cell) (notation.Number, error) {
	switch c.Kind {
	case grid.Number, grid.Percent:
		return notation.Number{Plain: c.Text, Percent: c.Kind == grid.Percent}, nil
	case grid.DateTime:
		return notation.Number{}, fmt.Errorf("has the date or time %.40q where a number belongs; give the cell a "+
			"number format, and type it again", c.Text)
	case grid.Invalid:
		return notation.Number{}, errors.New(c.Text)
	}
	n, err := d.convention.Numbers.Parse(c.Text)
	switch {
	case errors.Is(err, notation.ErrAmbiguous):
		return n, d.askFor(DecimalMark, "%w, or settle it", err)
	case d.isDeclared:
		n.Other = ""
	case n.Other != "" && d.numbersInDoubt:
		return n, d.refuseAmbiguous(n, c.Text)
	}
	return n, err
}

// refuseAmbiguous refuses a number that the convention could read, but that may have been meant in the other.
func (d *Decoder) refuseAmbiguous(n notation.Number, text string) error {
	return d.askFor(DecimalMark, "%w, or write all the file's numbers in one way and settle it", n.AmbiguityError(text))
}

// askFor refuses an ambiguous cell, and names the option that would settle it.
func (d *Decoder) askFor(option Option, format string, ambiguity error) error {
	return ambiguityError{fmt.Errorf(format, ambiguity), option, d.via}
}

// Date reads a cell that is not blank, as YYYY-MM-DD.
func (d *Decoder) Date(c grid.Cell) (string, error) {
	if c.Kind == grid.Invalid {
		return "", errors.New(c.Text)
	}
	if date, ok := d.sheet.SerialDate(c.Text); ok {
		return date, nil
	}
	date, err := d.convention.Dates.Parse(c.Text)
	if errors.Is(err, notation.ErrAmbiguous) {
		return "", d.askFor(DateOrder, "%w, or settle it", err)
	}
	if err == nil && d.datesInDoubt {
		var undecided notation.Dates
		if _, err := undecided.Parse(c.Text); errors.Is(err, notation.ErrAmbiguous) {
			return "", d.askFor(DateOrder, "%w, or write all the file's dates in one way and settle it", err)
		}
	}
	return date, err
}
