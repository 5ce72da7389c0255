package riskgate

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Account is an account's positions, with its margin and risk in pesos.
type Account struct {
	Margin decimal.Decimal
	// Risk is how much of its clearing member's LRI the account uses.
	Risk      decimal.Decimal
	Positions []Position
}

// Position is a net position in one contract. A long Quantity is positive, and a repo has the sign of its return leg.
type Position struct {
	Symbol Symbol
	// Expiry and Strike are zero if the contract itself fixes them.
	Expiry   time.Time
	Strike   decimal.Decimal
	Quantity Quantity
}

// Accounts returns the ids of all the accounts, in the order of accounts.csv.
func (c *Core) Accounts() (ids []AccountID) {
	for _, a := range c.core.Market().Accounts {
		ids = append(ids, AccountID(a.ID))
	}
	return ids
}

// Account returns an account's current figures, and whether the market has that account.
func (c *Core) Account(id AccountID) (Account, bool) {
	a, found := c.core.Account(market.AccountID(id))
	account := Account{Margin: a.Margin.Decimal(), Risk: a.Risk.Decimal()}
	for _, held := range a.Positions {
		p := Position{Symbol: Symbol(held.Symbol), Strike: held.Strike.Decimal(), Quantity: Quantity(held.Quantity)}
		if held.Expiry != 0 {
			p.Expiry = held.Expiry.Time()
		}
		account.Positions = append(account.Positions, p)
	}
	return account, found
}
