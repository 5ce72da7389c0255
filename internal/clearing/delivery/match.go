package delivery

import (
	"cmp"
	"slices"

	"github.com/riskgate/riskgate/internal/market"
)

// lot is a volume that has yet to be matched. Among equal volumes the lowest rank goes first.
type lot struct {
	rank   int
	volume market.Quantity
}

func largestFirst(a, b *lot) int {
	return cmp.Or(cmp.Compare(b.volume, a.volume), cmp.Compare(a.rank, b.rank))
}

// match uses up buys against sells until one side has no volume left: equal volumes first, and then the largest
// against the largest. It is the step of every level, and of a seller's deliverables (art. 5.3.9 to 5.3.13 of 2013).
func match(buys, sells []*lot, matched func(buy, sell int, volume market.Quantity)) {
	take := func(buy, sell *lot) {
		volume := min(buy.volume, sell.volume)
		buy.volume, sell.volume = buy.volume-volume, sell.volume-volume
		matched(buy.rank, sell.rank, volume)
	}
	buys, sells = remaining(buys), remaining(sells)
	for b, s := 0, 0; b < len(buys) && s < len(sells); {
		switch order := cmp.Compare(buys[b].volume, sells[s].volume); {
		case order > 0:
			b++
		case order < 0:
			s++
		default:
			take(buys[b], sells[s])
			b, s = b+1, s+1
		}
	}
	buys, sells = remaining(buys), remaining(sells)
	for len(buys) > 0 && len(sells) > 0 {
		buy, sell := buys[0], sells[0]
		buys, sells = buys[1:], sells[1:]
		// The process starts again, and only the remainder can now equal a volume on the other side.
		if take(buy, sell); buy.volume > 0 {
			buys, sells = reenter(buy, buys, sells, func(equal *lot) { take(buy, equal) })
		} else {
			sells, buys = reenter(sell, sells, buys, func(equal *lot) { take(equal, sell) })
		}
	}
}

func remaining(lots []*lot) []*lot {
	left := slices.DeleteFunc(slices.Clone(lots), func(l *lot) bool { return l.volume == 0 })
	slices.SortFunc(left, largestFirst)
	return left
}

// reenter matches a remainder with the first equal volume of the other side, or else puts it back among its own.
func reenter(rest *lot, own, other []*lot, take func(equal *lot)) (_, _ []*lot) {
	at, found := slices.BinarySearchFunc(other, rest.volume, func(l *lot, volume market.Quantity) int {
		return cmp.Compare(volume, l.volume)
	})
	if found {
		take(other[at])
		return own, slices.Delete(other, at, at+1)
	}
	at, _ = slices.BinarySearchFunc(own, rest, largestFirst)
	return slices.Insert(own, at, rest), other
}
