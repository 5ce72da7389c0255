package riskgate

import (
	"cmp"
	"errors"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// Problem is something wrong or doubtful in a table, and where it is.
type Problem struct {
	File   string
	Row    int    // from 1, or 0 for the whole file
	Column string // empty for the whole row
	Cause  string // with the remedy, if one is known
}

func (p Problem) String() string { return p.internal().String() }

func (p Problem) internal() table.Problem {
	return table.Problem{File: p.File, Row: p.Row, Column: p.Column, Cause: p.Cause}
}

// Problems is the error for tables that are refused.
type Problems []Problem

// Error spells out the first fifty, one a line.
func (ps Problems) Error() string {
	all := make(table.Problems, len(ps))
	for i, p := range ps {
		all[i] = p.internal()
	}
	return all.Error()
}

func problemsOf(found table.Problems) (ps []Problem) {
	for _, p := range found {
		p.File = cmp.Or(p.File, p.Table+".csv")
		ps = append(ps, Problem{File: p.File, Row: p.Row, Column: p.Column, Cause: p.WithRemedy()})
	}
	return ps
}

// exported gives an error a type that a caller can name.
func exported(err error) error {
	if found, ok := errors.AsType[table.Problems](err); ok {
		return Problems(problemsOf(found))
	}
	return err
}
