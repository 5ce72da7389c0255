// Package riskgate is the risk core as a library. It margins accounts and decides trades by the rules of Colombia's
// CRCC, exactly as the gateway does, but in memory only: there is no FIX, no journal and no clock.
//
// The gateway itself is the command in cmd/riskgate.
package riskgate

import (
	"io"
	"io/fs"
	"time"

	"github.com/riskgate/riskgate/internal/files/editfile"
	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/sample"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// These types are the ids that a market's files define.
type (
	// AccountID is an account of accounts.csv.
	AccountID string
	// MemberID is a member of members.csv.
	MemberID string
	// VenueID is a venue of venues.csv.
	VenueID string
	// Symbol is a contract of contracts.csv, or an underlying.
	Symbol string
)

// Core is one business day of a market, from [Open], [Load] or [Sample]. It is not safe for concurrent use.
type Core struct{ core *riskcore.Core }

// Open reads a market folder, or a workbook with a sheet for each table. If the tables are refused, the error is a
// [Problems]. The warnings list what was ignored or is implausible.
func Open(path string) (c *Core, warnings []Problem, err error) {
	folder, err := table.FolderAt(path)
	if err != nil {
		return nil, nil, err
	}
	return Load(folder)
}

// Load is [Open] for a folder in any file system.
func Load(folder fs.FS) (c *Core, warnings []Problem, err error) {
	if _, err := fs.ReadDir(folder, "."); err != nil {
		return nil, nil, err
	}
	m, tables := market.Inspect(folder)
	found := tables.Findings()
	c, err = newCore(m, found.Problems.Err())
	return c, problemsOf(found.Warnings), err
}

// Sample returns the market that "riskgate init" writes, for trials.
func Sample() (*Core, error) { return newCore(sample.Load()) }

// newCore builds a Core from the result of loading a market.
func newCore(m *market.Market, err error) (*Core, error) {
	c := new(Core)
	if err == nil {
		c.core, err = riskcore.New(m)
	}
	if err != nil {
		return nil, exported(err)
	}
	return c, nil
}

// Date returns the business date, at midnight in UTC.
func (c *Core) Date() time.Time { return c.core.Market().Settings.BusinessDate.Time() }

// Set changes rows of one of the market's tables, such as "prices" or "accounts", as "riskgate desk set --file" does.
// The rows are CSV or a workbook, with the table's key and the columns to change. They take effect together or not at
// all.
func (c *Core) Set(tableName string, rows io.Reader) (warnings []Problem, err error) {
	m := c.core.Market()
	edits, err := editfile.Read(rows, market.Set, market.Table(tableName),
		quoted.In(m, table.Options{Via: table.Cells}))
	if err != nil {
		return nil, exported(err)
	}
	patch, effects, err := m.Edit(edits)
	if err == nil {
		err = c.core.Amend(patch)
	}
	if err != nil {
		return nil, exported(err)
	}
	for _, e := range effects {
		if e.Warning != "" {
			warnings = append(warnings, Problem{
				File: tableName + ".csv", Row: e.Line, Column: e.Column, Cause: e.Warning,
			})
		}
	}
	return warnings, nil
}
