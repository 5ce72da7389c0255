package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/book"
	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// loleRule is the limit on latent delivery (art. 2.7.2.9). A member has a size for each row of Market.Delivery, and
// uses the units of that underlying that its accounts stand to deliver.
type loleRule struct{}

func (r loleRule) sizes(m *market.Market, member *market.Member) (sizes []limitSize) {
	for _, d := range m.Delivery {
		share := d.AverageDailyVolume.Mul(d.LOLEPct).Shift(-2)
		gole := decimal.NewFromInt(r.posted(m, member, d.Underlying))
		sizes = append(sizes, limitSize{underlying: d.Underlying, size: share.Add(gole)})
	}
	return sizes
}

func (loleRule) posted(m *market.Market, member *market.Member, underlying market.Symbol) (units int64) {
	for _, g := range m.GOLE {
		if g.Member == member.ID && g.Underlying == underlying {
			units += int64(g.Units)
		}
	}
	return units
}

func (loleRule) used(m *clearingMember, row int) wide.Int { return m.delivering[row] }

func (loleRule) listImpacts(d *draft) {
	for _, delivery := range d.deliveries.all() {
		m, row := delivery.member, delivery.underlying
		d.impacts = append(d.impacts, limitImpact{m.bound(LOLE, row), m.delivering[row], delivery.units})
	}
}

// accountDeposit returns nothing, because an account's collateral does not count towards the LOLE.
func (loleRule) accountDeposit(*ledger, limitImpact) (book.AccountNo, market.Money) { return 0, 0 }

// toDeliver returns the row of Market.Delivery that a position falls under, and the units that
// it uses. Only a short position uses any: a long one elsewhere does not make up for it.
func (l *ledger) toDeliver(p book.Position) (underlying int, units wide.Int, counts bool) {
	contract := &l.rules[p.Contract]
	if contract.delivery < 0 ||
		int(p.Expiry-l.market.Settings.BusinessDate) > l.market.Delivery[contract.delivery].WindowDays {
		return 0, wide.Int{}, false
	}
	return contract.delivery, wide.Product(max(0, -p.Quantity), contract.DeliveryUnits), true
}

// draftDelivery moves a member's use of the LOLE for a change in one position.
func (l *ledger) draftDelivery(m *clearingMember, before, after book.Position) {
	underlying, unitsBefore, counts := l.toDeliver(before)
	if !counts {
		return
	}
	_, unitsAfter, _ := l.toDeliver(after)
	d := l.draft.deliveries.find(func(d *draftDelivery) bool { return d.member == m && d.underlying == underlying })
	if d == nil {
		d = l.draft.deliveries.add()
		*d = draftDelivery{m, underlying, m.delivering[underlying]}
	}
	d.units = d.units.Sub(unitsBefore).Add(unitsAfter)
}
