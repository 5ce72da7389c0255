// Package lexicon recognises the names of tables, columns and words, however they are typed, in English or Spanish.
package lexicon

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Kind is what a column holds.
type Kind uint8

// The kinds of column.
const (
	Text    Kind = iota // an id or free text, which stays as it is
	Word                // one of a few known words
	Words               // a list of such words
	YesNo               // yes or no
	Number              // a count or a ratio
	Size                // an amount, a quantity or a multiplier, which hardly ever has three decimals
	Price               // a price, which may well have three decimals
	Quote               // a price that, for a few symbols, is a rate in percent
	Percent             // a number in percent
	Date                // a day
	Clock               // a time of day
)

// IsNumeric reports whether the kind is written as a number.
func (k Kind) IsNumeric() bool { return k >= Number && k <= Percent }

// maxNameBytes bounds the work on a cell that is too long to be a name.
const maxNameBytes = 128

// fold reduces a name to a form that does not depend on how it is typed. It drops case, accents, spacing, punctuation
// and small words.
func fold(name string) string {
	if len(name) > maxNameBytes {
		return "?"
	}
	name = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(name))
	var folded strings.Builder
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(strings.ReplaceAll(name, "%", " pct "), isSeparator) {
		switch word {
		case "de", "del", "la", "el", "en", "cop":
		case "porcentaje":
			folded.WriteString("pct")
		default:
			folded.WriteString(word)
		}
	}
	return folded.String()
}

// Same reports whether two names differ only in how they are typed.
func Same(a, b string) bool { return fold(a) == fold(b) && (fold(a) != "" || strings.EqualFold(a, b)) }

// Names recognises a set of names by any of their spellings.
type Names struct {
	spellings []spelling
	names     map[string]string // by folded spelling
}

type spelling struct{ text, folded string }

// Term is a name, and the other ways of writing it.
type Term struct {
	Name    string
	Aliases string // separated by commas
	Kind    Kind   // an alias of a percentage may also have a % before or after it
}

// NewNames returns a Names that recognises the terms. A term's own name wins over another term's alias.
func NewNames(terms ...Term) *Names {
	n := &Names{names: map[string]string{}}
	for _, term := range terms {
		n.add(term.Name, term.Name)
	}
	for _, term := range terms {
		for alias := range strings.FieldsFuncSeq(term.Aliases, func(r rune) bool { return r == ',' }) {
			alias = strings.TrimSpace(alias)
			n.add(alias, term.Name)
			if term.Kind == Percent {
				n.add(alias+" %", term.Name)
				n.add("% "+alias, term.Name)
			}
		}
	}
	return n
}

func (n *Names) add(text, name string) {
	if folded := fold(text); n.names[folded] == "" {
		n.names[folded] = name
		n.spellings = append(n.spellings, spelling{text, folded})
	}
}

// Find returns the name that a text spells, or "".
func (n *Names) Find(text string) string { return n.names[fold(text)] }

// Nearest returns the spelling that is closest to a text, and whether it is so close that the text is probably a typo.
func (n *Names) Nearest(text string) (nearest string, isTypo bool) {
	folded := fold(text)
	least := math.Inf(1)
	for _, s := range n.spellings {
		edits := distance(folded, s.folded)
		share := float64(edits) / float64(max(len(folded), len(s.folded)))
		if share < least {
			least = share
			nearest = s.text
			isTypo = edits <= 2 && share < 0.26
		}
	}
	return nearest, isTypo
}

// Begins reports whether a text starts with one of the spellings, with or without its final s.
func (n *Names) Begins(text string) bool {
	folded := fold(text)
	return slices.ContainsFunc(n.spellings, func(s spelling) bool {
		return strings.HasPrefix(folded, strings.TrimSuffix(s.folded, "s"))
	})
}

// distance returns the edit distance between two texts: how many letters must be added, dropped, changed or swapped
// with the next.
func distance(a, b string) int {
	var older, last []int // the two previous rows of the matrix of distances
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = last[j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(older[j-2], last[j], row[j-1])
			default:
				row[j] = 1 + min(last[j-1], last[j], row[j-1])
			}
		}
		older, last = last, row
	}
	return last[len(b)]
}
