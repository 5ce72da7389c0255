package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// MaxListed bounds the problems that one error spells out.
const MaxListed = 50

// Problem is something wrong in a table, and where it is. A problem in a file is located by File and Row. A problem in
// cells that came from no file, such as an operator's edit, is located by Table and Key.
type Problem struct {
	File   string
	Table  string
	Row    int    // the line in the file or the number of the edit, from 1; 0 when no one row of the input is meant
	Key    string // the cells that name the row, with spaces between them
	Column string // empty when the whole row is meant
	Cause  string
	Remedy string // empty when the cause says what to do

	// OtherRow is a row that this one conflicts with. The Cause is then the start of a sentence, such as "is already
	// changed", to which each surface adds the row in its own words.
	OtherRow int
	// Option is a setting that would resolve the problem. The Cause then ends in "settle it", and each surface adds
	// how.
	Option Option
	Via    Via // how the user gives the Option
}

func newProblem(file, format string, args ...any) Problem {
	return Problem{File: file, Cause: fmt.Sprintf(format, args...)}
}

// ProblemOf turns the error of a cell that could not be read into a Problem. The caller adds its location.
func ProblemOf(err error) Problem {
	if e, ok := errors.AsType[ambiguityError](err); ok {
		return Problem{Cause: e.cause.Error(), Option: e.option, Via: e.via}
	}
	return Problem{Cause: err.Error()}
}

func (p Problem) String() string { return escaped(p.place() + ": " + p.fullCause()) }

// Advice is like String, and adds the remedy.
func (p Problem) Advice() string { return escaped(p.place() + ": " + p.WithRemedy()) }

func (p Problem) place() string {
	place := p.File
	if p.File == "" {
		place = strings.TrimSpace(p.Table + " " + p.Key)
	} else if p.Row > 0 {
		place += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column != "" {
		place += ", column " + p.Column
	}
	return place
}

// fullCause completes the Cause with the other row or the option that it refers to.
func (p Problem) fullCause() string {
	switch {
	case p.Option != "":
		return p.Cause + " with " + optionHints[p.Option][p.Via]
	case p.OtherRow > 0 && p.File == "":
		return fmt.Sprintf("%s in edit %d", p.Cause, p.OtherRow)
	case p.OtherRow > 0:
		return fmt.Sprintf("%s in row %d", p.Cause, p.OtherRow)
	}
	return p.Cause
}

// WithRemedy returns the cause and the remedy, without the location.
func (p Problem) WithRemedy() string {
	if p.Remedy == "" {
		return p.fullCause()
	}
	return p.fullCause() + "; " + p.Remedy
}

// escaped escapes control characters, so that a user's text cannot start a new line or send commands to a terminal.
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
	lines := ps[:min(len(ps), MaxListed)].Lines()
	if len(ps) > MaxListed {
		lines = append(lines, fmt.Sprintf("and %d more problems", len(ps)-MaxListed))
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

// InFile returns a copy of the problems with File set to the name of the file that the input came from. A problem in a
// row of the market that the input only affects indirectly is left with its table and key.
func (ps Problems) InFile(name string) Problems {
	ps = slices.Clone(ps)
	for i, p := range ps {
		if p.File != "" || p.Row > 0 {
			ps[i].File = name
		}
	}
	return ps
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

// Refuse adds problems.
func (f *Findings) Refuse(problems ...Problem) { f.Problems = append(f.Problems, problems...) }

// Warn adds a warning, unless there are already MaxProblems of them.
func (f *Findings) Warn(p Problem) {
	if len(f.Warnings) < MaxProblems {
		f.Warnings = append(f.Warnings, p)
	}
}

// StrictErr returns the problems and the warnings together as an error, or nil if there are none.
func (f *Findings) StrictErr() error { return slices.Concat(f.Problems, f.Warnings).Err() }
