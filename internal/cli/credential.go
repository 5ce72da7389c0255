package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/cluster"
	"github.com/riskgate/riskgate/internal/credential"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/web/view"
	"github.com/riskgate/riskgate/persistence"
)

func credentialCommand() *cobra.Command {
	cmd := commandGroup(&cobra.Command{
		Use:   "credential",
		Short: "Create, list and revoke venues' passwords and operators' tokens",
		Long:  "Manage a data folder's credentials. A running gateway sees each change at once.",
	})
	cmd.AddCommand(createCredentialCommand(), listCredentialsCommand(), revokeCredentialCommand(),
		confirmRevocationsCommand())
	return cmd
}

// holder is the flags that name a data folder, and a venue or an operator.
type holder struct{ dir, venue, operator string }

func (h *holder) register(cmd *cobra.Command, alternatives ...string) {
	dataFlag(cmd, &h.dir)
	textFlag(cmd, &h.venue, "venue", "a venue's `ID`, as in venues.csv")
	textFlag(cmd, &h.operator, "operator", "an operator's `NAME`")
	alternatives = append(alternatives, "venue", "operator")
	cmd.MarkFlagsOneRequired(alternatives...)
	cmd.MarkFlagsMutuallyExclusive(alternatives...)
}

func (h *holder) who() (credential.Kind, string) {
	if h.venue != "" {
		return credential.Venue, h.venue
	}
	return credential.Operator, h.operator
}

func createCredentialCommand() *cobra.Command {
	var h holder
	var access credential.Access
	var expires time.Time
	cmd := &cobra.Command{
		Use:   "create --data DIR (--venue ID | --operator NAME [--role ROLE]) [--expires WHEN]",
		Short: "Print a new password or token",
		Long: `Print a new secret on standard output. Only its hash is kept, so it cannot be shown
again. The holder's earlier secrets go on working until they expire or are revoked.

An operator's role is one of:
  viewer         sees everything, and changes nothing
  officer        also acts on risk, and approves what another has asked for
  administrator  also changes the market's structure and parameters
  feed           sends prices, and nothing else
  member         sees only the structure of the member named by --member

Give each person a name of their own: approval goes by name.`,
		Example: "  riskgate credential create --data my-data --venue BVC\n" +
			"  riskgate credential create --data my-data --operator officer-1 --expires 90d\n" +
			"  riskgate credential create --data my-data --operator M001-desk --role member --member M001",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			kind, name := h.who()
			if kind == credential.Operator {
				access.Role = cmp.Or(access.Role, operator.Officer)
			}
			_, missing := os.Stat(h.dir)
			c, secret, err := credential.In(h.dir).CreateUntil(kind, name, access, expires)
			if err != nil {
				return err
			}
			if missing != nil {
				cmd.PrintErrf("warning: %s is a new data folder; a gateway that serves from any other will not know "+
					"this secret\n", h.dir)
			}
			use := "as Authorization: Bearer TOKEN, or sign in to the console with it. Its role is " + string(c.Role)
			if c.Kind == credential.Venue {
				use = "as Password(554), with Username(553) " + c.Name
			}
			cmd.PrintErrf("Created %s for %s %s. It is shown only this once; send it %s.\n", c.ID, c.Kind, c.Name, use)
			if !expires.IsZero() {
				cmd.PrintErrf("It expires at %s.\n", expires.Format(time.RFC3339))
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), secret)
			warnOfUnknownHolder(cmd, h.dir, c)
			return err
		},
	}
	h.register(cmd)
	textFlag(cmd, &access.Role, "role", "the operator's `ROLE` (default officer)")
	textFlag(cmd, &access.Member, "member", "for the member role, the member's `ID`")
	parsedFlag(cmd, &expires, credential.ParseExpiry, "expires",
		"`WHEN` it stops working: 12h or 90d from now, say, or an instant in RFC 3339 (default never)")
	return cmd
}

// holderTimeout bounds the wait for a folder's market. A gateway that is starting shows it only once it has recovered.
const holderTimeout = 5 * time.Second

