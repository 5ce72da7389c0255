package httpapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

// tryTrade returns the decision that a trade would get now. It reads the trade as a row of a trades file, so that both
// follow the same rules.
func tryTrade(c *call, in *struct{ Body api.Trade }) (out api.Explanation, err error) {
	t := in.Body
	m := c.market()
	typed := quoted.In(m, table.Options{})
	var symbols []market.Symbol
	if len(t.Legs) == 0 { // A spread's own symbol and price are only a label.
		if err := typed.CheckTypedPrice(string(t.Symbol), string(t.Price)); err != nil {
			return out, refusal.Invalid.Errorf("the trade, column price: %w", err)
		}
		symbols = append(symbols, t.Symbol)
	}
	var legs []map[string]string
	for i, leg := range t.Legs {
		if err := typed.CheckTypedPrice(string(leg.Symbol), string(leg.Price)); err != nil {
			return out, refusal.Invalid.Errorf("leg %d, column price: %w", i+1, err)
		}
		symbols = append(symbols, leg.Symbol)
		legs = append(legs, cellsOf(leg))
	}
	t.Venue = cmp.Or(t.Venue, venueFor(m, symbols))
	t.Legs = nil // They are rows of their own.
	report, err := tradefile.ReadRow(cellsOf(t), m.Settings.BusinessDate, legs...)
	if err != nil {
		return out, unprocessable(err)
	}
	return c.whatIf(report)
}

// cellsOf returns a trade or a leg as a row of a trades file, whose columns have the same names as their JSON fields.
func cellsOf[T api.Trade | api.Leg](row T) (cells map[string]string) {
	text, _ := json.Marshal(row) // neither call can fail, as every field that is set is text
	_ = json.Unmarshal(text, &cells)
	return cells
}

// venueFor returns the first venue that may report all the given contracts, or "" if there is none.
func venueFor(m *market.Market, symbols []market.Symbol) market.VenueID {
	var kinds []market.Kind
	for _, c := range m.Contracts {
		if slices.Contains(symbols, c.Symbol) {
			kinds = append(kinds, c.Kind)
		}
	}
	for _, v := range m.Venues {
		isBarred := func(kind market.Kind) bool { return !slices.Contains(v.Kinds, kind) }
		if len(kinds) > 0 && !slices.ContainsFunc(kinds, isBarred) {
			return v.ID
		}
	}
	return ""
}

// whatIf explains the decision that a report would get if it arrived now. It books nothing.
func (c *call) whatIf(r riskcore.Report) (api.Explanation, error) {
	r.Received = c.Monitor.Clock()
	var tried riskcore.WhatIf
	err := c.read(func(view riskcore.View) { tried = view.WhatIf(r) })
	return present.Explanation(tried.Explain()), err // Explain is slow, so it runs after the lock is released.
}

// tryShock returns every limit before and after some changes of prices and volatilities.
func tryShock(c *call, in *struct{ Body api.Shock }) (out api.ShockResult, err error) {
	var shocks []riskcore.Shock
	for i, change := range in.Body.Moves {
		price, priceErr := parsePercentage("price_pct", change.PricePct)
		volatility, volatilityErr := parsePercentage("volatility_pct", change.VolatilityPct)
		if err := cmp.Or(priceErr, volatilityErr); err != nil {
			return out, refusal.Invalid.Errorf("move %d, %w", i+1, err)
		}
		shocks = append(shocks, riskcore.Shock{Group: change.Group, PricePct: price, VolatilityPct: volatility})
	}
	var impacts []riskcore.LimitImpact
	var invalid error
	err = c.Sequencer.ReadShared(func(view riskcore.SharedView) { impacts, invalid = view.TryShocks(shocks) })
	out.Limits = present.Each(impacts, present.LimitImpact)
	return out, cmp.Or(unprocessable(invalid), err)
}

// parsePercentage reads an optional percentage. The error names the field.
func parsePercentage(field string, text api.Decimal) (decimal.Decimal, error) {
	exact, err := market.Numeral(cmp.Or(text, "0")).Price()
	if err != nil {
		err = fmt.Errorf("%s: %w", field, err)
	}
	return exact.Decimal(), err
}
