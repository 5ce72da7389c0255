package riskcore

import (
	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/wide"
	"github.com/riskgate/riskgate/market"
)

// Limit names one of a clearing member's limits.
type Limit string

// The limits on intraday risk, on a margin call, and on latent delivery.
const (
	LRI  Limit = "LRI"
	LMC  Limit = "LMC"
	LOLE Limit = "LOLE"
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

// Limits returns every clearing member's LRI, LMC and LOLEs, in the market's order.
func (c *Core) Limits() []Usage {
	all := make([]Usage, 0, len(c.members)*(2+len(c.market.Delivery)))
	for _, m := range c.members {
		all = append(all, m.lri.usage(m, m.used.risk), m.lmc.usage(m, m.used.worstCall()))
		for i := range m.lole {
			all = append(all, m.lole[i].usage(m, m.delivering[i]))
		}
	}
	return all
}

// warningShare is the use above which a member is warned (art. 7.1.1 of 2013).
var warningShare = decimal.New(9, -1)

// bound is one limit of one member.
type bound struct {
	limit      Limit
	underlying market.Symbol
	size       decimal.Decimal
	rejects    bool
	// Use is counted in whole centavos or whole units; decimals says which.
	decimals int32
	// most and mostUnwarned are the largest counts within the size, and within 90% of it.
	most, mostUnwarned wide.Int
}

func newBound(limit Limit, underlying market.Symbol, size decimal.Decimal, mode market.Mode) bound {
	b := bound{limit: limit, underlying: underlying, size: size, rejects: mode != market.Alert}
	if limit != LOLE {
		b.decimals = 2
	}
	count := func(d decimal.Decimal) wide.Int { return wide.From(d.Shift(b.decimals).Floor().IntPart()) }
	b.most, b.mostUnwarned = count(size), count(size.Mul(warningShare))
	return b
}

func (b *bound) usage(m *clearingMember, used wide.Int) Usage {
	return Usage{m.ID, b.limit, b.underlying, b.size, decimal.NewFromBigInt(used.Big(), -b.decimals)}
}

// move is what the draft does to one limit of one member.
type move struct {
	member        *clearingMember
	bound         *bound
	before, after wide.Int
}

// overruns is the test of every limit: landing exactly on it passes, and so does not adding to an excess.
func (m move) overruns() bool { return m.after.Above(m.bound.most) && m.after.Above(m.before) }

func (m move) crossesWarning() bool {
	return m.after.Above(m.bound.mostUnwarned) && !m.before.Above(m.bound.mostUnwarned)
}

// listMoves lists what the draft does to the limits in the order in which they are checked:
// the LRI of each member, then the LMC of each, then the LOLE.
func (d *draft) listMoves() {
	d.moves = d.moves[:0]
	members := d.members.all()
	for i := range members {
		m := members[i].member
		d.moves = append(d.moves, move{m, &m.lri, m.used.risk, members[i].used.risk})
	}
	for i := range members {
		m := members[i].member
		d.moves = append(d.moves, move{m, &m.lmc, m.used.worstCall(), members[i].used.worstCall()})
	}
	for _, delivery := range d.deliveries.all() {
		m := delivery.member
		d.moves = append(d.moves, move{m, &m.lole[delivery.underlying], m.delivering[delivery.underlying], delivery.units})
	}
}

// alerts returns the limits that the draft takes past the warning level, or further over their size.
func (d *draft) alerts() []Usage {
	var alerts []Usage
	for _, m := range d.moves {
		if m.overruns() || m.crossesWarning() {
			alerts = append(alerts, m.bound.usage(m.member, m.after))
		}
	}
	return alerts
}
