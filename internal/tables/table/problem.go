package table

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// maxListed bounds the problems that one error spells out.
const maxListed = 50

// Problem is something wrong in a file, and where it is.
type Problem struct {
	File   string
	Row    int    // the line in the file, from 1; 0 when the whole file is meant
	Column string // empty when the whole row is meant
	Cause  string
	Remedy string // empty when the cause says what to do
}

func (p Problem) String() string {
	place := p.File
	if p.Row > 0 {
		place += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column != "" {
		place += ", column " + p.Column
	}
	return escaped(place + ": " + p.Cause)
}

// WithRemedy is the cause, and what to do about it.
func (p Problem) WithRemedy() string {
	if p.Remedy == "" {
		return p.Cause
	}
	return p.Cause + "; " + p.Remedy
}

// Advice is String with the remedy.
func (p Problem) Advice() string {
	p.Cause = p.WithRemedy()
	return p.String()
}

// escaped keeps a user's text from starting a line of its own, or commanding a terminal.
func escaped(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// Problems is an error that lists problems, one a line.
type Problems []Problem

func (ps Problems) Error() string {
	lines := ps[:min(len(ps), maxListed)].Lines()
	if len(ps) > maxListed {
		lines = append(lines, fmt.Sprintf("and %d more problems", len(ps)-maxListed))
	}
	return strings.Join(lines, "\n")
}

// Lines returns each problem as text.
func (ps Problems) Lines() []string {
	var lines []string
	for _, p := range ps {
		lines = append(lines, p.String())
	}
	return lines
}

// Err returns ps as an error, or nil if there are none.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	return ps
}

// Findings collects what the reading of one or more files turns up. A problem
// refuses the input; a warning does not.
type Findings struct {
	Problems Problems
	Warnings Problems
}
