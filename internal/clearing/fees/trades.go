package fees

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/riskcore"
)

// tradeKey groups the day's trades: those of one member, in one contract, on one venue.
type tradeKey struct {
	member market.MemberID
	symbol market.Symbol
	venue  market.VenueID
}

// ChargeTrades charges each side of every trade that has not been annulled or corrected, to the member that has it
// after any give-up. It also charges each transfer of a position from an earlier day. A spread pays for the contracts
// of each of its legs.
func (d *Day) ChargeTrades(tape riskcore.Tape) {
	if len(d.tariff) == 0 {
		return
	}
	contracts := d.market.ContractsBySymbol()
	owners := map[market.AccountID]market.MemberID{}
	for _, a := range d.market.Accounts {
		owners[a.ID] = a.Member
	}
	sizes := map[tradeKey]decimal.Decimal{}
	addSize := func(r *riskcore.Report, account market.AccountID, size decimal.Decimal) {
		key := tradeKey{owners[account], r.Symbol, r.Venue}
		sizes[key] = sizes[key].Add(size)
	}

	// The tape is read backwards, so that an annulment or a correction comes before the trade that it undoes.
	undone := map[riskcore.Registration]bool{}
	for n := tape.Len(); n > 0; n-- {
		record := tape.At(n)
		if !record.Decision.Accepted() {
			continue
		}
		if original := tape.Undone(n); original != nil {
			undone[original.Decision.Registration] = true
		}
		for _, r := range record.Report.Outrights() {
			contract := contracts[r.Symbol]
			quantity, _ := r.Quantity.Quantity()
			to, from := r.Buyer.Account, r.Seller.Account
			if r.Sold { // The report transfers a sale, so the account that receives it is the seller.
				to, from = from, to
			}
			switch {
			case r.Action == riskcore.Annul: // An annulment is free.
			case r.Action.IsTransfer() && r.Ref == "": // It names no trade, so it transfers an earlier day's position.
				d.ChargeContracts(market.ForManagement, owners[from], contract, quantity)
			case !undone[record.Decision.Registration]:
				size := quantity.Decimal()
				if contract.Kind.IsRepo() {
					price, _ := r.Price.Price()
					size = size.Mul(price.Decimal())
				}
				addSize(&r, to, size)
				if r.Action.IsTransfer() { // The account that passes a trade on no longer pays for it.
					size = size.Neg()
				}
				addSize(&r, from, size)
			}
		}
	}
	for key, size := range sizes {
		d.chargeTraded(key, contracts[key.symbol], size)
	}
}

// chargeTraded charges the clearing fee on a number of contracts, and adds them to the month's volume. For a repo, size
// is the contracts times their price, and it only adds to the volume, because ChargeRepo charges a repo day by day.
func (d *Day) chargeTraded(key tradeKey, c *market.Contract, size decimal.Decimal) {
	var f *fee
	var base decimal.Decimal
	switch c.Kind {
	case market.Repo:
		f = d.contractFee(market.ForRepo, c)
		base = size.Mul(c.Multiplier).Shift(-6)
	case market.Future, market.Forward, market.Call, market.Put:
		f = d.contractFee(market.ForClearing, c)
		if f != nil {
			base = d.measure(f, key.member, c, size)
			d.charge(f, key.member, base)
		}
	}
	if f == nil {
		d.Unpriced[c.Symbol] = true
		return
	}
	if weight, weighted := f.Weights[key.venue]; weighted {
		base = base.Mul(weight)
	}
	volume := d.volumeKey(d.month, f, key.member)
	d.bases[volume] = d.bases[volume].Add(base)
}
