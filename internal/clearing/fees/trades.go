package fees

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// traded is what one member took of one contract from one venue.
type traded struct {
	member market.MemberID
	symbol market.Symbol
	venue  market.VenueID
}

// Trades charges each side of the day's standing trades to the member that ends up with it, and each transfer of an
// earlier day's position. A spread pays for the contracts of each of its legs.
func (d *Day) Trades(tape riskcore.Tape) {
	if len(d.tariff) == 0 {
		return
	}
	owners, contracts := map[market.AccountID]market.MemberID{}, map[market.Symbol]*market.Contract{}
	for _, a := range d.market.Accounts {
		owners[a.ID] = a.Member
	}
	for i := range d.market.Contracts {
		contracts[d.market.Contracts[i].Symbol] = &d.market.Contracts[i]
	}
	sizes, undone := map[traded]decimal.Decimal{}, map[riskcore.Registration]bool{}
	for n := tape.Len(); n > 0; n-- { // backwards, so that a trade is known to be undone when it is reached
		rec := tape.At(n)
		if !rec.Decision.Accepted() {
			continue
		} else if original := tape.Undone(n); original != nil {
			undone[original.Decision.Registration] = true
		}
		for _, r := range rec.Report.Outrights() {
			quantity, _ := r.Quantity.Quantity()
			to, from, c := r.Buyer.Account, r.Seller.Account, contracts[r.Symbol]
			if r.Sold {
				to, from = from, to
			}
			switch {
			case r.Action == riskcore.Annul:
			case r.Action.IsMove() && r.Ref == "":
				d.Contracts(market.ForManagement, owners[from], c, quantity)
			case !undone[rec.Decision.Registration]:
				size := quantity.Decimal()
				if c.Kind.IsRepo() {
					price, _ := r.Price.Price()
					size = size.Mul(price.Decimal())
				}
				taker, other := traded{owners[to], r.Symbol, r.Venue}, traded{owners[from], r.Symbol, r.Venue}
				if sizes[taker] = sizes[taker].Add(size); r.Action.IsMove() {
					size = size.Neg()
				}
				sizes[other] = sizes[other].Add(size)
			}
		}
	}
	for t, size := range sizes {
		d.trade(t, contracts[t.symbol], size)
	}
}

// trade takes a number of contracts or, for a repo, that times their price. A repo only adds to the volume, as it is
// charged day by day.
func (d *Day) trade(t traded, c *market.Contract, size decimal.Decimal) {
	var f *fee
	var base decimal.Decimal
	switch c.Kind {
	case market.Repo:
		f, base = d.feeOf(market.ForRepo, c), size.Mul(c.Multiplier).Shift(-6)
	case market.Future, market.Forward, market.Call, market.Put:
		if f = d.feeOf(market.ForClearing, c); f != nil {
			base = d.measure(f, t.member, c, size)
			d.charge(f, t.member, base)
		}
	}
	if f == nil {
		d.Unpriced[c.Symbol] = true
		return
	} else if weight, weighted := f.Weights[t.venue]; weighted {
		base = base.Mul(weight)
	}
	key := d.volume(d.month, f, t.member)
	d.bases[key] = d.bases[key].Add(base)
}
