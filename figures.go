package riskgate

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Account is what an account holds, and what it requires in pesos.
type Account struct {
	Margin decimal.Decimal
	// Risk is what it uses of its clearing member's LRI.
	Risk      decimal.Decimal
	Positions []Position
}

// Position is a net holding. Long is positive, and a repo has the sign of its return leg.
type Position struct {
	Symbol Symbol
	// Expiry and Strike are zero where the contract has its own.
	Expiry   time.Time
	Strike   decimal.Decimal
	Quantity Quantity
}

// Accounts returns the market's, in its order.
func (c *Core) Accounts() (ids []AccountID) {
	for _, a := range c.core.Market().Accounts {
		ids = append(ids, AccountID(a.ID))
	}
	return ids
}

// Account returns false if the market has no such account.
func (c *Core) Account(id AccountID) (Account, bool) {
	a, found := c.core.Account(market.AccountID(id))
	account := Account{Margin: a.Margin.Decimal(), Risk: a.Risk.Decimal()}
	for _, h := range a.Positions {
		p := Position{Symbol: Symbol(h.Symbol), Strike: h.Strike.Decimal(), Quantity: Quantity(h.Quantity)}
		if h.Expiry != 0 {
			p.Expiry = h.Expiry.Time()
		}
		account.Positions = append(account.Positions, p)
	}
	return account, found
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
