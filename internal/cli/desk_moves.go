package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

// moveNames has the printed name of each kind of move. A move passes a trade or a position to another account.
var moveNames = map[string]string{"allocate": "Allocation", "transfer": "Transfer", "give_up": "Give-up"}

const moveHelp = `

--venue and --trade are the venue and the id in "riskgate desk decisions". A move is
checked against the limits as a trade is, and the exit code is 1 if it is rejected.

All the legs of a spread move together, and --quantity is then a number of spreads:
legs of 10 and 20 are 10 spreads. With --leg, that leg moves alone.`

// asMove is asChange for a command that sends the request r. It adds the flags that every move has, and marks --from
// and the given flags as required.
func asMove(cmd *cobra.Command, r *api.MoveRequest, required ...string) *cobra.Command {
	textFlag(cmd, &r.Venue, "venue", "the `VENUE` that reported the trade")
	textFlag(cmd, &r.Trade, "trade", "the venue's `ID` of one of today's trades")
	cmd.Flags().IntVar(&r.Leg, "leg", 0, "move only leg `N` of a spread, from 1 (default: all its legs)")
	textFlag(cmd, &r.Side, "side", "`buy|sell`, if the account holds both sides of the trade")
	textFlag(cmd, &r.From, "from", "the `ACCOUNT` that holds it")
	textFlag(cmd, &r.Quantity, "quantity", "move only `N` (default: all that the account holds)")
	cmd.MarkFlagsRequiredTogether("venue", "trade")
	require(cmd, append(required, "from")...)
	cmd.Long += moveHelp
	return asChange(cmd, func(c *change) error {
		if cmd.Flag("quantity").Changed && r.Quantity == "" { // a script may have passed an unset variable
			return misused.errorf("--quantity is blank; leave it out to move all that %s holds", r.From)
		}
		if cmd.Flag("leg").Changed && r.Leg < 1 {
			return misused.errorf("--leg counts from 1; leave it out to move all the legs")
		}
		r.ID = c.id
		r.Reason = c.reason
		m, err := c.Move(c.ctx, *r)
		if err != nil {
			return err
		}
		if m.Status != api.Offered {
			return c.printMoveOutcome(m)
		}
		c.printLine("%s", describeMove(m))
		c.printLine("NOT moved yet: it waits for %s, which accepts it with", m.ToMember)
		c.printLine("  %s", c.commandLine(gatewayFlags, "accept", string(m.ID), "--to", "ACCOUNT"))
		return nil
	})
}

func toFlag(cmd *cobra.Command, to *market.AccountID) {
	textFlag(cmd, to, "to", "the own or client `ACCOUNT` that takes it")
	require(cmd, "to")
}

func allocateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "allocate --venue VENUE --trade ID --from ACCOUNT --to ACCOUNT [--quantity N]",
		Short: "Allocate a trade from a member's daily account",
		Long: `Allocate a trade from a member's daily account to another of its accounts. What
is left at the close goes to its residual account.`,
		Example: deskExamples("allocate",
			`--venue BVC --trade T-1041 --from M007-D --to M007-C1 --quantity 6 --reason "order 310"`),
	}
	r := &api.MoveRequest{Action: "allocate"}
	toFlag(cmd, &r.To)
	return asMove(cmd, r, "venue", "trade")
}

func transferCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "transfer (--venue VENUE --trade ID | --symbol SYMBOL) --from ACCOUNT --to ACCOUNT [--quantity N]",
		Short: "Transfer a trade or a position between a member's accounts",
		Long:  "Transfer one of today's trades, or a position of any age, between a member's accounts.",
		Example: deskExamples("transfer",
			`--venue BVC --trade T-1041 --from M007-C1 --to M007-C2 --reason "wrong client"`,
			`--symbol TRMM19F --from M007-R --to M007-C1 --quantity 4 --reason "owner found"`),
	}
	r := &api.MoveRequest{Action: "transfer"}
	toFlag(cmd, &r.To)
	textFlag(cmd, &r.Symbol, "symbol", "the `SYMBOL` of a position, in place of a trade")
	textFlag(cmd, &r.Expiry, "expiry", expiryUsage)
	textFlag(cmd, &r.Strike, "strike", strikeUsage)
	asMove(cmd, r)
	cmd.MarkFlagsOneRequired("trade", "symbol")
	cmd.MarkFlagsMutuallyExclusive("symbol", "side")
	cmd.MarkFlagsMutuallyExclusive("symbol", "leg")
	for _, ofPosition := range []string{"symbol", "expiry", "strike"} {
		cmd.MarkFlagsMutuallyExclusive("trade", ofPosition)
	}
	return cmd
}

func giveUpCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "give-up --venue VENUE --trade ID --from ACCOUNT --to-member MEMBER [--quantity N]",
		Short: "Offer a trade to another member",
		Long: `Offer a trade to another member. It stays where it is, and counts there, until that
member accepts it. The offer lapses at the close.`,
		Example: deskExamples("give-up",
			`--venue BVC --trade T-1041 --from M007-C1 --to-member M001 --reason "client's request" --id gu-52`),
	}
	r := &api.MoveRequest{Action: "give_up"}
	textFlag(cmd, &r.ToMember, "to-member", "the `MEMBER` that it is offered to")
	return asMove(cmd, r, "venue", "trade", "to-member")
}

const offerArgument = "an id from riskgate desk moves --offered"

func acceptCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "accept ID --to ACCOUNT",
		Short: "Take a give-up into an account",
		Long: `Take a give-up into an account of the member that it was offered to. If the limits
reject that, it stays on offer, and the exit code is 1.`,
		Example: "  riskgate desk moves --offered\n  riskgate desk accept gu-52 --to M001-C1",
		Args:    oneArgument(offerArgument),
	}
	var to market.AccountID
	toFlag(cmd, &to)
	return asOnline(cmd, func(d *deskClient) error {
		m, err := d.AcceptGiveUp(d.ctx, api.CommandID(d.args[0]), to)
		if err != nil {
			return withRetryAdvice(err, runAgain)
		}
		return d.printMoveOutcome(m)
	})
}

func refuseCommand() *cobra.Command {
	return asOnline(&cobra.Command{
		Use:     "refuse ID",
		Short:   "Refuse a give-up, or withdraw your own",
		Example: "  riskgate desk refuse gu-52",
		Args:    oneArgument(offerArgument),
	}, func(d *deskClient) error {
		m, err := d.DeclineGiveUp(d.ctx, api.CommandID(d.args[0]))
		if err == nil {
			d.printLine("%s", describeMove(m))
			d.printLine("NOT moved: it is declined by %s.", m.Reviewer)
		}
		return withRetryAdvice(err, runAgain)
	})
}

func movesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "moves",
		Short:   "List allocations, transfers and give-ups, the newest first",
		Example: "  riskgate desk moves --offered",
	}
	offered := cmd.Flags().Bool("offered", false, "only the give-ups that wait for the other member")
	return asList(cmd, view.Transfers, func(d *deskClient, limit int) ([]api.Move, bool, error) {
		return d.Moves(d.ctx, *offered, limit)
	})
}

// describeMove describes a move in one line. It names the member of an account that is hidden or not yet chosen.
func describeMove(m api.Move) string {
	legs := m.MovedLegs()
	if len(legs) == 0 {
		legs = []api.Leg{
			{Side: m.Side, Symbol: m.Symbol, Expiry: m.Expiry, Strike: m.Strike, Quantity: m.Quantity, Price: m.Price},
		}
	}
	return fmt.Sprintf("%s %s: %s, from %s to %s", moveNames[m.Action], m.ID, describeLegs(legs),
		cmp.Or(string(m.From), "member "+string(m.FromMember)), cmp.Or(string(m.To), "member "+string(m.ToMember)))
}

// printMoveOutcome prints a move, and returns an error unless the trade has moved.
func (d *deskClient) printMoveOutcome(m api.Move) error {
	d.printLine("%s", describeMove(m))
	advice := ""
	if id := d.cmd.Flag("id"); id != nil && id.Changed {
		advice = " To ask again, use another --id."
	}
	switch m.Status {
	case api.Moved:
		d.printLine("Moved: decision %s of %s.", m.Decision, m.Date)
		return nil
	case api.OfferDeclined, api.OfferLapsed: // this run has repeated the id of an old offer
		return fmt.Errorf("NOT moved: the offer is %s.%s", m.Status, advice)
	case api.Offered:
		advice = " It stays on offer."
	}
	return fmt.Errorf("NOT moved: it was %s.%s\nUntil %s closes, see why with\n  %s",
		describeVerdict(api.Verdict{Decision: "rejected", Reason: m.Rejection, Detail: m.Detail}), advice, m.Date,
		d.ownCommandLine("why", fmt.Sprint(m.Decision)))
}
