package book

import "github.com/riskgate/riskgate/internal/market"

// These are the market's types that appear in trades and positions. Package riskcore has the same aliases.
type (
	// Market is the contracts, accounts and opening positions of one business day.
	Market = market.Market
	// AccountID names a row of accounts.csv.
	AccountID = market.AccountID
	// Symbol names a contract.
	Symbol = market.Symbol
	// Date is a calendar day.
	Date = market.Date
	// Quantity is a number of contracts, or of a forward's or a repo's units.
	Quantity = market.Quantity
	// Price is an exact price with nine decimals. Multiply by PriceUnit to make one from a whole number.
	Price = market.Price
)

// PriceUnit is the Price of 1.
const PriceUnit = market.PriceUnit
