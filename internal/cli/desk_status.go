package cli

import (
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/web/view"
)

func statusCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:     "status",
		Short:   "Show halts, venues, latency and what awaits an officer",
		Example: "  riskgate desk status",
	}, func(d *deskClient) error {
		status, err := d.Status(d.ctx)
		if err != nil {
			return err
		}
		who, err := d.Me(d.ctx)
		if err != nil {
			return err
		}
		return d.printTable(view.Status(status, who))
	})
}

func limitUseCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:   "limits",
		Short: "Show every limit, the most used first",
		Long: `Show every limit, the most used first. The LRI and the LMC are in pesos, and the
LOLE in units of its underlying.`,
		Example: "  riskgate desk limits | head",
	}, func(d *deskClient) error {
		all, err := d.Limits(d.ctx)
		if err != nil {
			return err
		}
		return d.printTable(view.LimitUse(all.Limits))
	})
}
