// Package notation reads numbers and dates as people write them, in Colombia or in English.
//
// 1.234 and 01/02/2020 can each be read in two ways. A file's convention is therefore decided from all
// its cells, before any is read, and a cell that still has two readings is refused and never guessed.
package notation

import (
	"errors"
	"fmt"
	"iter"
)

// ErrAmbiguous is in the error for a cell that has two readings, when nothing in its file chooses between them.
var ErrAmbiguous = errors.New("nothing in the file says which")

// Cells are the texts of a file, each with its row.
type Cells = iter.Seq2[int, string]

// rivals are two conventions, and how a cell reads in each. The zero convention is neither.
type rivals[C comparable, V comparable] struct {
	a, b C
	read func(C, string) (V, bool)
	// unreadable follows a cell that no convention reads, and remedy one that both do.
	unreadable, remedy string
}

// decide goes by the cells that only one of the two can read.
func (r rivals[C, V]) decide(cells Cells) (decided C, err error) {
	var neither C
	var witness string
	for row, text := range cells {
		_, inA := r.read(r.a, text)
		_, inB := r.read(r.b, text)
		if inA == inB {
			continue
		}
		shown := r.a
		if inB {
			shown = r.b
		}
		if decided != shown {
			this := fmt.Sprintf("%.40q in row %d has %v", text, row, shown)
			if decided != neither {
				return neither, fmt.Errorf("%s, but %s; write them all in one way", witness, this)
			}
			decided, witness = shown, this
		}
	}
	return decided, nil
}

func (r rivals[C, V]) parse(c C, text string) (value V, err error) {
	a, inA := r.read(r.a, text)
	b, inB := r.read(r.b, text)
	switch {
	case c == r.a && inA, inA && inB && a == b:
		return a, nil
	case c == r.b && inB:
		return b, nil
	case inA && inB:
		return value, fmt.Errorf("%.40q may be %v or %v, and %w; %s", text, a, b, ErrAmbiguous, r.remedy)
	}
	return value, fmt.Errorf("%.40q %s", text, r.unreadable)
}
