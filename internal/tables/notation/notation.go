// Package notation reads numbers, dates and times as people write them, in Colombia or in English.
//
// 1.234 and 01/02/2020 can each be read in two ways. A file's convention is therefore decided from all
// its cells, before any is read, and a cell that still has two readings is refused and never guessed.
package notation

import (
	"errors"
	"fmt"
)

// ErrAmbiguous is in the error for a cell that has two readings, when nothing in its file chooses between them.
var ErrAmbiguous = errors.New("is ambiguous")

// Convention is how a file writes numbers and dates. Either may be undecided.
type Convention struct {
	Numbers Numbers
	Dates   Dates
}

// Evidence counts the cells of a file that only one convention can read.
type Evidence struct {
	Numbers Tally[Numbers]
	Dates   Tally[Dates]
	// Marks counts the numbers with two readings, by the convention in which they are bare decimals, if any.
	Marks Tally[Numbers]
}

// SeeNumber takes in a cell of a column of numbers.
func (e *Evidence) SeeNumber(row int, text string) {
	if isInteger(text) {
		return
	}
	english, inEnglish := readNumber(English, text)
	colombian, inColombian := readNumber(Colombian, text)
	switch {
	case inEnglish && !inColombian:
		e.Numbers.add(English, row, text)
	case inColombian && !inEnglish:
		e.Numbers.add(Colombian, row, text)
	case english != colombian:
		e.Marks.add(bareIn(text), row, text)
	}
}

// SeeDate takes in a cell of a column of dates.
func (e *Evidence) SeeDate(row int, text string) {
	if isISO(text) {
		return
	}
	_, dayFirst := readDate(DayFirst, text)
	_, monthFirst := readDate(MonthFirst, text)
	if dayFirst && !monthFirst {
		e.Dates.add(DayFirst, row, text)
	} else if monthFirst && !dayFirst {
		e.Dates.add(MonthFirst, row, text)
	}
}

// IsBare reports whether each number with two readings is, in a convention, just digits with three decimals.
func (e *Evidence) IsBare(n Numbers) bool { return e.Marks.Mixed() == nil && e.Marks.Shown() == n }

// Tally counts the cells that show each convention, in the order in which they first do.
type Tally[C interface {
	comparable
	fmt.Stringer
}] struct{ sides []side[C] }

type side[C any] struct {
	convention C
	count      int
	witness    string
}

func (t *Tally[C]) add(c C, row int, text string) {
	for i := range t.sides {
		if t.sides[i].convention == c {
			t.sides[i].count++
			return
		}
	}
	t.sides = append(t.sides, side[C]{c, 1, fmt.Sprintf("%.40q in row %d has %v", text, row, c)})
}

// Shown returns the convention that most cells show, or the zero one if none does.
func (t *Tally[C]) Shown() (shown C) { return t.ShownOr(shown) }

// ShownOr is Shown with the convention that wins a tie.
func (t *Tally[C]) ShownOr(usual C) (shown C) {
	most := 0
	for _, s := range t.sides {
		if s.count > most || s.count == most && s.convention == usual {
			shown, most = s.convention, s.count
		}
	}
	return shown
}

// Mixed returns an error if the cells show two conventions.
func (t *Tally[C]) Mixed() error {
	if len(t.sides) < 2 {
		return nil
	}
	return fmt.Errorf("%s, but %s; write them all in one way", t.sides[0].witness, t.sides[1].witness)
}

func isInteger(text string) bool {
	if len(text) > 1 && text[0] == '-' {
		text = text[1:]
	}
	return isDigits(text)
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}
