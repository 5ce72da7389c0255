package market

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/tables/table"
)

// This file warns of values that the rules allow, but that are better explained by a mistaken decimal mark or unit.

const (
	// The range of a contract's plausible value. A future on a thousand of the cheapest shares is worth more than the
	// lower end, and one on COP 250 million of bonds is worth far less than the upper.
	leastContractPesos = 250_000
	mostContractPesos  = 50e9
	leastCapital       = 100e6 * Peso
	// farApart is a ratio that two prices of one thing never reach, and that a misread thousands mark far exceeds.
	farApart     = 20
	longestYears = 60
)

// warnOf warns of a cell of the current row, unless the row was unreadable.
func (v *validator) warnOf(column, remedy, format string, args ...any) {
	if !v.isUnreadable(v.table, v.row) {
		v.warn(v.problem(column, remedy, format, args...))
	}
}

const checkSeparators = "check its thousands and decimal marks"

// warnIfFar warns of a value that is far from another to which it should be near.
func (v *validator) warnIfFar(column string, value, other decimal.Decimal, otherName string) {
	a, b := value.InexactFloat64(), other.InexactFloat64()
	if a > 0 && b > 0 && max(a/b, b/a) >= farApart {
		v.warnOf(column, checkSeparators, "%s is implausible beside %s, %s", value, otherName, other)
	}
}

// warnIfFraction warns of a percentage so small that it looks like a fraction, as 0.053 for 5.3%.
func (v *validator) warnIfFraction(column string, pct decimal.Decimal, least float64) {
	if pct.IsPositive() && pct.InexactFloat64() < least {
		remedy := fmt.Sprintf("if %s%% is meant, write %[1]s", pct.Shift(2))
		v.warnOf(column, remedy, "%s%% is implausibly small", pct)
	}
}

// closeOf returns a symbol's previous close, or zero if it has none, has a curve, or is quoted as a rate.
func (v *validator) closeOf(symbol Symbol) Price {
	q := v.quotes.get(rowKey{string(symbol)})
	c := v.contracts.get(symbol)
	isRate := v.rateIndexes[symbol] || c != nil && c.Index != ""
	if q == nil || q.Close == nil || isRate {
		return 0
	}
	return *q.Close
}

func (v *validator) underlyingClose(c *Contract) Price {
	if g := v.groups.get(c.Group); g != nil && c.Index == "" {
		return v.closeOf(g.Underlying)
	}
	return 0
}

// findImplausible calls warn for each implausible value in the market. The validator must have run.
func (v *validator) findImplausible(warn func(table.Problem)) {
	v.warn = warn
	m := v.market
	if v.today != 0 && !m.Calendar().IsBusinessDay(v.today) {
		v.atSetting("business_date").warnOf("value", "check its day and month", "%s, a %s, is not a business day",
			v.today, v.today.Time().Weekday())
	}
	v.atSetting("interest_rate_pct").warnIfFraction("value", m.Settings.InterestRatePct, 0.2)
	v.atSetting("lri_capital_pct").warnIfFraction("value", m.Settings.LRICapitalPct, 0.1)
	v.atSetting("lmc_capital_pct").warnIfFraction("value", m.Settings.LMCCapitalPct, 0.5)
	eachRow(v, func(g *Group) {
		least := 0.5
		if g.Family != "" { // The price in the shortest bucket of bonds or swaps hardly changes.
			least = 0.01
		}
		v.warnIfFraction("fluctuation_pct", g.FluctuationPct, least)
		v.warnIfFar("call_fluctuation_pct", g.CallFluctuationPct, g.FluctuationPct, "fluctuation_pct")
		v.warnIfFraction("volatility_shift_pct", g.VolatilityShiftPct, 1)
		v.warnIfFraction("spread_credit_pct", g.SpreadCreditPct, 1)
	})
	eachRow(v, func(o *Offset) { v.warnIfFraction("credit_pct", o.CreditPct, 1) })
	eachRow(v, func(d *Delivery) { v.warnIfFraction("lole_pct", d.LOLEPct, 1) })
	eachRow(v, v.reviewContract)
	eachRow(v, func(p *Product) { v.reviewSize(&p.Contract, v.underlyingClose(&p.Contract)) })
	eachRow(v, v.reviewQuote)
	eachRow(v, func(m *Member) {
		if m.Kind != NonClearing && m.Capital > 0 && m.Capital < leastCapital {
			v.warnOf("capital", "write it in pesos, not in thousands or millions",
				"COP %s is implausibly little for a clearing member", m.Capital)
		}
	})
	eachRow(v, func(p *Position) {
		if p.Price == 0 {
			return
		}
		if c := v.contracts.get(p.Symbol); c != nil && !c.Kind.IsOption() {
			v.warnIfFar("price", p.Price.Decimal(), max(v.closeOf(p.Symbol), v.underlyingClose(c)).Decimal(),
				"today's price")
		}
	})
	v.warnIfUnbalanced(m.Positions)
}

