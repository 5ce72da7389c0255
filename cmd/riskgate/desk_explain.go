package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/riskcore"
	"github.com/riskgate/riskgate/internal/tables/view"
	"github.com/riskgate/riskgate/internal/web/api"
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
		d.say("%s at %s: %s", source, view.Instant(why.Received), describeTrade(why.Trade))
		d.say("It was %s.", describeVerdict(why.Verdict))
		if why.Reason == "" {
			return d.printAmidText(view.Holders(why.Holders))
		}
		err = d.printAmidText(view.MovesThenAndNow(why))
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

func describeTrade(t api.Trade) string {
	text := fmt.Sprintf("%s %s at %s, buyer %s, seller %s", t.Quantity, describeSeries(t.Symbol, t.Expiry, t.Strike), t.Price,
		cmp.Or(t.Buyer, "not shown"), cmp.Or(t.Seller, "not shown"))
	if t.Ref != "" && moveNames[t.Action] != "" {
		text += fmt.Sprintf(", from trade %s of %s", t.Ref, t.Venue)
	} else if t.Ref != "" {
		text += fmt.Sprintf(", to %s %s", t.Action, t.Ref)
	}
	return text
}

func describeSeries(symbol market.Symbol, expiry api.Date, strike api.Decimal) string {
	text := strings.TrimSpace(string(symbol) + " " + string(expiry))
	if strike != "" {
		text += " strike " + string(strike)
	}
	return text
}

func describeVerdict(v api.Verdict) string {
	if v.Reason == "" {
		return v.Decision
	}
	return strings.TrimSuffix(fmt.Sprintf("%s for %s: %s", v.Decision, v.Reason, v.Detail), ": ")
}

func (d *desk) sayWhatPasses(e api.Explanation, wouldPass, reason string) {
	if e.LargestQuantity == "0" {
		d.say("No smaller quantity %s.", wouldPass)
	} else if e.LargestQuantity != "" {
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
	return slices.SortedFunc(maps.Keys(e.Row), func(a, b string) int { return slices.Index(layout.Columns, a) - slices.Index(layout.Columns, b) })
}

func whatIfCommand() *cobra.Command {
	cmd := commandGroup(&cobra.Command{Use: "what-if", Short: "Try a trade or a price shock, and change nothing"})
	trade, shock := tryTradeCommand(), tryShockCommand()
	cmd.Example = trade.Example + "\n" + shock.Example
	cmd.AddCommand(trade, shock)
	return cmd
}

const (
	expiryUsage = "the maturity of a forward or a non-standard option, or a repo's end date, as `YYYY-MM-DD`"
	strikeUsage = "a non-standard option's strike `PRICE`"
)

func tryTradeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "trade --symbol SYMBOL --quantity N --price PRICE --buyer ACCOUNT --seller ACCOUNT",
		Short:   "Show what a trade would get now",
		Long:    "Show what a trade would get now, and book nothing. A rejection is a result, so the\nexit code is still 0.",
		Example: "  riskgate desk what-if trade --symbol TRMH19F --quantity 500 --price 3140 --buyer M007-C1 --seller M001-C1",
	}
	var t api.Trade
	flags := cmd.Flags()
	flags.StringVar((*string)(&t.Symbol), "symbol", "", "the contract's `SYMBOL`")
	flags.StringVar((*string)(&t.Quantity), "quantity", "", "the quantity, `N`")
	flags.StringVar((*string)(&t.Price), "price", "", "the `PRICE`")
	flags.StringVar((*string)(&t.Buyer), "buyer", "", "the buying `ACCOUNT`")
	flags.StringVar((*string)(&t.Seller), "seller", "", "the selling `ACCOUNT`")
	flags.StringVar((*string)(&t.Expiry), "expiry", "", expiryUsage)
	flags.StringVar((*string)(&t.Strike), "strike", "", strikeUsage)
	flags.StringVar((*string)(&t.Venue), "venue", "", "the `VENUE` (default: the first that may report the contract)")
	flags.StringVar(&t.Action, "action", "", "what the report does, `new|cancel|replace` (default new)")
	flags.StringVar((*string)(&t.Ref), "ref", "", "the `ID` of the report to cancel or replace")
	require(cmd, "symbol", "quantity", "price", "buyer", "seller")
	return showing(cmd, func(d *desk) error {
		e, err := d.TryTrade(d.ctx, t)
		if err != nil {
			return err
		}
		d.say("It would be %s.", describeVerdict(e.Verdict))
		err = d.printAmidText(view.Moves(e.Limits))
		d.sayWhatPasses(e, "would pass", fmt.Sprintf("cover %s %s", t.Quantity, t.Symbol))
		return err
	})
}

// percentages is a flag that may be repeated. The percentage under no group is for every other.
type percentages map[market.GroupID]api.Decimal

func (p percentages) set(text string) error {
	at := strings.LastIndex(text, "=")
	group, pct := market.GroupID(text[:max(at, 0)]), api.Decimal(strings.TrimSuffix(strings.TrimPrefix(text[at+1:], "+"), "%"))
	if pct == "" || p[group] != "" {
		return fmt.Errorf("give one percentage for %s", cmp.Or(group, "all groups"))
	}
	p[group] = pct
	return nil
}

func (p percentages) of(group market.GroupID) api.Decimal { return cmp.Or(p[group], p[""]) }

func tryShockCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "shock [--price [GROUP=]PCT]... [--volatility [GROUP=]PCT]...",
		Short:   "Show every limit before and after a move of prices",
		Long:    "Show every limit before and after a move of prices. A move with no GROUP is for\nevery group that has none of its own; \"riskgate desk table groups\" lists them.",
		Example: "  riskgate desk what-if shock --price -5\n  riskgate desk what-if shock --price -8 --price USDCOP=4 --volatility 25",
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
			shock.Moves = append(shock.Moves, api.PriceMove{Group: group, PricePct: prices.of(group), VolatilityPct: volatilities.of(group)})
		}
		result, err := d.TryShock(d.ctx, shock)
		if err != nil {
			return err
		}
		return d.print(view.Moves(result.Limits))
	})
}
