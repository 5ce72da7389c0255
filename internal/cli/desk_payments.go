package cli

import (
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/view"
)

func paymentsCommand() *cobra.Command {
	return asQuery(&cobra.Command{
		Use:   "payments",
		Short: "Show what the clearing members owe",
		Long: `Show what the clearing members owe from the last close, and what was still unpaid
at it. An unpaid amount uses the member's LRI until "riskgate desk paid" records it.`,
		Example: "  riskgate desk payments",
	}, func(d *deskClient) error {
		payments, err := d.Payments(d.ctx)
		if err != nil {
			return err
		}
		return d.printTable(view.Payments(payments))
	})
}

func paidCommand() *cobra.Command {
	return asEdit(&cobra.Command{
		Use:   "paid PAYMENT [AMOUNT]",
		Short: "Record that a member has paid",
		Long: `Record that a member has paid AMOUNT more, or all that is unpaid. It frees the
member's LRI, so it waits for a second officer.`,
		Example: deskExamples("paid", `2019-03-08-001 --reason "wire 8850" --id wire-8850`,
			`2019-03-08-002 5000000 --reason "wire 8851, a part"`),
		Args: argumentsBetween(1, 2,
			"a payment from riskgate desk payments, and then an amount unless it is all that is unpaid"),
	}, func(c *change) error {
		payment := "payment=" + c.args[0]
		if len(c.args) == 1 {
			return c.submitCells(market.Pay, market.TablePayments, payment)
		}
		return c.submitCells(market.Deposit, market.TablePayments, payment, "paid="+c.args[1])
	})
}
