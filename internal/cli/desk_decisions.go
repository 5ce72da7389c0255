package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

func decisionsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decisions",
		Short: "List the day's decisions, the newest first",
		Example: `  riskgate desk decisions --member M007 --decision rejected
  riskgate desk decisions --reason LRI --limit 5000 --format csv`,
	}
	var filter client.DecisionFilter
	textFlag(cmd, &filter.Search, "search",
		"only those with this `TEXT` in the id, ref, venue, symbol, an account or the reason")
	textFlag(cmd, &filter.Venue, "venue", "only those of this `VENUE`")
	textFlag(cmd, &filter.Member, "member",
		"only those of this `MEMBER`'s accounts, and of the members that it clears for")
	textFlag(cmd, &filter.Account, "account", "only those of this `ACCOUNT`")
	textFlag(cmd, &filter.Symbol, "symbol", "only those in this contract, by its `SYMBOL`")
	textFlag(cmd, &filter.Decision, "decision", "only those that were `accepted|rejected`")
	textFlag(cmd, &filter.Reason, "reason", "only those rejected with this `CODE`, such as LRI or HALTED")
	return asList(cmd, view.Tape, func(d *deskClient, limit int) ([]api.Decision, bool, error) {
		// Codes are in capitals. "lri" would match nothing, and look as if there had been no rejections.
		filter.Reason = riskcore.Reason(strings.ToUpper(string(filter.Reason)))
		return d.Decisions(d.ctx, filter, limit)
	})
}

func whyCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:   "why NUMBER",
		Short: "Explain a rejection, or show who holds an accepted trade",
		Long: `Explain a rejection: the limits before and after the trade, both on the book as it
then stood and as it stands now; the largest quantity that would have passed; and
the deposits that would let it all pass. For a trade that stands, show the accounts
that hold it after its moves. NUMBER is from "riskgate desk decisions".`,
		Example: "  riskgate desk why 42",
		Args:    oneArgument("the decision's number"),
	}, func(d *deskClient) error {
		number, err := parseNumber[riskcore.Serial](d.args[0], "decisions")
		if err != nil {
			return err
		}
		why, err := d.Decision(d.ctx, number)
		if err != nil {
			return err
		}
		source := fmt.Sprintf("Report %s of %s", why.ID, why.Venue)
		if moveNames[why.Action] != "" {
			source = fmt.Sprint(moveNames[why.Action], " ", why.ID)
		}
		d.printLine("%s at %s: %s", source, view.Timestamp(why.Received), describeTrade(why.Trade, why.Spreads))
		d.printLine("It was %s.", describeVerdict(why.Verdict))
		if why.Reason == "" {
			return d.printTableInText(view.Holders(why.Holders))
		}
		err = d.printTableInText(view.ImpactsThenAndNow(why))
		reason := fmt.Sprint("cover decision ", number)
		if then := why.Then; then != nil {
			if why.Now != nil && (why.Now.Reason == "" || len(why.Now.Remedies) > 0) {
				then.Remedies = nil // the book has changed, so these deposits are out of date
			}
			d.printRemedies(*then, "would have passed", reason)
		}
		if now := why.Now; now != nil {
			d.printLine("Reported again now, under a new id, it would be %s.", describeVerdict(now.Verdict))
			d.printRemedies(*now, "would pass", reason)
		}
		return err
	})
}

// describeTrade describes a trade in one line. For a spread, spreads is how many of them it has.
func describeTrade(t api.Trade, spreads api.Decimal) string {
	what := fmt.Sprintf("%s %s at %s", t.Quantity, describeSeries(t.Symbol, t.Expiry, t.Strike), t.Price)
	if len(t.Legs) > 0 {
		what = fmt.Sprintf("%s spreads (in all, %s)", spreads, describeLegs(t.Legs))
	}
	text := fmt.Sprintf("%s, buyer %s, seller %s", what, cmp.Or(t.Buyer, "not shown"), cmp.Or(t.Seller, "not shown"))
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

// printRemedies prints the largest quantity of a rejected trade that passes, and the commands for the deposits with
// which all of it passes. wouldPass is the verb in the right tense, and reason is the --reason of those commands.
func (d *deskClient) printRemedies(e api.Explanation, wouldPass, reason string) {
	switch {
	case e.LargestQuantity == "": // the trade passes, or its size is not the cause
	case e.LargestQuantity == "0":
		d.printLine("No smaller quantity %s.", wouldPass)
	case e.Spreads != "":
		d.printLine("The largest quantity that %s is %s of the %s spreads, with the legs in the same proportions.",
			wouldPass, e.LargestQuantity, e.Spreads)
	default:
		d.printLine("The largest quantity that %s is %s.", wouldPass, e.LargestQuantity)
	}
	if len(e.Remedies) > 0 {
		d.printLine("All of it %s with these deposits together:", wouldPass)
	}
	for _, r := range e.Remedies {
		words := []string{string(r.Edit.Action), string(r.Edit.Table)}
		for _, column := range columnsInTableOrder(r.Edit) {
			words = append(words, column+"="+r.Edit.Row[column])
		}
		d.printLine("  %s", d.ownCommandLine(append(words, "--reason", reason)...))
	}
}

// columnsInTableOrder returns an edit's columns in the order of its table.
func columnsInTableOrder(e api.Edit) []string {
	layout, _ := e.Table.Layout()
	return slices.SortedFunc(maps.Keys(e.Row), func(a, b string) int {
		return slices.Index(layout.Columns, a) - slices.Index(layout.Columns, b)
	})
}
