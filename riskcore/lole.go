package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// loleSize is how much of an underlying a clearing member may stand to deliver (art. 2.7.2.9).
func loleSize(d market.Delivery, member market.MemberID, posted []market.GOLE) decimal.Decimal {
	size := d.AverageDailyVolume.Mul(d.LOLEPct).Shift(-2)
	for _, g := range posted {
		if g.Member == member && g.Underlying == d.Underlying {
			size = size.Add(decimal.NewFromInt(int64(g.Units)))
		}
	}
	return size
}

// toDeliver returns the row of Market.Delivery that a position falls under, and the units that
// it uses. Only a short position uses any: a long one elsewhere does not make up for it.
func (c *Core) toDeliver(p book.Position) (underlying int, units wide.Int, counts bool) {
	contract := &c.rules[p.Contract]
	if contract.delivery < 0 ||
		int(p.Expiry-c.market.Settings.BusinessDate) > c.market.Delivery[contract.delivery].WindowDays {
		return 0, wide.Int{}, false
	}
	return contract.delivery, wide.Product(max(0, -p.Quantity), contract.DeliveryUnits), true
}

// draftDelivery moves a member's use of the LOLE for a change in one position.
func (c *Core) draftDelivery(m *clearingMember, before, after book.Position) {
	underlying, unitsBefore, counts := c.toDeliver(before)
	if !counts {
		return
	}
	_, unitsAfter, _ := c.toDeliver(after)
	d := c.draft.deliveries.find(func(d *draftDelivery) bool { return d.member == m && d.underlying == underlying })
	if d == nil {
		d = c.draft.deliveries.add()
		*d = draftDelivery{m, underlying, m.delivering[underlying]}
	}
	d.units = d.units.Sub(unitsBefore).Add(unitsAfter)
}
