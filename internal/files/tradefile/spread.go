package tradefile

import (
	"fmt"
	"strconv"

	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/riskcore"
)

// In a file, a spread is rows that follow each other, numbered from 1 in the column leg. Each is written as the trade
// that it is, with its own buyer and seller. The spread's buyer is that of its first leg.

// appendLeg starts a new spread with a row, or adds the row to the spread at the end of reports. r is the row as read.
func appendLeg(reports []riskcore.Report, row *table.Row, r *riskcore.Report) []riskcore.Report {
	number := table.May(row, "leg", parseLegNumber)
	switch {
	case number == 0: // The cell has been refused.
		return reports
	case number == 1:
		if r.Action != riskcore.Annul && r.Buyer.Account != "" && r.Buyer == r.Seller {
			row.Refuse("seller", "is the buyer too, so the rows cannot show which legs of the spread are sold")
		}
		return append(reports, riskcore.Report{
			Venue:     r.Venue,
			ID:        r.ID,
			Action:    r.Action,
			Ref:       r.Ref,
			TradeDate: r.TradeDate,
			Buyer:     r.Buyer,
			Seller:    r.Seller,
			Legs:      []riskcore.Leg{r.AsLeg(false)},
		})
	case len(reports) == 0 || len(reports[len(reports)-1].Legs) != number-1:
		row.Refuse("leg", "is %d, and the row before is not leg %d; keep a spread's rows together and in order",
			number, number-1)
		return reports
	}
	spread := &reports[len(reports)-1]
	sold := r.Buyer != spread.Buyer
	isSameWay := !sold && r.Seller == spread.Seller
	isReversed := sold && r.Buyer == spread.Seller && r.Seller == spread.Buyer
	switch {
	case r.ID != spread.ID || r.Venue != spread.Venue || r.Action != spread.Action || r.Ref != spread.Ref:
		row.Refuse("leg", "is %d, so the id, venue, action and ref must be those of the row before", number)
	case !isSameWay && !isReversed:
		row.Refuse("", "every leg of a spread is between the same two accounts, here %.80q and %.80q",
			spread.Buyer.Account, spread.Seller.Account)
	}
	spread.Legs = append(spread.Legs, r.AsLeg(sold))
	return reports
}

func parseLegNumber(text string) (int, error) {
	number, err := strconv.Atoi(text)
	if err != nil || number < 1 {
		return 0, fmt.Errorf("%.40q is not a leg's number, from 1; leave it blank for an outright", text)
	}
	return number, nil
}

// summariseSpread gives a spread the symbol, quantity and price that a FIX report must have, and that a file has no row
// for.
func summariseSpread(r *riskcore.Report) {
	if r.IsSpread() {
		r.Symbol, r.Quantity, r.Price = "SPREAD", r.Size(), "0"
	}
}

func parseSold(text string) (bool, error) {
	if text != "buy" && text != "sell" {
		return false, fmt.Errorf("%.40q is not buy or sell", text)
	}
	return text == "sell", nil
}
