package delivery

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// Holding is an account's position in a contract that goes to delivery. Long is positive.
type Holding struct {
	market.Place
	Quantity market.Quantity
}

// assignment is a number of contracts that a seller must deliver to one buyer.
type assignment struct {
	buyer  int // an index into the ranked holdings
	level  market.Level
	volume market.Quantity
}

// levels lists the levels at which accounts are paired, the nearest first (art. 5.3.8 of 2013). At each level, only
// accounts with the same pool are paired with each other.
var levels = []struct {
	market.Level
	pool func(Holding) string
}{
	{market.WithinMember, func(h Holding) string { return string(h.Member) }},
	{market.WithinClearingMember, func(h Holding) string { return string(h.Clearing) }},
	{market.WithinPaymentAgent, func(h Holding) string { return string(h.Payer()) }},
	{market.WithinClearingHouse, func(Holding) string { return "" }},
}

// ranked returns the holdings in the order that breaks ties: by member, and then by account.
func ranked(holdings []Holding) []Holding {
	return slices.SortedFunc(slices.Values(holdings), func(a, b Holding) int {
		return cmp.Or(cmp.Compare(a.Member, b.Member), cmp.Compare(a.Account, b.Account))
	})
}

// assignBuyers matches ranked holdings level by level, and returns each seller's assignments at the seller's index.
// Contracts are left unpaired only if the holdings do not add up to zero.
func assignBuyers(holdings []Holding) (bySeller [][]assignment, unpaired []Holding) {
	bySeller = make([][]assignment, len(holdings))
	lots := make([]*lot, len(holdings))
	for rank, h := range holdings {
		lots[rank] = &lot{rank, max(h.Quantity, -h.Quantity)}
	}
	for _, level := range levels {
		buys := map[string][]*lot{}
		sells := map[string][]*lot{}
		for rank, h := range holdings {
			side := sells
			if h.Quantity > 0 {
				side = buys
			}
			pool := level.pool(h)
			side[pool] = append(side[pool], lots[rank])
		}
		for pool := range sells { // Each seller is in one pool, so the order of the pools does not matter.
			for _, f := range match(buys[pool], sells[pool]) {
				bySeller[f.sell] = append(bySeller[f.sell], assignment{f.buy, level.Level, f.volume})
			}
		}
	}
	for rank, h := range holdings {
		if left := lots[rank].volume; left > 0 {
			sign := market.Quantity(cmp.Compare(h.Quantity, 0))
			unpaired = append(unpaired, Holding{h.Place, sign * left})
		}
	}
	return bySeller, unpaired
}
