package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// remarking is online for a command that takes --comment. Each such is safe to repeat as it is.
func remarking(cmd *cobra.Command, run func(*desk, api.Remark) error) *cobra.Command {
	var remark api.Remark
	textFlag(cmd, &remark.Comment, "comment", "a remark, as `TEXT` for the journal")
	return online(cmd, func(d *desk) error { return ifUnsure(run(d, remark), runAgain) })
}

func reviewing(
	cmd *cobra.Command, review func(*client.Client, context.Context, api.CommandID, api.Remark) (api.Command, error),
) *cobra.Command {
	cmd.Args = oneArgument("an id from riskgate desk commands --pending")
	return remarking(cmd, func(d *desk, remark api.Remark) error {
		c, err := review(d.Client, d.ctx, api.CommandID(d.args[0]), remark)
		if err == nil {
			d.sayEffects(c)
			d.sayStatus(c)
		}
		return err
	})
}

func approveCommand() *cobra.Command {
	return reviewing(&cobra.Command{
		Use:   "approve ID",
		Short: "Put another officer's pending command in force",
		Example: "  riskgate desk command wire-8841    # read it first\n  riskgate desk approve wire-8841 --comment " +
			"\"seen at the bank\"",
	}, (*client.Client).Approve)
}

func declineCommand() *cobra.Command {
	return reviewing(&cobra.Command{
		Use:     "decline ID",
		Short:   "Decline a pending command, or withdraw your own",
		Example: `  riskgate desk decline wire-8841 --comment "no such wire"`,
	}, (*client.Client).Decline)
}

func acknowledgeCommand() *cobra.Command {
	return remarking(&cobra.Command{
		Use:     "acknowledge NUMBER",
		Short:   "Acknowledge an alert",
		Example: `  riskgate desk acknowledge 3 --comment "called the member"`,
		Args:    oneArgument("the alert's number"),
	}, func(d *desk, remark api.Remark) error {
		n, err := parseNumber[api.AlertNumber](d.args[0], "alerts")
		if err != nil {
			return err
		}
		a, err := d.Acknowledge(d.ctx, n, remark)
		if err == nil {
			d.say("Alert %s is acknowledged by %s: %s", a.Number, a.AcknowledgedBy, a.Text)
		}
		return err
	})
}
