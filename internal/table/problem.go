package table

import (
	"fmt"
	"strings"
)

// maxListed bounds the problems that one error spells out.
const maxListed = 50

// Problem is something wrong in a file, and where it is.
type Problem struct {
	File   string
	Row    int    // the line in the file, from 1; 0 when the whole file is meant
	Column string // empty when the whole row is meant
	Cause  string
}

func (p Problem) String() string {
	place := p.File
	if p.Row > 0 {
		place += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column != "" {
		place += ", column " + p.Column
	}
	return place + ": " + p.Cause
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
