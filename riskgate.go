// Package riskgate is the risk core as a library. It margins accounts and decides trades by the rules of Colombia's
// CRCC, exactly as the gateway does, but in memory only: there is no FIX, no journal and no clock.
//
// The gateway itself is the command in cmd/riskgate.
package riskgate

import (
	"io/fs"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/simulation/sample"
)

// The ids of a market's files.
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

// Core is one business day of a market. It is not safe for concurrent use.
type Core struct{ core *riskcore.Core }

// Load reads a market folder, such as os.DirFS gives. Its error lists every problem, and a warning is of something that was read all the same.
func Load(folder fs.FS) (c *Core, warnings []string, err error) {
	m, warnings, err := market.Load(folder)
	c, err = open(m, err)
	return c, warnings, err
}

// Sample returns the market that "riskgate init" writes.
func Sample() (*Core, error) { return open(sample.Load()) }

func open(m *market.Market, err error) (*Core, error) {
	if err != nil {
		return nil, err
	}
	core, err := riskcore.New(m)
	if err != nil {
		return nil, err
	}
	return &Core{core}, nil
}

// Account is what an account requires, in pesos.
type Account struct {
	Margin decimal.Decimal
	// Risk is what it uses of its clearing member's LRI.
	Risk decimal.Decimal
}

// Account returns false if the market has no such account.
func (c *Core) Account(id AccountID) (Account, bool) {
	a, found := c.core.Account(market.AccountID(id))
	return Account{a.Margin.Decimal(), a.Risk.Decimal()}, found
}

// LimitKind is one of the three limits.
type LimitKind string

// The limits on intraday risk, on a margin call, and on latent delivery.
const (
	LRI  LimitKind = "LRI"
	LMC  LimitKind = "LMC"
	LOLE LimitKind = "LOLE"
)

// Limit is one of a clearing member's. The LRI and the LMC are in pesos, and a LOLE is in units of its Underlying.
type Limit struct {
	Member     MemberID
	Kind       LimitKind
	Underlying Symbol
	Size, Used decimal.Decimal
}

// Limits returns every clearing member's, in the market's order.
func (c *Core) Limits() (limits []Limit) {
	for _, u := range c.core.Limits() {
		limits = append(limits, Limit{MemberID(u.Member), LimitKind(u.Limit), Symbol(u.Underlying), u.Size, u.Used})
	}
	return limits
}
