package riskgate

import (
	"cmp"
	"errors"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Problem is an error or a warning about a table, with its position.
type Problem struct {
	File   string
	Row    int    // from 1, or 0 for the whole file
	Column string // empty for the whole row
	Cause  string // with the remedy, if one is known
}

// String returns the position and the cause on one line.
func (p Problem) String() string { return p.internal().String() }

func (p Problem) internal() table.Problem {
	return table.Problem{File: p.File, Row: p.Row, Column: p.Column, Cause: p.Cause}
}

// Problems is the error for tables that are refused.
type Problems []Problem

// Error lists the first fifty problems, one on each line.
func (ps Problems) Error() string {
	all := make(table.Problems, len(ps))
	for i, p := range ps {
		all[i] = p.internal()
	}
	return all.Error()
}

// problemsOf converts the table reader's problems. A problem that names no file gets the file name of its table.
func problemsOf(found table.Problems) (ps Problems) {
	for _, p := range found {
		p.File = cmp.Or(p.File, p.Table+".csv")
		ps = append(ps, Problem{File: p.File, Row: p.Row, Column: p.Column, Cause: p.WithRemedy()})
	}
	return ps
}

// exported converts the table reader's problems to Problems, which a caller can name. It returns other errors as is.
func exported(err error) error {
	if found, ok := errors.AsType[table.Problems](err); ok {
		return problemsOf(found)
	}
	return err
}
