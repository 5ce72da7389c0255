package riskcore

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// loleRule is the limit on latent delivery (art. 2.7.2.9). A member has a size for each row of Market.Delivery, and
// uses the units of that underlying that its accounts stand to deliver.
type loleRule struct{}

func (r loleRule) sizes(m *Market, member *market.Member) (sizes []limitSize) {
	for _, d := range m.Delivery {
		gole := decimal.NewFromInt(r.posted(m, member, d.Underlying))
		size := percentOf(d.AverageDailyVolume, d.LOLEPct).Add(gole)
		sizes = append(sizes, limitSize{underlying: d.Underlying, size: size})
	}
	return sizes
}

// posted returns the member's GOLE: the units of the underlying that it has deposited to widen the limit.
func (loleRule) posted(m *Market, member *market.Member, underlying Symbol) (units int64) {
	for _, gole := range m.GOLE {
		if gole.Member == member.ID && gole.Underlying == underlying {
			units += int64(gole.Units)
		}
	}
	return units
}

func (loleRule) used(member *clearingMember, row int) wide.Int { return member.delivering[row] }

func (loleRule) appendImpacts(d *draft, place int) {
	for _, after := range d.deliveries {
		d.addImpact(after.member.limit(place, after.row), after.member.delivering[after.row], after.units)
	}
}

// deliveryRow returns an underlying's row in Market.Delivery, or -1.
func deliveryRow(m *Market, underlying Symbol) int {
	return slices.IndexFunc(m.Delivery, func(d market.Delivery) bool { return d.Underlying == underlying })
}

// toDeliver returns the row of Market.Delivery that a position falls under, or -1, and the units that it uses there.
// Only a short position uses any, and a long position elsewhere does not make up for it.
func (l *ledger) toDeliver(p book.Position) (row int, units wide.Int) {
	contract := &l.contracts[p.Contract]
	row = contract.deliveryRow
	if row < 0 || int(p.Expiry-l.market.Settings.BusinessDate) > l.market.Delivery[row].WindowDays {
		return -1, units
	}
	return row, wide.Product(max(0, -p.Quantity), contract.DeliveryUnits)
}

// draftDelivery updates a member's drafted use of the LOLE for a change in one position.
func (l *ledger) draftDelivery(member *clearingMember, before, after book.Position) {
	row, unitsBefore := l.toDeliver(before)
	if row < 0 {
		return
	}
	_, unitsAfter := l.toDeliver(after)
	drafted := find(l.draft.deliveries, func(d *draftDelivery) bool { return d.member == member && d.row == row })
	if drafted == nil {
		drafted = extend(&l.draft.deliveries)
		*drafted = draftDelivery{member, row, member.delivering[row]}
	}
	drafted.units = drafted.units.Sub(unitsBefore).Add(unitsAfter)
}
