package market

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file warns of values that the rules allow, but that a slip of a decimal mark or of a unit explains better.

const (
	// A future on a thousand of the cheapest shares is worth more than the least, and one on COP 250 million of bonds
	// far less than the most.
	leastContractPesos = 250_000
	mostContractPesos  = 50e9
	leastCapital       = 100e6 * Peso
	// farApart is a ratio that no two prices of one thing reach, and that a thousands mark read wrongly is well beyond.
	farApart     = 20
	longestYears = 60
)

func (v *validation) suspect(column, remedy, format string, args ...any) {
	if !v.isFlawed(v.table, v.row) {
		p := v.problem(column, format, args...)
		p.Remedy = remedy
		v.onDoubt(p)
	}
}

const checkMarks = "check its thousands and decimal marks"

// apart warns of a value that is far from another which should be near.
func (v *validation) apart(column string, value, other decimal.Decimal, whose string) {
	if a, b := value.InexactFloat64(), other.InexactFloat64(); a > 0 && b > 0 && max(a/b, b/a) >= farApart {
		v.suspect(column, checkMarks, "%s is implausible beside %s, %s", value, whose, other)
	}
}

// fraction warns of a percentage that looks like a share of 1.
func (v *validation) fraction(column string, pct decimal.Decimal, least float64) {
	if pct.IsPositive() && pct.InexactFloat64() < least {
		v.suspect(column, "if "+pct.Shift(2).String()+"% is meant, write "+pct.Shift(2).String(),
			"%s%% is implausibly small", pct)
	}
}

// closeOf is zero for a symbol that has no one close, or whose price is a rate.
func (v *validation) closeOf(symbol Symbol) Price {
	q, c := v.quotes.get(rowKey{string(symbol)}), v.contracts.get(symbol)
	if q == nil || q.Close == nil || v.indexes[symbol] || c != nil && c.Index != "" {
		return 0
	}
	return *q.Close
}

func (v *validation) underlyingClose(c *Contract) Price {
	if g := v.groups.get(c.Group); g != nil && c.Index == "" {
		return v.closeOf(g.Underlying)
	}
	return 0
}

func (v *validation) doubt(m *Market, warn func(table.Problem)) {
	v.onDoubt = warn
	if v.today != 0 && !m.Calendar().IsBusinessDay(v.today) {
		v.setting("business_date").suspect("value", "check its day and month", "%s, a %s, is not a business day",
			v.today, v.today.Time().Weekday())
	}
	v.setting("interest_rate_pct").fraction("value", m.Settings.InterestRatePct, 0.2)
	v.setting("lri_capital_pct").fraction("value", m.Settings.LRICapitalPct, 0.1)
	v.setting("lmc_capital_pct").fraction("value", m.Settings.LMCCapitalPct, 0.5)
	each(v.checker, TableGroups, m.Groups, func(g *Group) {
		least := 0.5
		if g.Family != "" { // the shortest bucket of bonds or swaps hardly moves
			least = 0.01
		}
		v.fraction("fluctuation_pct", g.FluctuationPct, least)
		v.apart("call_fluctuation_pct", g.CallFluctuationPct, g.FluctuationPct, "fluctuation_pct")
		v.fraction("volatility_shift_pct", g.VolatilityShiftPct, 1)
		v.fraction("spread_credit_pct", g.SpreadCreditPct, 1)
	})
	each(v.checker, TableOffsets, m.Offsets, func(o *Offset) { v.fraction("credit_pct", o.CreditPct, 1) })
	each(v.checker, TableDelivery, m.Delivery, func(d *Delivery) { v.fraction("lole_pct", d.LOLEPct, 1) })
	each(v.checker, TableContracts, m.Contracts, v.doubtContract)
	each(v.checker, TableProducts, m.Products, func(p *Product) {
		v.doubtSize(&p.Contract, v.underlyingClose(&p.Contract))
	})
	each(v.checker, TablePrices, m.Quotes, v.doubtQuote)
	each(v.checker, TableMembers, m.Members, func(m *Member) {
		if m.Kind != NonClearing && m.Capital > 0 && m.Capital < leastCapital {
			v.suspect("capital", "write it in pesos, not in thousands or millions",
				"COP %s is implausibly little for a clearing member", m.Capital)
		}
	})
	each(v.checker, tablePositions, m.Positions, func(p *Position) {
		if p.Price == 0 {
			return
		} else if c := v.contracts.get(p.Symbol); c != nil && !c.Kind.IsOption() {
			v.apart("price", p.Price.Decimal(), max(v.closeOf(p.Symbol), v.underlyingClose(c)).Decimal(),
				"today's price")
		}
	})
	v.doubtBalance(m.Positions)
}

// doubtBalance names the first contract whose buyers and sellers do not match, as when a row or a minus sign was lost.
func (v *validation) doubtBalance(positions []Position) {
	if !v.hasAll(tablePositions) || v.folder != nil && v.folder.HasRefused() {
		return
	}
	net := map[Symbol]Quantity{}
	for _, p := range positions {
		net[p.Symbol] += p.Quantity
	}
	maps.DeleteFunc(net, func(_ Symbol, q Quantity) bool { return q == 0 })
	if at := slices.IndexFunc(positions, func(p Position) bool { return net[p.Symbol] != 0 }); at >= 0 {
		symbol := positions[at].Symbol
		v.table, v.row = tablePositions, at
		v.suspect("quantity", "unless this is only part of a book, look for a lost row or minus sign",
			"the positions in %.80q add up to %d, not to 0 (contracts that do not balance: %d)", symbol, net[symbol],
			len(net))
	}
}

func (v *validation) doubtContract(c *Contract) {
	switch c.Kind {
	case Call, Put:
		v.apart("strike", c.Strike.Decimal(), v.underlyingClose(c).Decimal(), "the underlying's close")
		v.doubtSize(c, v.underlyingClose(c))
	case Future:
		v.doubtSize(c, v.closeOf(c.Symbol))
	case Forward, Repo: // They go by the unit, so no size is implausible.
	}
	if v.today != 0 && c.Expiry > v.today.AddMonths(12*longestYears) {
		v.suspect("expiry", "check its year", "%s is implausibly far off", c.Expiry)
	}
}

// doubtSize leaves out what is traded over the counter, which goes by the unit.
func (v *validation) doubtSize(c *Contract, price Price) {
	pesos := c.Multiplier.InexactFloat64() * price.Float()
	if pesos > 0 && !c.OTC && (pesos < leastContractPesos || pesos > mostContractPesos) {
		v.suspect("multiplier", checkMarks+", and those of the price",
			"%s is implausible: at a price of %s, a contract is worth COP %.0f", c.Multiplier, price, pesos)
	}
}

func (v *validation) doubtQuote(q *Quote) {
	c := v.contracts.get(q.Symbol)
	if q.VolatilityPct != nil {
		v.fraction("volatility_pct", *q.VolatilityPct, 1)
	}
	if q.Close == nil || c != nil && (c.Kind.IsOption() || c.Index != "") {
		return
	}
	if v.indexes[q.Symbol] {
		v.fraction("close", q.Close.Decimal(), 0.2)
	} else if c != nil {
		v.apart("close", q.Close.Decimal(), v.underlyingClose(c).Decimal(), "the underlying's close")
	}
	if q.Last != nil {
		v.apart("last", q.Last.Decimal(), q.Close.Decimal(), "the close")
	}
}
