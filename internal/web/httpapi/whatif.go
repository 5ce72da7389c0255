package httpapi

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/tables/quoted"
	"github.com/riskgate/riskgate/internal/tables/table"
	"github.com/riskgate/riskgate/internal/tables/tradefile"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/present"
)

func (c *call) tryTrade(in *struct{ Body api.Trade }) (api.Explanation, error) {
	t, m := &in.Body, c.Monitor.Frame().Market
	typed := quoted.In(m, table.Options{})
	if err := typed.CheckTypedPrice(string(t.Symbol), string(t.Price)); err != nil {
		return api.Explanation{}, unprocessable(fmt.Errorf("the trade, column price: %w", err))
	}
	report, err := tradefile.ReadRow(map[string]string{
		"id": string(t.ID), "venue": string(cmp.Or(t.Venue, venueFor(m, t.Symbol))), "action": t.Action, "ref": string(t.Ref), "symbol": string(t.Symbol),
		"expiry": string(t.Expiry), "strike": string(t.Strike),
		"quantity": string(t.Quantity), "price": string(t.Price), "buyer": string(t.Buyer), "seller": string(t.Seller),
	}, m.Settings.BusinessDate)
	if err != nil {
		return api.Explanation{}, unprocessable(err)
	}
	return c.explain(report)
}

// venueFor returns the first venue that may report a contract.
func venueFor(m *market.Market, symbol market.Symbol) market.VenueID {
	at := slices.IndexFunc(m.Contracts, func(c market.Contract) bool { return c.Symbol == symbol })
	for _, v := range m.Venues {
		if at >= 0 && slices.Contains(v.Kinds, m.Contracts[at].Kind) {
			return v.ID
		}
	}
	return ""
}

// explain tries a report as if it came now.
func (c *call) explain(r riskcore.Report) (api.Explanation, error) {
	r.Received = c.Monitor.Clock()
	var trial riskcore.Trial
	err := c.Sequencer.Use(func(core *riskcore.Core) { trial = core.Trial(r) })
	return present.Explanation(trial.Explain()), err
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
	var moves []riskcore.Move
	var refusal error
	if err = c.Sequencer.UseInTurns(func(core *riskcore.Core, turn riskcore.Turn) { moves, refusal = core.TryShocks(shocks, turn) }); refusal != nil {
		err = unprocessable(refusal)
	}
	return api.ShockResult{Limits: present.Moves(moves)}, err
}

func percentage(field string, text api.Decimal) (decimal.Decimal, error) {
	exact, err := market.Numeral(cmp.Or(text, "0")).Price()
	if err != nil {
		err = fmt.Errorf("%s: %w", field, err)
	}
	return exact.Decimal(), err
}
