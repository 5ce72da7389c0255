package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// LimitImpact is what a trade or a price shock would do to a limit. Used is the use afterwards.
type LimitImpact struct {
	Usage
	Before decimal.Decimal
}

// Overruns reports whether the use ends above the limit's size, and higher than it was.
func (i LimitImpact) Overruns() bool { return i.Used.GreaterThan(decimal.Max(i.Size, i.Before)) }

// limitImpact is a LimitImpact in whole units, as the check uses it. The Gauge is the use afterwards.
type limitImpact struct {
	Gauge
	before wide.Int
}

// addImpact records that the draft takes the use of a limit from before to after.
func (d *draft) addImpact(limit *memberLimit, before, after wide.Int) {
	d.impacts = append(d.impacts, limitImpact{Gauge{limit, after}, before})
}

// excess returns by how much the use ends above the size.
func (i *limitImpact) excess() decimal.Decimal { return i.limit.toAmount(i.used.Sub(i.limit.maxUse)) }

// overruns is the test of every limit. A trade passes if it lands exactly on the size, or does not add to an excess.
func (i *limitImpact) overruns() bool { return i.used.Above(i.limit.maxUse) && i.used.Above(i.before) }

// rejects reports whether the impact stops the trade.
func (i *limitImpact) rejects() bool { return i.overruns() && i.limit.mode != market.Alert }

// raisesAlert reports whether the use reaches an alert level, or goes further above the size.
func (i *limitImpact) raisesAlert() bool {
	becomesWarning := i.used.Above(i.limit.maxUnwarned) && !i.before.Above(i.limit.maxUnwarned)
	becomesCritical := !i.limit.minCritical.Above(i.used) && i.limit.minCritical.Above(i.before)
	return becomesWarning || becomesCritical || i.overruns()
}

// firstOverrun returns the impact for which the draft is rejected, or nil.
func (d *draft) firstOverrun() *limitImpact { return find(d.impacts, (*limitImpact).rejects) }

// alerts returns the limits for which the draft raises an alert.
func (d *draft) alerts() (alerts []Gauge) {
	for _, impact := range d.impacts {
		if impact.raisesAlert() {
			alerts = append(d.alertSpace.GrowByOne(alerts), impact.Gauge)
		}
	}
	return alerts
}
