package delivery

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// lot is a volume that has yet to be matched. Its rank identifies it, and among equal volumes the lowest goes first.
type lot struct {
	rank   int
	volume market.Quantity
}

// fill is a volume matched between two lots, which it names by their ranks.
type fill struct {
	buy, sell int
	volume    market.Quantity
}

func largestFirst(a, b *lot) int {
	return cmp.Or(cmp.Compare(b.volume, a.volume), cmp.Compare(a.rank, b.rank))
}

// match fills buys against sells until one side has no volume left, and reduces the lots as it goes. Equal volumes go
// first, and then the largest against the largest. The same rule pairs the accounts at every level, and shares a
// seller's securities among its buyers (art. 5.3.9 to 5.3.13 of 2013).
func match(buys, sells []*lot) (fills []fill) {
	cross := func(buy, sell *lot) {
		volume := min(buy.volume, sell.volume)
		buy.volume -= volume
		sell.volume -= volume
		fills = append(fills, fill{buy.rank, sell.rank, volume})
	}

	buys, sells = unmatched(buys), unmatched(sells)
	for b, s := 0, 0; b < len(buys) && s < len(sells); {
		switch {
		case buys[b].volume > sells[s].volume:
			b++
		case buys[b].volume < sells[s].volume:
			s++
		default:
			cross(buys[b], sells[s])
			b++
			s++
		}
	}

	buys, sells = unmatched(buys), unmatched(sells)
	for len(buys) > 0 && len(sells) > 0 {
		buy, sell := buys[0], sells[0]
		buys, sells = buys[1:], sells[1:]
		cross(buy, sell)
		// The rule now starts again, but only the remainder can have become equal to a volume on the other side.
		if buy.volume > 0 {
			buys, sells = requeue(buy, buys, sells, func(equal *lot) { cross(buy, equal) })
		} else {
			sells, buys = requeue(sell, sells, buys, func(equal *lot) { cross(equal, sell) })
		}
	}
	return fills
}

// unmatched returns the lots that have volume left, largest first.
func unmatched(lots []*lot) []*lot {
	left := slices.DeleteFunc(slices.Clone(lots), func(l *lot) bool { return l.volume == 0 })
	slices.SortFunc(left, largestFirst)
	return left
}

// requeue crosses a remainder with the first lot of equal volume on the other side. If there is none, it puts the
// remainder back in order on its own side. It returns both sides.
func requeue(remainder *lot, own, other []*lot, cross func(equal *lot)) (newOwn, newOther []*lot) {
	at, found := slices.BinarySearchFunc(other, remainder.volume, func(l *lot, volume market.Quantity) int {
		return cmp.Compare(volume, l.volume)
	})
	if found {
		cross(other[at])
		return own, slices.Delete(other, at, at+1)
	}
	at, _ = slices.BinarySearchFunc(own, remainder, largestFirst)
	return slices.Insert(own, at, remainder), other
}
