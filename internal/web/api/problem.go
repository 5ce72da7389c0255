package api

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// Problem is a refused request, as the client returns it. The request has changed nothing.
type Problem struct {
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Causes
}

func (p *Problem) Error() string { return p.Detail }

// Causes repeats a refusal's detail as values, for a client that words it for its own user.
type Causes struct {
	Problems      []TableProblem `json:"problems,omitempty" doc:"What is wrong in a file or in edits; the first 50"`
	MissingPrices []MissingPrice `json:"missing_prices,omitempty" doc:"What a close lacks; the first 50"`
	Unlisted      int            `json:"unlisted,omitempty" doc:"How many more problems or missing prices there are"`
}

// TableProblem is something wrong in a file or in an edit. It converts to and from a table.Problem.
type TableProblem struct {
	File   string `json:"file,omitempty" doc:"Only for a file that was sent. A file of prices is called prices.csv"`
	Table  string `json:"table,omitempty" doc:"In a what-if, it is the trade or one of its legs"`
	Row    int    `json:"row,omitempty" doc:"The file's line, or the edit's number, from 1. Absent for a whole file, and for a row of the market that the edits only affect"`
	Key    string `json:"key,omitempty" doc:"The row's key, with a space between its parts. Absent if the file could not be read"`
	Column string `json:"column,omitempty"`
	Cause  string `json:"cause"`
	Remedy string `json:"remedy,omitempty"`

	OtherRow int          `json:"other_row,omitempty" doc:"A row that this one conflicts with, counted as row is. The cause reads on with: in row N"`
	Option   table.Option `json:"option,omitempty" enum:"decimal_mark,date_order" doc:"A query parameter that would settle it. The cause reads on with: with that option"`
	Via      table.Via    `json:"-"`
}

// MissingPrice is a price that a close needs.
type MissingPrice struct {
	Symbol market.Symbol `json:"symbol"`
	Stale  bool          `json:"stale,omitempty" doc:"It has a previous close, but the market requires a price of today"`
	Fixing string        `json:"fixing,omitempty" format:"date" doc:"If what is missing is an index's fixing, its date"`
}
