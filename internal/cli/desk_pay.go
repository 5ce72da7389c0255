package cli

import (
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/view"
)

func paymentsCommand() *cobra.Command {
	return showing(&cobra.Command{
		Use:   "payments",
		Short: "Show what the clearing members owe",
		Long: `Show what the clearing members owe from the last close, and what was still unpaid
at it. An unpaid amount uses the member's LRI until "riskgate desk paid" records it.`,
		Example: "  riskgate desk payments",
	}, func(d *desk) error {
		payments, err := d.Payments(d.ctx)
		if err != nil {
			return err
		}
		return d.print(view.Payments(payments))
	})
}

func paidCommand() *cobra.Command {
	return acting(&cobra.Command{
		Use:   "paid PAYMENT [AMOUNT]",
		Short: "Record that a member has paid",
		Long: `Record that a member has paid AMOUNT more, or all that is unpaid. It frees the
member's LRI, so it waits for a second officer.`,
		Example: examples("paid", `2019-03-08-001 --reason "wire 8850" --id wire-8850`,
			`2019-03-08-002 5000000 --reason "wire 8851, a part"`),
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 1 || len(args) > 2 {
				return errors.New("paid takes a payment from riskgate desk payments, and then an amount unless it " +
					"is all that is unpaid")
			}
			return nil
		},
	}, func(d *desk, o order) (c api.Command, err error) {
		var amount string
		if len(d.args) == 2 {
			amount = d.args[1]
		} else if amount, err = d.amountInFull(o.id, market.PaymentID(d.args[0])); err != nil {
			return c, err
		}
		row, err := parseCells([]string{"payment=" + d.args[0], "paid=" + amount})
		if err != nil {
			return c, err
		}
		return o.give(d, api.Edit{Action: market.Deposit, Table: market.TablePayments, Row: row})
	})
}

// amountInFull is what is unpaid or, if the command has been given before, what was then: a retry must be the same
// request.
func (d *desk) amountInFull(id api.CommandID, payment market.PaymentID) (string, error) {
	switch first, err := d.Command(d.ctx, id); {
	case err != nil && !refusedWith(err, http.StatusNotFound):
		return "", err
	case err == nil && len(first.Effects) == 1 && first.Effects[0].Table == market.TablePayments:
		before, _ := decimal.NewFromString(first.Effects[0].Before)
		after, err := decimal.NewFromString(first.Effects[0].After)
		return after.Sub(before).StringFixed(2), err
	}
	payments, err := d.Payments(d.ctx)
	if err != nil {
		return "", err
	}
	at := slices.IndexFunc(payments, func(p api.Payment) bool { return p.Payment == payment })
	if at < 0 {
		return "", fmt.Errorf("there is no payment %q in riskgate desk payments", payment)
	}
	unpaid, err := decimal.NewFromString(string(payments[at].Unpaid))
	if err == nil && unpaid.IsZero() {
		err = fmt.Errorf("payment %s is already paid in full", payment)
	}
	return unpaid.StringFixed(2), err
}
