package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/riskcore"
)

// showing is online for a command that prints a table.
func showing(cmd *cobra.Command, run func(*desk) error) *cobra.Command {
	formatFlag(cmd)
	return online(cmd, run)
}

// listing makes cmd print a list up to --limit, and say if that cut it short.
func listing(cmd *cobra.Command, fetch func(d *desk, limit int) (t view.Table, more bool, err error)) *cobra.Command {
	limit := cmd.Flags().Int("limit", 100, "show at most `N` rows")
	return showing(cmd, func(d *desk) error {
		if *limit < 1 {
			return misused.with(errors.New("--limit must be at least 1"))
		}
		t, more, err := fetch(d, *limit)
		if err != nil {
			return err
		}
		if err = d.print(t); more {
			printWarning("there are more rows; a larger --limit shows them")
		}
		return err
	})
}

func statusCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:     "status",
		Short:   "Show halts, venues, latency and what awaits an officer",
		Example: "  riskgate desk status",
	}, func(d *desk) error {
		status, err := d.Status(d.ctx)
		if err != nil {
			return err
		}
		who, err := d.Me(d.ctx)
		if err != nil {
			return err
		}
		return d.print(view.Status(status, who))
	})
}

func limitUseCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:   "limits",
		Short: "Show every limit, the most used first",
		Long: "Show every limit, the most used first. The LRI and the LMC are in pesos, and the\nLOLE in units " +
			"of its underlying.",
		Example: "  riskgate desk limits | head",
	}, func(d *desk) error {
		all, err := d.Limits(d.ctx)
		if err != nil {
			return err
		}
		return d.print(view.LimitUse(all.Limits))
	})
}

func alertsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "alerts", Short: "List alerts, the newest first", Example: "  riskgate desk alerts --open",
	}
	open := cmd.Flags().Bool("open", false, "only those that nobody has acknowledged")
	return listing(cmd, func(d *desk, limit int) (view.Table, bool, error) {
		alerts, more, err := d.Alerts(d.ctx, *open, limit)
		return view.Alerts(alerts), more, err
	})
}

func commandsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "commands", Short: "List officers' commands, the newest first",
		Example: "  riskgate desk commands --pending",
	}
	pending := cmd.Flags().Bool("pending", false, "only those that wait for a second officer")
	feed := cmd.Flags().Bool("feed", false, "those of price feeds instead")
	cmd.MarkFlagsMutuallyExclusive("pending", "feed")
	return listing(cmd, func(d *desk, limit int) (view.Table, bool, error) {
		which := client.AllCommands
		if *pending {
			which = client.PendingCommands
		} else if *feed {
			which = client.FeedCommands
		}
		commands, more, err := d.Commands(d.ctx, which, limit)
		return view.Commands(commands), more, err
	})
}

func effectsCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:     "command ID",
		Short:   "Show one command, and each cell that it changes",
		Example: "  riskgate desk command wire-8841",
		Args:    oneArgument("the command's id"),
	}, func(d *desk) error {
		c, err := d.Command(d.ctx, api.CommandID(d.args[0]))
		if err != nil {
			return err
		}
		d.say("Given by %s at %s: %s", c.Operator, view.Timestamp(c.Received), c.Reason)
		err = d.printAmidText(view.Effects(c.Effects))
		d.sayUnlisted(c)
		d.sayStatus(c)
		return err
	})
}

func decisionsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decisions",
		Short: "List the day's decisions, the newest first",
		Example: "  riskgate desk decisions --member M007 --decision rejected\n  riskgate desk decisions --reason " +
			"LRI --limit 5000 --format csv",
	}
	var f client.DecisionFilter
	textFlag(cmd, &f.Search, "search",
		"only those with this `TEXT` in the id, ref, venue, symbol, an account or the reason")
	textFlag(cmd, &f.Venue, "venue", "only those of this `VENUE`")
	textFlag(cmd, &f.Member, "member",
		"only those of this `MEMBER`'s accounts, and of the members that it clears for")
	textFlag(cmd, &f.Account, "account", "only those of this `ACCOUNT`")
	textFlag(cmd, &f.Symbol, "symbol", "only those in this contract, by its `SYMBOL`")
	textFlag(cmd, &f.Decision, "decision", "only those that were `accepted|rejected`")
	textFlag(cmd, &f.Reason, "reason", "only those rejected with this `CODE`, such as LRI or HALTED")
	return listing(cmd, func(d *desk, limit int) (view.Table, bool, error) {
		f.Reason = riskcore.Reason(strings.ToUpper(string(f.Reason))) // "lri" would match nothing, and look like no rejections
		decisions, more, err := d.Decisions(d.ctx, f, limit)
		return view.Tape(decisions), more, err
	})
}

func accountCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:     "account ID",
		Short:   "Show an account's positions, collateral and margin",
		Example: "  riskgate desk account M007-C1",
		Args:    oneArgument("an account from riskgate desk table accounts"),
	}, func(d *desk) error {
		a, err := d.Account(d.ctx, market.AccountID(d.args[0]))
		if err != nil {
			return err
		}
		d.say("Account %s (%s) of %s, cleared by %s.", a.Account, a.Kind, a.Member, a.ClearingMember)
		if len(a.Positions) == 0 {
			d.say("It has no positions.")
		}
		err = d.printAmidText(view.Positions(a.Positions))
		d.say("Cash: %s", grouped(a.Cash))
		for _, s := range a.Securities {
			d.say("Security %s: %s units", s.Security, grouped(s.Units))
		}
		d.say("Collateral that counts, after haircuts and caps: %s", grouped(a.Collateral))
		d.say("Margin: %s", grouped(a.Margin))
		d.say("It uses %s of the LRI and %s of the LMC of %s.", grouped(a.Risk), grouped(a.CallRisk), a.ClearingMember)
		return err
	})
}

func tableCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "table TABLE",
		Short:   "Show one of the market's tables, as it stands",
		Long:    "Show one of the market's tables, as it stands.\n\n" + view.Layouts().String(),
		Example: "  riskgate desk table accounts --search M007\n  riskgate desk table groups --format csv > groups.csv",
		Args:    oneArgument("one of " + tableNames),
	}
	cmd.ValidArgsFunction = completeArgument(0, market.Tables())
	search := cmd.Flags().String("search", "", "only rows with this `TEXT` in their key")
	return listing(cmd, func(d *desk, limit int) (view.Table, bool, error) {
		name, err := parseTable(d.args[0])
		if err != nil {
			return view.Table{}, false, err
		}
		t, more, err := d.Table(d.ctx, name, *search, limit)
		if name == market.TablePrices && d.format() != view.CSV { // CSV keeps to the file's columns, so that it can be sent back
			t.Columns = append(t.Columns, "updated")
		}
		return view.MarketTable(name, t), more, err
	})
}
