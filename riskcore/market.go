package riskcore

import (
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
)

// These are the market's types that appear in reports, decisions and queries.
type (
	// Market is the contracts, prices, members, accounts and opening positions of one business day.
	Market = market.Market
	// AccountID names a row of accounts.csv.
	AccountID = market.AccountID
	// MemberID names a row of members.csv.
	MemberID = market.MemberID
	// VenueID names a row of venues.csv.
	VenueID = market.VenueID
	// Symbol names a contract or an underlying.
	Symbol = market.Symbol
	// Date is a calendar day. The zero Date means none.
	Date = market.Date
	// Numeral is a decimal number as a venue wrote it, such as "3149.86".
	Numeral = market.Numeral
	// Quantity is a number of contracts, or of a forward's or a repo's units.
	Quantity = market.Quantity
	// Price is an exact price with nine decimals.
	Price = market.Price
	// Money is an exact amount, in centavos.
	Money = market.Money
)

// LoadMarket reads a market folder, such as "riskgate init" writes, or a workbook with a sheet for each table.
// The error gives the file, row, column and cause of every problem. Each warning names something that was ignored.
func LoadMarket(path string) (m *Market, warnings []string, err error) {
	folder, err := table.FolderAt(path)
	if err != nil {
		return nil, nil, err
	}
	return market.Load(folder)
}

// ParseDate reads a date such as "2019-01-16".
func ParseDate(text string) (Date, error) { return market.ParseDate(text) }
