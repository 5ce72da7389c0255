// Package notation reads numbers, dates and times as people write them, in Colombia or in English.
//
// 1.234 and 01/02/2020 can each be read in two ways. A file's convention is therefore decided from all
// its cells, before any is read, and a cell that still has two readings is refused and never guessed.
package notation

import (
	"cmp"
	"errors"
	"fmt"
)

// ErrAmbiguous is wrapped by the error for a cell that has two readings, when nothing chooses between them.
var ErrAmbiguous = errors.New("is ambiguous")

// Convention is how a file writes numbers and dates. Either may be undecided.
type Convention struct {
	Numbers Numbers
	Dates   Dates
}

// Or returns c, with what it leaves undecided taken from another convention.
func (c Convention) Or(other Convention) Convention {
	return Convention{cmp.Or(c.Numbers, other.Numbers), cmp.Or(c.Dates, other.Dates)}
}

// Evidence counts the cells of a file that only one convention can read.
type Evidence struct {
	Numbers Tally[Numbers]
	Dates   Tally[Dates]
	// Ambiguous counts the numbers with two readings, by the convention in which each is bare: only digits and a
	// decimal mark. So 2.930 counts for English, and $ 2.930 for the zero value.
	Ambiguous Tally[Numbers]
}

// AddNumber counts a cell of a column of numbers.
func (e *Evidence) AddNumber(row int, text string) {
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
		e.Ambiguous.add(bareIn(text), row, text)
	}
}

// AddDate counts a cell of a column of dates.
func (e *Evidence) AddDate(row int, text string) {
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

// IsBare reports whether every number with two readings is, in a convention, only digits and a decimal mark.
func (e *Evidence) IsBare(n Numbers) bool { return e.Ambiguous.unanimous() == n }

// Proven returns the convention that the cells show, and leaves undecided what they show in both ways.
func (e *Evidence) Proven() Convention { return Convention{e.Numbers.unanimous(), e.Dates.unanimous()} }

// Tally counts the cells that show each convention. The zero value is an empty tally.
type Tally[C Numbers | Dates] struct {
	votes []vote[C] // in the order in which the conventions first appear
}

type vote[C any] struct {
	convention C
	count      int
	example    string // describes the first such cell
}

func (t *Tally[C]) add(c C, row int, text string) {
	for i := range t.votes {
		if t.votes[i].convention == c {
			t.votes[i].count++
			return
		}
	}
	t.votes = append(t.votes, vote[C]{c, 1, fmt.Sprintf("%.40q in row %d has %v", text, row, c)})
}

// Majority returns the convention that most cells show, or the zero value if there are no cells. A tie goes to the
// preferred convention, or else to the one that appeared first.
func (t *Tally[C]) Majority(preferred C) C {
	var best vote[C]
	for _, v := range t.votes {
		if v.count > best.count || v.count == best.count && v.convention == preferred {
			best = v
		}
	}
	return best.convention
}

// unanimous returns the convention that all the cells show, or else the zero value.
func (t *Tally[C]) unanimous() C {
	if len(t.votes) != 1 {
		return ""
	}
	return t.votes[0].convention
}

// Mixed returns an error if the cells show two conventions.
func (t *Tally[C]) Mixed() error {
	if len(t.votes) < 2 {
		return nil
	}
	return fmt.Errorf("%s, but %s; write them all in one way", t.votes[0].example, t.votes[1].example)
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