// warnOfUnknownHolder does not refuse, because a credential may be made before its venue or member is added.
func warnOfUnknownHolder(cmd *cobra.Command, dir string, c credential.Credential) {
	if c.Kind != credential.Venue && c.Member == "" {
		return
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), holderTimeout)
	defer cancel()
	m, err := persistence.ReadParticipants(ctx, dir)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the market was not read within %v", holderTimeout)
	}
	switch {
	case err != nil:
		cmd.PrintErrf("warning: cannot tell whether %s exists: %v\n", cmp.Or(string(c.Member), c.Name), err)
	case m == nil: // the gateway gives the warning when it seeds the folder
	default:
		if err := c.CheckHolder(m); err != nil {
			cmd.PrintErrf("warning: %v; if that is a slip, revoke %s\n", err, c.ID)
		}
	}
}

func listCredentialsCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use: "list --data DIR", Short: "List the credentials, without their secrets",
		Example: "  riskgate credential list --data my-data", Args: cobra.NoArgs,
	}
	dataFlag(cmd, &dir)
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		_, statErr := os.Stat(dir)
		all, err := credential.In(dir).List()
		if err = errors.Join(statErr, err); err != nil {
			return err
		}
		return view.Credentials(all).Write(cmd.OutOrStdout(), *format)
	}
	return cmd
}

func revokeCredentialCommand() *cobra.Command {
	var h holder
	cmd := &cobra.Command{
		Use:     "revoke --data DIR (--id ID | --venue ID | --operator NAME)",
		Example: "  riskgate credential revoke --data my-data --operator officer-1",
		Short:   "Revoke one credential, or all of a holder's",
		Long: `Revoke credentials. A venue that logged on with one is logged out within about a second.

In the folder of a cluster's node, the command succeeds only once the leader and a
majority of the voters have the revocation on disk, so the node must be running.
If it fails, the revocation still stands on this node and spreads when it can.`,
		Args: cobra.NoArgs,
	}
	id := cmd.Flags().String("id", "", "one credential's `ID`, from credential list")
	h.register(cmd, "id")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if _, err := os.Stat(h.dir); err != nil {
			return err
		}
		kind, name := h.who()
		revoked, err := cluster.Revoke(cmd.Context(), h.dir, func(c credential.Credential) bool {
			return c.ID == credential.ID(*id) || c.Kind == kind && c.Name == name
		})
		unconfirmed := errors.Is(err, cluster.ErrUnconfirmed)
		if unconfirmed {
			err = withConfirmAdvice(err, h.dir)
		}
		for _, c := range revoked {
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Revoked %s of %s %s.\n", c.ID, c.Kind, c.Name)
			} else {
				cmd.PrintErrf("%s of %s %s is revoked in this folder, and other nodes may still honour it.\n", c.ID,
					c.Kind, c.Name)
			}
		}
		if len(revoked) == 0 && (err == nil || unconfirmed) {
			return errors.Join(errors.New("no credential matches; see riskgate credential list"), err)
		}
		return err
	}
	return cmd
}

// withConfirmAdvice says what to do about revocations that a cluster has not confirmed.
func withConfirmAdvice(err error, dir string) error {
	return fmt.Errorf("%w\nThey stand on this node, and spread once it reaches the others.\n"+
		"Revoke in the other nodes' folders too, or later run: riskgate credential confirm --data %s",
		err, shellWord(dir))
}

func confirmRevocationsCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "confirm --data DIR",
		Short: "Check that a cluster has all that was revoked on one of its nodes",
		Long: `Exit 0 once the leader and a majority of the voters have on disk every revocation in
a running node's folder. It is for after a revoke that could not reach them.`,
		Example: "  riskgate credential confirm --data my-data",
		Args:    cobra.NoArgs,
	}
	dataFlag(cmd, &dir)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !cluster.IsNode(dir) {
			return fmt.Errorf("%s is not the data folder of a cluster's node, so it has nothing to confirm", dir)
		} else if err := cluster.ConfirmRevocations(cmd.Context(), dir); err != nil {
			return withConfirmAdvice(fmt.Errorf("%w: %w", cluster.ErrUnconfirmed, err), dir)
		}
		_, err := fmt.Fprintln(cmd.OutOrStdout(), "A majority of the voters has every revocation of this node.")
		return err
	}
	return cmd
}
