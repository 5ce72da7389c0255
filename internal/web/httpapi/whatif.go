package httpapi

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/files/quoted"
	"github.com/riskgate/riskgate/internal/files/tradefile"
	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
	"github.com/riskgate/riskgate/riskcore"
)

func (c *call) tryTrade(in *struct{ Body api.Trade }) (api.Explanation, error) {
	t, m := &in.Body, c.Monitor.Market()
	typed := quoted.In(m, table.Options{})
	symbols := []market.Symbol{t.Symbol}
	if len(t.Legs) > 0 {
		symbols = nil // its own only labels it
	} else if err := typed.CheckTypedPrice(string(t.Symbol), string(t.Price)); err != nil {
		return api.Explanation{}, unprocessable(fmt.Errorf("the trade, column price: %w", err))
	}
	var legs []map[string]string
	for i, leg := range t.Legs {
		if err := typed.CheckTypedPrice(string(leg.Symbol), string(leg.Price)); err != nil {
			return api.Explanation{}, unprocessable(fmt.Errorf("leg %d, column price: %w", i+1, err))
		}
		symbols = append(symbols, leg.Symbol)
		legs = append(legs, map[string]string{
			"side": leg.Side, "symbol": string(leg.Symbol), "expiry": string(leg.Expiry), "strike": string(leg.Strike),
			"quantity": string(leg.Quantity), "price": string(leg.Price),
		})
	}
	report, err := tradefile.ReadRow(map[string]string{
		"id": string(t.ID), "venue": string(cmp.Or(t.Venue, venueFor(m, symbols))), "action": t.Action,
		"ref":    string(t.Ref),
		"symbol": string(t.Symbol), "expiry": string(t.Expiry), "strike": string(t.Strike),
		"quantity": string(t.Quantity), "price": string(t.Price), "buyer": string(t.Buyer), "seller": string(t.Seller),
	}, m.Settings.BusinessDate, legs...)
	if err != nil {
		return api.Explanation{}, unprocessable(err)
	}
	return c.explain(report)
}

// venueFor returns the first venue that may report every one of some contracts.
func venueFor(m *market.Market, symbols []market.Symbol) market.VenueID {
	var kinds []market.Kind
	for i := range m.Contracts {
		if c := &m.Contracts[i]; slices.Contains(symbols, c.Symbol) {
			kinds = append(kinds, c.Kind)
		}
	}
	for _, v := range m.Venues {
		mayNot := func(kind market.Kind) bool { return !slices.Contains(v.Kinds, kind) }
		if len(kinds) > 0 && !slices.ContainsFunc(kinds, mayNot) {
			return v.ID
		}
	}
	return ""
}

// explain tries a report as if it came now.
func (c *call) explain(r riskcore.Report) (api.Explanation, error) {
	r.Received = c.Monitor.Clock()
	var whatIf riskcore.WhatIf
	err := c.Sequencer.Read(func(view riskcore.View) { whatIf = view.WhatIf(r) })
	return present.Explanation(whatIf.Explain()), err
}

func (c *call) tryShock(in *struct{ Body api.Shock }) (out api.ShockResult, err error) {
	shocks := make([]riskcore.Shock, len(in.Body.Moves))
	for i, move := range in.Body.Moves {
		price, priceErr := percentage("price_pct", move.PricePct)
		volatility, volatilityErr := percentage("volatility_pct", move.VolatilityPct)
		if err := cmp.Or(priceErr, volatilityErr); err != nil {
			return out, unprocessable(fmt.Errorf("move %d, %w", i+1, err))
		}
		shocks[i] = riskcore.Shock{Group: move.Group, PricePct: price, VolatilityPct: volatility}
	}
	var moves []riskcore.LimitImpact
	var refusal error
	if err = c.Sequencer.ReadShared(func(view riskcore.SharedView) {
		moves, refusal = view.TryShocks(shocks)
	}); refusal != nil {
		err = unprocessable(refusal)
	}
	return api.ShockResult{Limits: present.LimitImpacts(moves)}, err
}

func percentage(field string, text api.Decimal) (decimal.Decimal, error) {
	exact, err := market.Numeral(cmp.Or(text, "0")).Price()
	if err != nil {
		err = fmt.Errorf("%s: %w", field, err)
	}
	return exact.Decimal(), err
}
