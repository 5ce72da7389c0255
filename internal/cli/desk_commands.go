package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
	"github.com/riskgate/riskgate/internal/web/view"
)

func commandsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "commands",
		Short:   "List officers' commands, the newest first",
		Example: "  riskgate desk commands --pending",
	}
	pending := cmd.Flags().Bool("pending", false, "only those that wait for a second officer")
	feed := cmd.Flags().Bool("feed", false, "those of price feeds instead")
	cmd.MarkFlagsMutuallyExclusive("pending", "feed")
	return asList(cmd, view.Commands, func(d *deskClient, limit int) ([]api.Command, bool, error) {
		which := client.AllCommands
		if *pending {
			which = client.PendingCommands
		} else if *feed {
			which = client.FeedCommands
		}
		return d.Commands(d.ctx, which, limit)
	})
}

// showCommandCommand returns "desk command", which shows one of the commands that "desk commands" lists.
func showCommandCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:     "command ID",
		Short:   "Show one command, and each cell that it changes",
		Example: "  riskgate desk command wire-8841",
		Args:    oneArgument("the command's id"),
	}, func(d *deskClient) error {
		c, err := d.Command(d.ctx, api.CommandID(d.args[0]))
		if err != nil {
			return err
		}
		d.printLine("Given by %s at %s: %s", c.Operator, view.Timestamp(c.Received), c.Reason)
		err = d.printTableInText(view.Effects(c.Effects))
		d.printEffectsFooter(c)
		d.printCommandStatus(c)
		return err
	})
}

// withComment is asOnline for a command that takes --comment. Every such command is safe to repeat.
func withComment(cmd *cobra.Command, run func(*deskClient, api.Remark) error) *cobra.Command {
	var remark api.Remark
	textFlag(cmd, &remark.Comment, "comment", "a remark, as `TEXT` for the journal")
	return asOnline(cmd, func(d *deskClient) error { return withRetryAdvice(run(d, remark), runAgain) })
}

// asReview makes cmd approve or decline a pending command, by calling review.
func asReview(
	cmd *cobra.Command, review func(*client.Client, context.Context, api.CommandID, api.Remark) (api.Command, error),
) *cobra.Command {
	cmd.Args = oneArgument("an id from riskgate desk commands --pending")
	return withComment(cmd, func(d *deskClient, remark api.Remark) error {
		c, err := review(d.Client, d.ctx, api.CommandID(d.args[0]), remark)
		if err == nil {
			d.printEffects(c)
			d.printCommandStatus(c)
		}
		return err
	})
}

func approveCommand() *cobra.Command {
	return asReview(&cobra.Command{
		Use:   "approve ID",
		Short: "Put another officer's pending command in force",
		Example: `  riskgate desk command wire-8841    # read it first
  riskgate desk approve wire-8841 --comment "seen at the bank"`,
	}, (*client.Client).Approve)
}

func declineCommand() *cobra.Command {
	return asReview(&cobra.Command{
		Use:     "decline ID",
		Short:   "Decline a pending command, or withdraw your own",
		Example: `  riskgate desk decline wire-8841 --comment "no such wire"`,
	}, (*client.Client).Decline)
}

func (d *deskClient) printEffects(c api.Command) {
	for _, e := range c.Effects {
		d.printLine("%s", view.Effect(e))
	}
	d.printEffectsFooter(c)
}

// printEffectsFooter follows a list of a command's effects with the number that it leaves out, and the warnings.
func (d *deskClient) printEffectsFooter(c api.Command) {
	if c.EffectCount == 0 {
		d.printLine("No cell changes: each is already as asked.")
	} else if more := c.EffectCount - len(c.Effects); more > 0 {
		d.printLine("and %s more", more)
	}
	for _, warning := range c.Warnings {
		d.printLine("WARNING: %s", warning)
	}
}

func (d *deskClient) printCommandStatus(c api.Command) {
	switch {
	case c.Status == api.Pending:
		d.printLine("NOT in force yet: command %s waits for a second officer, who approves it with", c.ID)
		d.printLine("  %s", d.commandLine(gatewayFlags, "approve", string(c.ID)))
	case c.Status == api.Declined:
		d.printLine("NOT in force: command %s was declined by %s.", c.ID, c.Reviewer)
	case c.Reviewer != "":
		d.printLine("In force: command %s, approved by %s.", c.ID, c.Reviewer)
	default:
		d.printLine("In force: command %s.", c.ID)
	}
	if c.Comment != "" {
		d.printLine("Comment: %s", c.Comment)
	}
}
