package settlement

import "github.com/riskgate/riskgate/internal/market"

// PairStatus is a delivery pair, with how much of it the seller and the buyer have performed.
type PairStatus struct {
	market.Pair
	// Delivered is the units that have come from the seller, and Sent is the units that have gone to the buyer.
	Delivered, Sent market.Quantity
	// Paid is how much of the buyer's cash is covered, either by transfers or by what its payer has earned as a seller.
	Paid market.Money
	// FailedPrice is the reference price at which the undelivered units are settled. It is zero unless the seller has
	// been declared failed.
	FailedPrice market.Price

	sellerParty, buyerParty market.Party // Seller and Buyer, as confirmations name them
}

// cashFor returns the share of the pair's cash that pays for the given units.
func (p *PairStatus) cashFor(units market.Quantity) market.Money {
	if units == p.Units {
		return p.Cash
	}
	return market.MoneyOf(p.Cash.Decimal().Mul(units.Decimal()).DivRound(p.Units.Decimal(), 2))
}

// earned returns the cash for the units that the seller has delivered so far.
func (p *PairStatus) earned() market.Money { return p.cashFor(p.Delivered) }

// expected returns the units that the seller will have delivered in the end: all of them, unless it has failed.
func (p *PairStatus) expected() market.Quantity {
	if p.FailedPrice != 0 {
		return p.Delivered
	}
	return p.Units
}

// owed returns the cash that the buyer owes for the expected units.
func (p *PairStatus) owed() market.Money { return p.cashFor(p.expected()) }

// paidFor returns the units that the seller has delivered and the buyer has paid for.
func (p *PairStatus) paidFor() market.Quantity {
	if p.Paid >= p.earned() {
		return p.Delivered
	}
	units, _ := p.Units.Decimal().Mul(p.Paid.Decimal()).QuoRem(p.Cash.Decimal(), 0)
	return market.Quantity(units.IntPart())
}

// Retained returns the collateral that is held back from each side for what it has yet to deliver or pay.
func (p *PairStatus) Retained() (fromSeller, fromBuyer market.Money) {
	margin := func(open market.Money) market.Money { return market.MoneyOf(open.Decimal().Mul(p.MarginPct).Shift(-2)) }
	return margin(p.Cash - p.earned()), margin(p.owed() - p.Paid)
}
