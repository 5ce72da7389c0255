package fees

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
)

// Close makes the charges that do not come from trades or positions: for late payments, for membership, and the
// market's extra charges. It then gives the next day's market the extra charges and fee bases that it still needs.
func (d *Day) Close(next *market.Market) {
	d.chargeLatePayments()
	for _, m := range d.market.Members {
		f := d.memberFee(market.ForMaintenance, m.ID)
		if f != nil && m.Status != market.Excluded && d.firstThisMonth(f.Fee, string(m.ID)) {
			d.charge(f, m.ID, one)
		}
	}
	nextMonth := next.Settings.BusinessDate.FirstOfMonth()
	next.Charges = d.chargeExtras(nextMonth)
	next.FeeBases = d.basesSince(nextMonth.AddMonths(-1))
}

// chargeLatePayments charges a late event on the day that a payment misses its deadline, and interest for each calendar
// day that it is overdue. An amount that came later on its due date pays one day's interest.
func (d *Day) chargeLatePayments() {
	for _, p := range d.market.Payments {
		if p.Due > d.market.Settings.BusinessDate {
			continue
		}
		pesoDays := p.Unpaid().Decimal().Mul(d.calendarDays)
		if d.market.FellDue(p.Due) && p.Unpaid()+p.PaidLate > 0 {
			d.ChargeLateEvent(p.Member)
			pesoDays = pesoDays.Add(p.PaidLate.Decimal())
		}
		base := pesoDays.Div(decimal.NewFromInt(100 * 365)) // The rate is a yearly percentage.
		d.charge(d.memberFee(market.ForLateInterest, p.Member), p.Member, base)
	}
}

// chargeExtras makes the one-off and monthly extra charges that are due. It returns the ones that have yet to start or
// that still run in nextMonth, which is the month of the next business day.
func (d *Day) chargeExtras(nextMonth market.Date) (remaining []market.ExtraCharge) {
	for _, c := range d.market.Charges {
		runsIn := func(month market.Date) bool { return c.End == 0 || c.End >= month }
		f := d.tariff.byID(c.Fee)
		switch {
		case c.Start > d.market.Settings.BusinessDate:
			remaining = append(remaining, c)
		case f.Charge == market.ForOnce:
			d.charge(f, c.Member, c.Quantity)
		default:
			if runsIn(d.month) && d.firstThisMonth(market.EntryBasis, string(c.ID)) {
				d.charge(f, c.Member, c.Quantity)
			}
			if runsIn(nextMonth) {
				remaining = append(remaining, c)
			}
		}
	}
	return remaining
}

// firstThisMonth reports whether a monthly charge has yet to be made this month, and records that it now has been.
func (d *Day) firstThisMonth(basis market.FeeID, subject string) bool {
	key := basisKey{d.month, basis, subject}
	_, charged := d.bases[key]
	d.bases[key] = one
	return !charged
}

// basesSince returns the fee bases of the given month and later ones, as sorted rows of the market's table.
func (d *Day) basesSince(month market.Date) (rows []market.FeeBasis) {
	for key, value := range d.bases {
		if key.month >= month {
			rows = append(rows, market.FeeBasis{
				Month: key.month, Basis: key.basis, Subject: key.subject, Value: value.Round(9),
			})
		}
	}
	slices.SortFunc(rows, func(a, b market.FeeBasis) int {
		return cmp.Or(cmp.Compare(a.Month, b.Month), cmp.Compare(a.Basis, b.Basis), cmp.Compare(a.Subject, b.Subject))
	})
	return rows
}
