package cli

import (
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

func accountCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:     "account ID",
		Short:   "Show an account's positions, collateral and margin",
		Example: "  riskgate desk account M007-C1",
		Args:    oneArgument("an account from riskgate desk table accounts"),
	}, func(d *deskClient) error {
		a, err := d.Account(d.ctx, market.AccountID(d.args[0]))
		if err != nil {
			return err
		}
		d.printLine("Account %s (%s) of %s, cleared by %s.", a.Account, a.Kind, a.Member, a.ClearingMember)
		if len(a.Positions) == 0 {
			d.printLine("It has no positions.")
		}
		err = d.printTableInText(view.Positions(a.Positions))
		d.printLine("Cash: %s", grouped(a.Cash))
		for _, s := range a.Securities {
			d.printLine("Security %s: %s units", s.Security, grouped(s.Units))
		}
		d.printLine("Collateral that counts, after haircuts and caps: %s", grouped(a.Collateral))
		d.printLine("Margin: %s", grouped(a.Margin))
		d.printLine("It uses %s of the LRI and %s of the LMC of %s.", grouped(a.Risk), grouped(a.CallRisk),
			a.ClearingMember)
		return err
	})
}
