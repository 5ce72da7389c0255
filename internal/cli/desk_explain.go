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
	"github.com/riskgate/riskgate/riskcore"
)

func whyCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:   "why NUMBER",
		Short: "Explain a rejection, or show who holds an accepted trade",
		Long: `Explain a rejection: the limits before and after the trade, both on the book as it
then stood and as it stands now; the largest quantity that would have passed; and
the deposits that would let it all pass. For a trade that stands, show the accounts
that hold it after its moves. NUMBER is from "riskgate desk decisions".`,
		Example: "  riskgate desk why 42",
		Args:    oneArgument("the decision's number"),
	}, func(d *desk) error {
		n, err := parseNumber[riskcore.Serial](d.args[0], "decisions")
		if err != nil {
			return err
		}
		why, err := d.Decision(d.ctx, n)
		if err != nil {
			return err
		}
		source := fmt.Sprintf("Report %s of %s", why.ID, why.Venue)
		if moveNames[why.Action] != "" {
			source = fmt.Sprint(moveNames[why.Action], " ", why.ID)
		}
		d.say("%s at %s: %s", source, view.Timestamp(why.Received), describeTrade(why.Trade, why.Spreads))
		d.say("It was %s.", describeVerdict(why.Verdict))
		if why.Reason == "" {
			return d.printAmidText(view.Holders(why.Holders))
		}
		err = d.printAmidText(view.ImpactsThenAndNow(why))
		reason := fmt.Sprint("cover decision ", n)
		if then := why.Then; then != nil {
			if why.Now != nil && (why.Now.Reason == "" || len(why.Now.Remedies) > 0) {
				then.Remedies = nil // the book has moved on, and nobody should make a deposit that is out of date
			}
			d.sayWhatPasses(*then, "would have passed", reason)
		}
		if now := why.Now; now != nil {
			d.say("Reported again now, under a new id, it would be %s.", describeVerdict(now.Verdict))
			d.sayWhatPasses(*now, "would pass", reason)
		}
		return err
	})
}

func describeTrade(t api.Trade, spreads api.Decimal) string {
	terms := fmt.Sprintf("%s %s at %s", t.Quantity, describeSeries(t.Symbol, t.Expiry, t.Strike), t.Price)
	if len(t.Legs) > 0 {
		terms = fmt.Sprintf("%s spreads (in all, %s)", spreads, describeLegs(t.Legs))
	}
	text := fmt.Sprintf("%s, buyer %s, seller %s", terms, cmp.Or(t.Buyer, "not shown"), cmp.Or(t.Seller, "not shown"))
	if t.Ref != "" && moveNames[t.Action] != "" {
		text += fmt.Sprintf(", from trade %s of %s", t.Ref, t.Venue)
	} else if t.Ref != "" {
		text += fmt.Sprintf(", to %s %s", t.Action, t.Ref)
	}
	return text
}

func describeLegs(legs []api.Leg) string {
	each := make([]string, len(legs))
	for i, leg := range legs {
		each[i] = fmt.Sprintf("%s %s %s at %s", leg.Side, leg.Quantity,
			describeSeries(leg.Symbol, leg.Expiry, leg.Strike), leg.Price)
	}
	return strings.Join(each, ", ")
}

func describeSeries(symbol market.Symbol, expiry api.Date, strike api.Decimal) string {
	text := strings.TrimSpace(string(symbol) + " " + string(expiry))
	if strike != "" {
		text += " strike " + string(strike)
	}
	return text
}

func describeVerdict(v api.Verdict) string {
	text := v.Decision
	if v.Reason != "" {
		text += " for " + string(v.Reason)
	}
	if v.Detail != "" {
		text += ": " + v.Detail
	}
	return text
}

func (d *desk) sayWhatPasses(e api.Explanation, wouldPass, reason string) {
	switch {
	case e.LargestQuantity == "":
	case e.LargestQuantity == "0":
		d.say("No smaller quantity %s.", wouldPass)
	case e.Spreads != "":
		d.say("The largest quantity that %s is %s of the %s spreads, with the legs in the same proportions.",
			wouldPass, e.LargestQuantity, e.Spreads)
	default:
		d.say("The largest quantity that %s is %s.", wouldPass, e.LargestQuantity)
	}
	if len(e.Remedies) > 0 {
		d.say("All of it %s with these deposits together:", wouldPass)
	}
	for _, r := range e.Remedies {
		words := []string{string(r.Edit.Action), string(r.Edit.Table)}
		for _, column := range keyFirst(r.Edit) {
			words = append(words, column+"="+r.Edit.Row[column])
		}
		d.say("  %s", d.ownCommandLine(append(words, "--reason", reason)...))
	}
}

// keyFirst returns an edit's columns in the order of its table.
func keyFirst(e api.Edit) []string {
	layout, _ := e.Table.Layout()
	return slices.SortedFunc(maps.Keys(e.Row), func(a, b string) int {
		return slices.Index(layout.Columns, a) - slices.Index(layout.Columns, b)
	})
}

func whatIfCommand() *cobra.Command {
	cmd := commandGroup(&cobra.Command{
		Use: "what-if", Short: "Try a trade, a spread or a price shock, and change nothing",
	})
	trade, spread, shock := tryTradeCommand(), trySpreadCommand(), tryShockCommand()
	cmd.Example = trade.Example + "\n" + spread.Example + "\n" + shock.Example
	cmd.AddCommand(trade, spread, shock)
	return cmd
}

