package cli

import (
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
)

func notifyCommand() *cobra.Command {
	return asChange(&cobra.Command{
		Use:   "notify ACCOUNT SYMBOL SECURITY=CONTRACTS[@DEPOSITORY]...",
		Short: "Say which securities of a basket a seller will deliver",
		Long: `Say which securities of a basket a seller will deliver, on the evening of the last
trading day. In the first window this replaces the account's earlier notice; in the
other two it adds to it. "riskgate desk report today baskets" lists the choices.`,
		Example: deskExamples("notify",
			`M002-P TESH19F TFIT10040522=300 TFIT15240720=100@DECEVAL --reason "client's letter"`),
		Args: argumentsBetween(3, math.MaxInt,
			"an account, a symbol, and then SECURITY=CONTRACTS for each deliverable"),
	}, func(c *change) error {
		notice := api.Notice{
			ID: c.id, Reason: c.reason, Account: market.AccountID(c.args[0]), Symbol: market.Symbol(c.args[1]),
		}
		for _, arg := range c.args[2:] {
			security, rest, found := strings.Cut(arg, "=")
			if !found {
				return misused.errorf("%q is not SECURITY=CONTRACTS", arg)
			}
			quantity, depository, _ := strings.Cut(rest, "@")
			notice.Deliverables = append(notice.Deliverables, api.Deliverable{
				Security: market.Symbol(security), Quantity: api.Decimal(quantity),
				Depository: market.Depository(depository),
			})
		}
		command, err := c.Notify(c.ctx, notice)
		if err == nil {
			c.printEffects(command)
			c.printCommandStatus(command)
		}
		return err
	})
}

func confirmCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "confirm FILE",
		Short: "Record transfers that a depository or the central bank has made",
		Long: `Record transfers, whole or in part. FILE, or - for standard input, has the columns
due, party and asset of "riskgate desk transfers", and then received, for what came
in, or sent, for what went out. Each amount is added to those before it, so give
--id if the same file might be sent twice. It waits for a second officer.`,
		Example: `  riskgate desk confirm deceval-0930.csv --reason "DECEVAL, 09:30" --id deceval-0930
  printf 'due,party,asset,received\n2019-01-23,M004-P,ECOPETROL,920000\n' | riskgate desk confirm - --reason "order 71"`,
		Args: oneArgument("the confirmations file, or - for standard input"),
	}
	options := notationFlags(cmd)
	return asEdit(cmd, func(c *change) error {
		return c.submitFile(c.args[0], market.Deposit, market.TableConfirmations, *options)
	})
}

func failCommand() *cobra.Command {
	return asEdit(&cobra.Command{
		Use:   "fail DUE ACCOUNT SECURITY PRICE",
		Short: "Declare that a seller will not deliver the rest",
		Long: `Declare that a seller will not deliver the rest of a security. The next close settles
it by differences, with its penalties. PRICE is the reference price: a share's, or a
bond's per 100 with its accrued coupon. Until that close, the price none takes the
declaration back. It waits for a second officer.`,
		Example: deskExamples("fail", `2019-01-23 M004-C3 ECOPETROL 2985 --reason "no shares by 17:00"`),
		Args: argumentsBetween(4, 4,
			"the day due, the account and the asset from riskgate desk transfers, and then the reference price"),
	}, func(c *change) error {
		return c.submitCells(market.Set, market.TableConfirmations,
			"due="+c.args[0], "party="+c.args[1], "asset="+c.args[2], "failed_price="+c.args[3])
	})
}
