package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

// switchCommands are short forms of set, for what is urgent.
func switchCommands() []*cobra.Command {
	return []*cobra.Command{
		haltCommand("halt", "Halt the whole market, or one venue", "yes"),
		haltCommand("resume", "End a halt of the market, or of a venue", "no"),
		suspendCommand("suspend", "Suspend a member or a contract", market.Suspended, "yes"),
		suspendCommand("reactivate", "End a suspension, or a member's reduce-only", market.Active, "no"),
		reduceOnlyCommand(),
	}
}

// set gives a command that changes one cell of the row that a key names.
func (o order) set(d *desk, t market.Table, key, column, value string) (api.Command, error) {
	layout, _ := t.Layout()
	return o.give(d, api.Edit{Action: market.Set, Table: t, Row: map[string]string{layout.Key[0]: key, column: value}})
}

// examples writes a line of help for each way to call a command.
func examples(name string, arguments ...string) string {
	lines := make([]string, len(arguments))
	for i, text := range arguments {
		lines[i] = fmt.Sprintf("  riskgate desk %s %s", name, text)
	}
	return strings.Join(lines, "\n")
}

func haltCommand(name, short, halted string) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " [--venue VENUE]", Short: short,
		Example: examples(name, `--reason "incident 17"`, `--venue BVC --reason "incident 17"`),
	}
	venue := cmd.Flags().String("venue", "", "only this `VENUE` (default: the whole market)")
	return acting(cmd, func(d *desk, o order) (api.Command, error) {
		// A blank --venue, as from an unset variable, must be refused and not taken for the whole market.
		if cmd.Flag("venue").Changed {
			return o.set(d, market.TableVenues, *venue, "halted", halted)
		}
		return o.set(d, market.TableSettings, "halted", "value", halted)
	})
}

func suspendCommand(name, short string, status market.Status, suspended string) *cobra.Command {
	cmd := &cobra.Command{
		Use: name + " (--member MEMBER | --contract SYMBOL)", Short: short,
		Example: examples(name, `--member M007 --reason "margin call 12"`, `--contract TRMH19F --reason "notice 31"`),
	}
	cmd.Flags().String("member", "", "the `MEMBER`")
	contract := cmd.Flags().String("contract", "", "the contract's `SYMBOL`")
	cmd.MarkFlagsOneRequired("member", "contract")
	cmd.MarkFlagsMutuallyExclusive("member", "contract")
	return acting(cmd, func(d *desk, o order) (api.Command, error) {
		if cmd.Flag("contract").Changed {
			return o.set(d, market.TableContracts, *contract, "suspended", suspended)
		}
		return o.set(d, market.TableMembers, d.flag("member"), "status", string(status))
	})
}

func reduceOnlyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "reduce-only --member MEMBER",
		Short:   "Let a member only reduce its positions",
		Example: `  riskgate desk reduce-only --member M007 --reason "margin call 12"`,
	}
	cmd.Flags().String("member", "", "the `MEMBER`")
	require(cmd, "member")
	return acting(cmd, func(d *desk, o order) (api.Command, error) {
		return o.set(d, market.TableMembers, d.flag("member"), "status", string(market.ReduceOnly))
	})
}