const (
	expiryUsage = "the maturity of a forward or a non-standard option, or a repo's end date, as `YYYY-MM-DD`"
	strikeUsage = "a non-standard option's strike `PRICE`"
)

func tryTradeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trade --symbol SYMBOL --quantity N --price PRICE --buyer ACCOUNT --seller ACCOUNT",
		Short: "Show what a trade would get now",
		Long:  "Show what a trade would get now, and book nothing. A rejection is a result, so the\nexit code is still 0.",
		Example: "  riskgate desk what-if trade --symbol TRMH19F --quantity 500 --price 3140 --buyer M007-C1 " +
			"--seller M001-C1",
	}
	var t api.Trade
	textFlag(cmd, &t.Symbol, "symbol", "the contract's `SYMBOL`")
	textFlag(cmd, &t.Quantity, "quantity", "the quantity, `N`")
	textFlag(cmd, &t.Price, "price", "the `PRICE`")
	textFlag(cmd, &t.Expiry, "expiry", expiryUsage)
	textFlag(cmd, &t.Strike, "strike", strikeUsage)
	require(cmd, "symbol", "quantity", "price")
	return trying(cmd, &t)
}

func trySpreadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spread --leg LEG --leg LEG... --buyer ACCOUNT --seller ACCOUNT",
		Short: "Show what a spread or a roll would get now",
		Long: `Show what a spread or a roll would get now, and book nothing. Each leg is written as
"SIDE QUANTITY SYMBOL PRICE", and then its EXPIRY and STRIKE if the contract has none.
SIDE is buy or sell: what the buyer's account does in that leg.`,
		Example: `  riskgate desk what-if spread --leg "buy 50 TRMH19F 3149.86" --leg "sell 50 TRMM19F 3169.69" --buyer M007-C1 --seller M001-C1`,
	}
	var t api.Trade
	cmd.Flags().Func("leg", "a `LEG`; give one for each", func(text string) error {
		leg, err := parseLeg(text)
		t.Legs = append(t.Legs, leg)
		return err
	})
	require(cmd, "leg")
	return trying(cmd, &t)
}

func parseLeg(text string) (api.Leg, error) {
	var words [6]string
	given := strings.Fields(text)
	copy(words[:], given)
	if len(given) < 4 || len(given) > len(words) || words[0] != api.Buy && words[0] != api.Sell {
		return api.Leg{}, errors.New(`write a leg as "buy|sell QUANTITY SYMBOL PRICE [EXPIRY [STRIKE]]"`)
	}
	return api.Leg{
		Side: words[0], Quantity: api.Decimal(words[1]), Symbol: market.Symbol(words[2]), Price: api.Decimal(words[3]),
		Expiry: api.Date(words[4]), Strike: api.Decimal(words[5]),
	}, nil
}

// trying makes cmd try a trade whose terms its flags fill in, and gives it the flags that every trade has.
func trying(cmd *cobra.Command, t *api.Trade) *cobra.Command {
	textFlag(cmd, &t.Buyer, "buyer", "the buying `ACCOUNT`")
	textFlag(cmd, &t.Seller, "seller", "the selling `ACCOUNT`")
	textFlag(cmd, &t.Venue, "venue", "the `VENUE` (default: the first that may report the contract)")
	textFlag(cmd, &t.Action, "action", "what the report does, `new|cancel|replace` (default new)")
	textFlag(cmd, &t.Ref, "ref", "the `ID` of the report to cancel or replace")
	require(cmd, "buyer", "seller")
	return showing(cmd, func(d *desk) error {
		e, err := d.TryTrade(d.ctx, *t)
		if err != nil {
			return err
		}
		d.say("It would be %s.", describeVerdict(e.Verdict))
		err = d.printAmidText(view.LimitImpacts(e.Limits))
		d.sayWhatPasses(e, "would pass",
			"cover "+cmp.Or(describeLegs(t.Legs), fmt.Sprintf("%s %s", t.Quantity, t.Symbol)))
		return err
	})
}

// percentages is a flag that may be repeated. The percentage under no group is for every other.
type percentages map[market.GroupID]api.Decimal

func (p percentages) set(text string) error {
	at := strings.LastIndex(text, "=")
	group, pct := market.GroupID(text[:max(at, 0)]),
		api.Decimal(strings.TrimSuffix(strings.TrimPrefix(text[at+1:], "+"), "%"))
	if pct == "" || p[group] != "" {
		return fmt.Errorf("give one percentage for %s", cmp.Or(group, "all groups"))
	}
	p[group] = pct
	return nil
}

func (p percentages) of(group market.GroupID) api.Decimal { return cmp.Or(p[group], p[""]) }

func tryShockCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shock [--price [GROUP=]PCT]... [--volatility [GROUP=]PCT]...",
		Short: "Show every limit before and after a move of prices",
		Long: "Show every limit before and after a move of prices. A move with no GROUP is for\nevery group that " +
			"has none of its own; \"riskgate desk table groups\" lists them.",
		Example: "  riskgate desk what-if shock --price -5\n  riskgate desk what-if shock --price -8 --price " +
			"USDCOP=4 --volatility 25",
	}
	prices, volatilities := percentages{}, percentages{}
	cmd.Flags().Func("price", "move last prices by `[GROUP=]PCT` percent", prices.set)
	cmd.Flags().Func("volatility", "move volatilities by `[GROUP=]PCT` percent of themselves", volatilities.set)
	cmd.MarkFlagsOneRequired("price", "volatility")
	return showing(cmd, func(d *desk) error {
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
		return d.print(view.LimitImpacts(result.Limits))
	})
}
