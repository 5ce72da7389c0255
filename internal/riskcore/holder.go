package riskcore

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Holder is how much of one side of a trade is in an account.
type Holder struct {
	market.Account
	Sold     bool
	Quantity market.Quantity
}

// Holders returns where a decision's trade is after its moves, the buying side first, and nothing unless it stands.
func (c *Core) Holders(n Serial) (holders []Holder) {
	if n < 1 || n > c.tape.Len() || !c.tape.answer(n).standing {
		return nil
	}
	trade := c.tape.answer(n).lineage()
	for _, sold := range [...]bool{false, true} {
		var seen []market.AccountID
		for i := range trade {
			id := trade[i].Buyer.Account
			if sold {
				id = trade[i].Seller.Account
			}
			if slices.Contains(seen, id) {
				continue
			}
			if seen = append(seen, id); trade.heldBy(id, sold) > 0 {
				no, _ := c.book.Account(id)
				holders = append(holders, Holder{c.market.Accounts[no], sold, trade.heldBy(id, sold)})
			}
		}
	}
	return holders
}
