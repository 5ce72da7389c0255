package cli

import (
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

func alertsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "alerts",
		Short:   "List alerts, the newest first",
		Example: "  riskgate desk alerts --open",
	}
	open := cmd.Flags().Bool("open", false, "only those that nobody has acknowledged")
	return asList(cmd, view.Alerts, func(d *deskClient, limit int) ([]api.Alert, bool, error) {
		return d.Alerts(d.ctx, *open, limit)
	})
}

func acknowledgeCommand() *cobra.Command {
	return withComment(&cobra.Command{
		Use:     "acknowledge NUMBER",
		Short:   "Acknowledge an alert",
		Example: `  riskgate desk acknowledge 3 --comment "called the member"`,
		Args:    oneArgument("the alert's number"),
	}, func(d *deskClient, remark api.Remark) error {
		n, err := parseNumber[api.AlertNumber](d.args[0], "alerts")
		if err != nil {
			return err
		}
		a, err := d.Acknowledge(d.ctx, n, remark)
		if err == nil {
			d.printLine("Alert %s is acknowledged by %s: %s", a.Number, a.AcknowledgedBy, a.Text)
		}
		return err
	})
}
