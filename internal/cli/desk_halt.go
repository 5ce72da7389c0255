package cli

import (
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
)

// haltCommands returns the commands that stop and restart trading. Each is a short form of "desk set", for urgent use.
func haltCommands() []*cobra.Command {
	return []*cobra.Command{
		haltCommand("halt", "Halt the whole market, or one venue", "yes"),
		haltCommand("resume", "End a halt of the market, or of a venue", "no"),
		suspendCommand("suspend", "Suspend a member or a contract", market.Suspended, "yes"),
		suspendCommand("reactivate", "End a suspension, or a member's reduce-only", market.Active, "no"),
		reduceOnlyCommand(),
	}
}

// setCell submits a change to one cell of the row that has the key.
func (c *change) setCell(t market.Table, key, column, value string) error {
	layout, _ := t.Layout()
	return c.submitRow(market.Set, t, map[string]string{layout.Key[0]: key, column: value})
}

// haltCommand returns a command that writes halted, which is "yes" or "no", for the market or for a venue.
func haltCommand(name, short, halted string) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " [--venue VENUE]", Short: short,
		Example: deskExamples(name, `--reason "incident 17"`, `--venue BVC --reason "incident 17"`),
	}
	venue := stringFlag(cmd, "venue", "only this `VENUE` (default: the whole market)")
	return asEdit(cmd, func(c *change) error {
		// A blank --venue, as from an unset variable, must be refused and not taken for the whole market.
		if cmd.Flag("venue").Changed {
			return c.setCell(market.TableVenues, *venue, "halted", halted)
		}
		return c.setCell(market.TableSettings, "halted", "value", halted)
	})
}

// suspendCommand returns a command that writes either a member's status or a contract's suspended, "yes" or "no".
func suspendCommand(name, short string, status market.Status, suspended string) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " (--member MEMBER | --contract SYMBOL)", Short: short,
		Example: deskExamples(name, `--member M007 --reason "margin call 12"`,
			`--contract TRMH19F --reason "notice 31"`),
	}
	member := stringFlag(cmd, "member", "the `MEMBER`")
	contract := stringFlag(cmd, "contract", "the contract's `SYMBOL`")
	cmd.MarkFlagsOneRequired("member", "contract")
	cmd.MarkFlagsMutuallyExclusive("member", "contract")
	return asEdit(cmd, func(c *change) error {
		if cmd.Flag("contract").Changed {
			return c.setCell(market.TableContracts, *contract, "suspended", suspended)
		}
		return c.setCell(market.TableMembers, *member, "status", string(status))
	})
}

func reduceOnlyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "reduce-only --member MEMBER",
		Short:   "Let a member only reduce its positions",
		Example: `  riskgate desk reduce-only --member M007 --reason "margin call 12"`,
	}
	member := stringFlag(cmd, "member", "the `MEMBER`")
	require(cmd, "member")
	return asEdit(cmd, func(c *change) error {
		return c.setCell(market.TableMembers, *member, "status", string(market.ReduceOnly))
	})
}