// warnIfUnbalanced warns of the first contract whose long and short positions do not add up to zero, as happens
// when a row or a minus sign is lost.
func (v *validator) warnIfUnbalanced(positions []Position) {
	if !v.isComplete(tablePositions) || v.hasUnreadableRows() {
		return
	}
	net := map[Symbol]Quantity{}
	for _, p := range positions {
		net[p.Symbol] += p.Quantity
	}
	maps.DeleteFunc(net, func(_ Symbol, q Quantity) bool { return q == 0 })
	if at := slices.IndexFunc(positions, func(p Position) bool { return net[p.Symbol] != 0 }); at >= 0 {
		symbol := positions[at].Symbol
		v.table = tablePositions
		v.row = at
		v.warnOf("quantity", "unless this is only part of a book, look for a lost row or minus sign",
			"the positions in %.80q add up to %d, not to 0 (contracts that do not balance: %d)", symbol, net[symbol],
			len(net))
	}
}

func (v *validator) reviewContract(c *Contract) {
	switch c.Kind {
	case Call, Put:
		v.warnIfFar("strike", c.Strike.Decimal(), v.underlyingClose(c).Decimal(), "the underlying's close")
		v.reviewSize(c, v.underlyingClose(c))
	case Future:
		v.reviewSize(c, v.closeOf(c.Symbol))
	case Forward, Repo: // They are traded by the unit, so no size is implausible.
	}
	if v.today != 0 && c.Expiry > v.today.AddMonths(12*longestYears) {
		v.warnOf("expiry", "check its year", "%s is implausibly far off", c.Expiry)
	}
}

// reviewSize warns of a multiplier that makes a contract worth too little or too much. It skips contracts over the
// counter, which are traded by the unit.
func (v *validator) reviewSize(c *Contract, price Price) {
	pesos := c.Multiplier.InexactFloat64() * price.Float()
	if pesos > 0 && !c.OTC && (pesos < leastContractPesos || pesos > mostContractPesos) {
		v.warnOf("multiplier", checkSeparators+", and those of the price",
			"%s is implausible: at a price of %s, a contract is worth COP %.0f", c.Multiplier, price, pesos)
	}
}

func (v *validator) reviewQuote(q *Quote) {
	c := v.contracts.get(q.Symbol)
	if q.VolatilityPct != nil {
		v.warnIfFraction("volatility_pct", *q.VolatilityPct, 1)
	}
	if q.Close == nil || c != nil && (c.Kind.IsOption() || c.Index != "") {
		return
	}
	if v.rateIndexes[q.Symbol] {
		v.warnIfFraction("close", q.Close.Decimal(), 0.2)
	} else if c != nil {
		v.warnIfFar("close", q.Close.Decimal(), v.underlyingClose(c).Decimal(), "the underlying's close")
	}
	if q.Last != nil {
		v.warnIfFar("last", q.Last.Decimal(), q.Close.Decimal(), "the close")
	}
}
