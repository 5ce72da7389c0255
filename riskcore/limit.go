package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/fast/wide"
	"github.com/riskgate/riskgate/internal/market"
)

// Limit names one of a clearing member's limits.
type Limit = market.Limit

// The limits on intraday risk, on a margin call, and on latent delivery.
const (
	LRI  = market.LRI
	LMC  = market.LMC
	LOLE = market.LOLE
)

// Usage is how much of a limit a clearing member uses: pesos for the LRI and the LMC, and units
// of the underlying for the LOLE.
type Usage struct {
	Member     market.MemberID
	Limit      Limit
	Underlying market.Symbol // for the LOLE only
	Size, Used decimal.Decimal
}

// Excess returns by how much the limit is overrun, which is what the member is called for, or zero.
func (u Usage) Excess() decimal.Decimal { return decimal.Max(decimal.Zero, u.Used.Sub(u.Size)) }

// Limits returns the use of every limit, member by member in the market's order.
func (v View) Limits() []Usage {
	gauges := v.Gauges()
	all := make([]Usage, len(gauges))
	for i, g := range gauges {
		all[i] = g.Usage()
	}
	return all
}

// Gauge is a Usage that is cheap to take from the core, and can be read later from any goroutine.
// Two that are equal show the same.
type Gauge struct {
	bound *bound
	used  wide.Int
}

// Gauges is Limits for a caller that must not hold the core for long.
func (v View) Gauges() []Gauge { return v.gauges() }

func (l *ledger) gauges() []Gauge {
	all := make([]Gauge, 0, len(l.members)*(len(market.Limits)+len(l.market.Delivery)))
	for _, m := range l.members {
		for i, limit := range market.Limits {
			for index := range m.bounds[i] {
				all = append(all, m.gauge(limit, index))
			}
		}
	}
	return all
}

// Usage reads the gauge.
func (g Gauge) Usage() Usage {
	b := g.bound
	return Usage{b.member, b.limit, b.underlying, b.size, b.amount(g.used)}
}

// Mode returns what happens to a trade that overruns the limit.
func (g Gauge) Mode() market.Mode {
	if g.bound.rejects {
		return market.Reject
	}
	return market.Alert
}

// bound is one size of one limit of one member, laid out for the check.
type bound struct {
	limitSize
	member  market.MemberID
	limit   Limit
	rejects bool
	// most and mostUnwarned are the largest counts within the size, and within the warning level;
	// leastCritical is the smallest at the critical level.
	most, mostUnwarned, leastCritical wide.Int
}

func (b *bound) setLevels(s *market.Settings) {
	warningPct, criticalPct := s.AlertLevels()
	b.most = b.count(b.size)
	b.mostUnwarned = b.count(b.size.Mul(warningPct).Shift(-2))
	b.leastCritical = wide.FromBig(b.size.Mul(criticalPct).Shift(b.decimals - 2).Ceil().BigInt())
}

func (b *bound) count(amount decimal.Decimal) wide.Int {
	return wide.From(amount.Shift(b.decimals).Floor().IntPart())
}

func (b *bound) amount(count wide.Int) decimal.Decimal {
	return decimal.NewFromBigInt(count.Big(), -b.decimals)
}

// LimitImpact is what a trade or a price shock would do to a limit. Used is its use afterwards.
type LimitImpact struct {
	Usage
	Before decimal.Decimal
}

// Overruns reports whether the limit ends above its size, and higher than it was.
func (m LimitImpact) Overruns() bool { return m.Used.GreaterThan(decimal.Max(m.Size, m.Before)) }

// limitImpact is what the draft does to one bound.
type limitImpact struct {
	bound         *bound
	before, after wide.Int
}

// excess returns by how much the use ends above the size.
func (m limitImpact) excess() decimal.Decimal { return m.bound.amount(m.after.Sub(m.bound.most)) }

// rejects reports whether the impact stops the trade.
func (m limitImpact) rejects() bool { return m.bound.rejects && m.overruns() }

// overruns is the test of every limit: landing exactly on it passes, and so does not adding to an excess.
func (m limitImpact) overruns() bool { return m.after.Above(m.bound.most) && m.after.Above(m.before) }

func (m limitImpact) crossesAlertLevel() bool {
	b := m.bound
	return m.after.Above(b.mostUnwarned) && !m.before.Above(b.mostUnwarned) ||
		b.leastCritical.Above(m.before) && !b.leastCritical.Above(m.after)
}

// listImpacts lists what the draft does to the limits, in the order in which they are checked.
func (d *draft) listImpacts() {
	d.impacts = d.impacts[:0]
	for _, limit := range market.Limits {
		ruleOf(limit).listImpacts(d)
	}
}

// firstOverrun returns the impact for which the draft is rejected, if there is one.
func (d *draft) firstOverrun() (limitImpact, bool) {
	for _, m := range d.impacts {
		if m.rejects() {
			return m, true
		}
	}
	return limitImpact{}, false
}

// alerts returns the limits that the draft takes to an alert level, or further over their size.
func (d *draft) alerts() (alerts []Gauge) {
	for _, m := range d.impacts {
		if m.overruns() || m.crossesAlertLevel() {
			alerts = append(d.alertSpace.Roomy(alerts), Gauge{m.bound, m.after})
		}
	}
	return alerts
}
