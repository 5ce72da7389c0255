// Package delivery decides who delivers what to whom when a future expires (art. 5.3 of 2013). It is pure
// calculation. Package settlement follows the pairs from there.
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

// couple is a buyer and a seller, by their rank.
type couple struct {
	buyer, seller int
	level         market.Level
	volume        market.Quantity
}

// levels says, from the nearest, what two accounts have in common at each (art. 5.3.8 of 2013).
var levels = []struct {
	market.Level
	within func(*market.Place) string
}{
	{market.WithinMember, func(p *market.Place) string { return string(p.Member) }},
	{market.WithinClearingMember, func(p *market.Place) string { return string(p.Clearing) }},
	{market.WithinPaymentAgent, func(p *market.Place) string { return string(p.Payer()) }},
	{market.WithinHouse, func(*market.Place) string { return "" }},
}

// ranked puts holdings in the order of ties: by member, and then by account.
func ranked(holdings []Holding) []Holding {
	return slices.SortedFunc(slices.Values(holdings), func(a, b Holding) int {
		return cmp.Or(cmp.Compare(a.Member, b.Member), cmp.Compare(a.Account, b.Account))
	})
}

// pairUp couples ranked holdings. Something is left unpaired only if they do not add up to zero.
func pairUp(holdings []Holding) (couples []couple, unpaired []Holding) {
	lots := make([]lot, len(holdings))
	for rank, h := range holdings {
		lots[rank] = lot{rank, max(h.Quantity, -h.Quantity)}
	}
	for _, level := range levels {
		var circles []string
		buys, sells := map[string][]*lot{}, map[string][]*lot{}
		for rank := range holdings {
			circle := level.within(&holdings[rank].Place)
			if buys[circle] == nil && sells[circle] == nil {
				circles = append(circles, circle)
			}
			if holdings[rank].Quantity > 0 {
				buys[circle] = append(buys[circle], &lots[rank])
			} else {
				sells[circle] = append(sells[circle], &lots[rank])
			}
		}
		for _, circle := range circles {
			match(buys[circle], sells[circle], func(buyer, seller int, volume market.Quantity) {
				couples = append(couples, couple{buyer, seller, level.Level, volume})
			})
		}
	}
	for rank, h := range holdings {
		if left := lots[rank].volume; left > 0 {
			unpaired = append(unpaired, Holding{h.Place, left * market.Quantity(cmp.Compare(h.Quantity, 0))})
		}
	}
	return couples, unpaired
}
