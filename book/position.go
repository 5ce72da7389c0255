package book

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// Lot is a set of flags that tells apart the repo positions which the intraday risk scenarios treat differently
// (art. 3.5.2.3). Repos net only if they agree in contract, end date and Lot. Derivatives always have the zero Lot.
type Lot uint8

// The flags of a Lot.
const (
	Short Lot = 1 << iota
	TradedToday
)

// Key identifies a position within an account. A Key without its Lot identifies a series.
type Key struct {
	Group    GroupNo
	Expiry   Date // the contract's, or the trade's own if the contract is not listed
	Contract ContractNo
	Lot      Lot
	Strike   Price // set only for a non-standard option
}

func (k Key) compare(other Key) int {
	switch {
	case k.Group != other.Group:
		return cmp.Compare(k.Group, other.Group)
	case k.Expiry != other.Expiry:
		return cmp.Compare(k.Expiry, other.Expiry)
	case k.Contract != other.Contract:
		return cmp.Compare(k.Contract, other.Contract)
	case k.Strike != other.Strike:
		return cmp.Compare(k.Strike, other.Strike)
	}
	return cmp.Compare(k.Lot, other.Lot)
}

// SameSeries reports whether two keys differ at most in their lot.
func (k Key) SameSeries(other Key) bool {
	k.Lot = other.Lot
	return k == other
}

// Position is an account's holding in one Key, or a change to it. Its fields are exact
// sums, so a position does not depend on the order of the trades that made it.
type Position struct {
	Key
	Quantity Quantity // net; long is positive
	// Opening is the quantity that was brought into the day, adjusted for transfers of such positions.
	Opening Quantity
	// Carried is the part of Quantity whose basis is the previous close. That is the opening position in the market's
	// files, if the contract settles daily.
	Carried Quantity
	// Cost is the sum of basis times quantity over the rest of Quantity. The basis is the traded price or, for a
	// contract that settles daily and has been through a close, the settlement price. An option has no cost once its
	// premium is paid.
	Cost wide.Int
}

// CostDecimal returns Cost in the price's quoted unit.
func (p *Position) CostDecimal() decimal.Decimal {
	return decimal.NewFromBigInt(p.Cost.Big(), 0).Mul(Price(1).Decimal())
}

// CostFloat is like CostDecimal, in the floating point that margins are computed in.
func (p *Position) CostFloat() float64 { return p.Cost.Float() / float64(PriceUnit) }

// FromEarlierDays returns how much of Quantity, without its sign, does not come from today's trades.
func (p Position) FromEarlierDays() Quantity {
	return max(0, min(p.Quantity, p.Opening), min(-p.Quantity, -p.Opening))
}

// InRange reports whether the position is within the largest quantity that the book allows, 10¹⁵.
func (p Position) InRange() bool { return max(p.Quantity, -p.Quantity) <= market.MaxQuantity }

// Positions is a list sorted by group, expiry, contract, strike and lot, with no empty entry.
// A position of quantity zero stays while it holds a gain or loss that is yet to be settled.
type Positions []Position

// InGroup returns the part of ps that belongs to one group.
func (ps Positions) InGroup(g GroupNo) Positions {
	from := ps.groupStart(g)
	to := from
	for to < len(ps) && ps[to].Group == g {
		to++
	}
	return ps[from:to]
}

// Get returns the position in k, which is empty if there is none.
func (ps Positions) Get(k Key) Position {
	if i, found := ps.search(k); found {
		return ps[i]
	}
	return Position{Key: k}
}

// Net returns the quantity held in one series, over all its lots.
func (ps Positions) Net(k Key) (net Quantity) {
	for _, p := range ps.InGroup(k.Group) {
		if p.SameSeries(k) {
			net += p.Quantity
		}
	}
	return net
}

// Add applies a change in place and, like append, returns the updated list.
func (ps Positions) Add(change Position) Positions {
	i, found := ps.search(change.Key)
	if !found {
		ps = slices.Insert(ps, i, Position{Key: change.Key})
	}
	p := &ps[i]
	p.Quantity += change.Quantity
	p.Opening += change.Opening
	p.Carried += change.Carried
	p.Cost = p.Cost.Add(change.Cost)
	if *p == (Position{Key: p.Key}) {
		return slices.Delete(ps, i, i+1)
	}
	return ps
}

// groupStart returns the index at which a group's positions begin, or would begin. It bisects down to a short range and
// then scans, because the processor can fetch the cache lines of a scan all at once.
func (ps Positions) groupStart(g GroupNo) (at int) {
	const short = 16
	for end := len(ps); end-at > short; {
		if middle := (at + end) / 2; ps[middle].Group < g {
			at = middle + 1
		} else {
			end = middle
		}
	}
	for at < len(ps) && ps[at].Group < g {
		at++
	}
	return at
}

// search returns the index at which k is, or would be inserted, and whether it is there.
func (ps Positions) search(k Key) (int, bool) {
	at := ps.groupStart(k.Group)
	for at < len(ps) && ps[at].compare(k) < 0 {
		at++
	}
	return at, at < len(ps) && ps[at].Key == k
}
