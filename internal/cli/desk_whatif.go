package cli

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

func whatIfCommand() *cobra.Command {
	cmd := asGroup(&cobra.Command{
		Use:   "what-if",
		Short: "Try a trade, a spread or a price shock, and change nothing",
	})
	trade, spread, shock := whatIfTradeCommand(), whatIfSpreadCommand(), whatIfShockCommand()
	cmd.Example = trade.Example + "\n" + spread.Example + "\n" + shock.Example
	cmd.AddCommand(trade, spread, shock)
	return cmd
}

const (
	expiryUsage = "the maturity of a forward or a non-standard option, or a repo's end date, as `YYYY-MM-DD`"
	strikeUsage = "a non-standard option's strike `PRICE`"
)

func whatIfTradeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "trade --symbol SYMBOL --quantity N --price PRICE --buyer ACCOUNT --seller ACCOUNT",
		Short:   "Show what a trade would get now",
		Long:    "Show what a trade would get now, and book nothing. A rejection is a result, so the\nexit code is still 0.",
		Example: `  riskgate desk what-if trade --symbol TRMH19F --quantity 500 --price 3140 --buyer M007-C1 --seller M001-C1`,
	}
	var trade api.Trade
	textFlag(cmd, &trade.Symbol, "symbol", "the contract's `SYMBOL`")
	textFlag(cmd, &trade.Quantity, "quantity", "the quantity, `N`")
	textFlag(cmd, &trade.Price, "price", "the `PRICE`")
	textFlag(cmd, &trade.Expiry, "expiry", expiryUsage)
	textFlag(cmd, &trade.Strike, "strike", strikeUsage)
	require(cmd, "symbol", "quantity", "price")
	return asWhatIf(cmd, &trade)
}

func whatIfSpreadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spread --leg LEG --leg LEG... --buyer ACCOUNT --seller ACCOUNT",
		Short: "Show what a spread or a roll would get now",
		Long: `Show what a spread or a roll would get now, and book nothing. Each leg is written as
"SIDE QUANTITY SYMBOL PRICE", and then its EXPIRY and STRIKE if the contract has none.
SIDE is buy or sell: what the buyer's account does in that leg.`,
		Example: `  riskgate desk what-if spread --leg "buy 50 TRMH19F 3149.86" --leg "sell 50 TRMM19F 3169.69" --buyer M007-C1 --seller M001-C1`,
	}
	var trade api.Trade
	cmd.Flags().Func("leg", "a `LEG`; give one for each", func(text string) error {
		leg, err := parseLeg(text)
		trade.Legs = append(trade.Legs, leg)
		return err
	})
	require(cmd, "leg")
	return asWhatIf(cmd, &trade)
}

// parseLeg parses the value of --leg.
func parseLeg(text string) (api.Leg, error) {
	var words [6]string
	given := strings.Fields(text)
	copy(words[:], given)
	hasSide := words[0] == api.Buy || words[0] == api.Sell
	if !hasSide || len(given) < 4 || len(given) > len(words) {
		return api.Leg{}, errors.New(`write a leg as "buy|sell QUANTITY SYMBOL PRICE [EXPIRY [STRIKE]]"`)
	}
	return api.Leg{
		Side: words[0], Quantity: api.Decimal(words[1]), Symbol: market.Symbol(words[2]), Price: api.Decimal(words[3]),
		Expiry: api.Date(words[4]), Strike: api.Decimal(words[5]),
	}, nil
}

// asWhatIf makes cmd ask what decision the trade would get. It adds the flags that outrights and spreads share.
func asWhatIf(cmd *cobra.Command, trade *api.Trade) *cobra.Command {
	textFlag(cmd, &trade.Buyer, "buyer", "the buying `ACCOUNT`")
	textFlag(cmd, &trade.Seller, "seller", "the selling `ACCOUNT`")
	textFlag(cmd, &trade.Venue, "venue", "the `VENUE` (default: the first that may report the contract)")
	textFlag(cmd, &trade.Action, "action", "what the report does, `new|cancel|replace` (default new)")
	textFlag(cmd, &trade.Ref, "ref", "the `ID` of the report to cancel or replace")
	require(cmd, "buyer", "seller")
	return asQuery(cmd, func(d *deskClient) error {
		e, err := d.TryTrade(d.ctx, *trade)
		if err != nil {
			return err
		}
		d.printLine("It would be %s.", describeVerdict(e.Verdict))
		err = d.printTableInText(view.LimitImpacts(e.Limits))
		d.printRemedies(e, "would pass",
			"cover "+cmp.Or(describeLegs(trade.Legs), fmt.Sprintf("%s %s", trade.Quantity, trade.Symbol)))
		return err
	})
}

// percentages collects a repeated flag's percentages by group. The empty group has the default for all the others.
type percentages map[market.GroupID]api.Decimal

// set parses one value of the flag, which is PCT or GROUP=PCT.
func (p percentages) set(text string) error {
	equals := strings.LastIndex(text, "=")
	group := market.GroupID(text[:max(equals, 0)])
	pct := api.Decimal(strings.TrimSuffix(strings.TrimPrefix(text[equals+1:], "+"), "%"))
	if pct == "" || p[group] != "" {
		return fmt.Errorf("give one percentage for %s", cmp.Or(group, "all groups"))
	}
	p[group] = pct
	return nil
}

func (p percentages) of(group market.GroupID) api.Decimal { return cmp.Or(p[group], p[""]) }

func whatIfShockCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shock [--price [GROUP=]PCT]... [--volatility [GROUP=]PCT]...",
		Short: "Show every limit before and after a move of prices",
		Long: `Show every limit before and after a move of prices. A move with no GROUP is for
every group that has none of its own; "riskgate desk table groups" lists them.`,
		Example: `  riskgate desk what-if shock --price -5
  riskgate desk what-if shock --price -8 --price USDCOP=4 --volatility 25`,
	}
	prices, volatilities := percentages{}, percentages{}
	cmd.Flags().Func("price", "move last prices by `[GROUP=]PCT` percent", prices.set)
	cmd.Flags().Func("volatility", "move volatilities by `[GROUP=]PCT` percent of themselves", volatilities.set)
	cmd.MarkFlagsOneRequired("price", "volatility")
	return asQuery(cmd, func(d *deskClient) error {
		named := maps.Clone(prices)
		maps.Copy(named, volatilities)
		var shock api.Shock
		for _, group := range slices.Sorted(maps.Keys(named)) {
			shock.Moves = append(shock.Moves, api.PriceMove{
				Group: group, PricePct: prices.of(group), VolatilityPct: volatilities.of(group),
			})
		}
		result, err := d.TryShock(d.ctx, shock)
		if err != nil {
			return err
		}
		return d.printTable(view.LimitImpacts(result.Limits))
	})
}
