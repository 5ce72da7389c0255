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
	cmd := asGroup(&cobra.Command{
		Use:   "credential",
		Short: "Create, list and revoke venues' passwords and operators' tokens",
		Long:  "Manage a data folder's credentials. A running gateway sees each change at once.",
	})
	cmd.AddCommand(createCredentialCommand(), listCredentialsCommand(), revokeCredentialCommand(),
		confirmRevocationsCommand())
	return cmd
}

// ownerFlags holds the flags that name the owner of a credential: a venue or an operator.
type ownerFlags struct{ venue, operator string }

// addTo adds the flags to cmd, and requires exactly one of them or of the alternative flags.
func (o *ownerFlags) addTo(cmd *cobra.Command, alternatives ...string) {
	textFlag(cmd, &o.venue, "venue", "a venue's `ID`, as in venues.csv")
	textFlag(cmd, &o.operator, "operator", "an operator's `NAME`")
	alternatives = append(alternatives, "venue", "operator")
	cmd.MarkFlagsOneRequired(alternatives...)
	cmd.MarkFlagsMutuallyExclusive(alternatives...)
}

func (o *ownerFlags) kindAndName() (credential.Kind, string) {
	if o.venue != "" {
		return credential.Venue, o.venue
	}
	return credential.Operator, o.operator
}

func createCredentialCommand() *cobra.Command {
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
		Example: `  riskgate credential create --data my-data --venue BVC
  riskgate credential create --data my-data --operator officer-1 --expires 90d
  riskgate credential create --data my-data --operator M001-desk --role member --member M001`,
	}
	var owner ownerFlags
	var access credential.Access
	var expires time.Time
	dir := dataFlag(cmd)
	owner.addTo(cmd)
	textFlag(cmd, &access.Role, "role", "the operator's `ROLE` (default officer)")
	textFlag(cmd, &access.Member, "member", "for the member role, the member's `ID`")
	parsedFlag(cmd, &expires, credential.ParseExpiry, "expires",
		"`WHEN` it stops working: 12h or 90d from now, say, or an instant in RFC 3339 (default never)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		kind, name := owner.kindAndName()
		if kind == credential.Operator {
			access.Role = cmp.Or(access.Role, operator.Officer)
		}
		_, statErr := os.Stat(*dir)
		c, secret, err := credential.In(*dir).CreateUntil(kind, name, access, expires)
		if err != nil {
			return err
		}
		if statErr != nil {
			printWarning(*dir + " is a new data folder; a gateway that serves from any other will not know this secret")
		}
		use := "as Authorization: Bearer TOKEN, or sign in to the console with it. Its role is " + string(c.Role)
		if c.Kind == credential.Venue {
			use = "as Password(554), with Username(553) " + c.Name
		}
		cmd.PrintErrf("Created %s for %s %s. It is shown only this once; send it %s.\n", c.ID, c.Kind, c.Name, use)
		if !expires.IsZero() {
			cmd.PrintErrf("It expires at %s.\n", expires.Format(time.RFC3339))
		}
		_, err = fmt.Println(secret)
		warnOfUnknownOwner(cmd, *dir, c)
		return err
	}
	return cmd
}

// marketReadTimeout bounds the wait for a data folder's market, which cannot be read while a gateway is recovering.
const marketReadTimeout = 5 * time.Second

// warnOfUnknownOwner warns if the credential's venue or member is not in the market. That is not an error, because a
// credential may be created before its venue or member is added.
func warnOfUnknownOwner(cmd *cobra.Command, dir string, c credential.Credential) {
	if c.Kind != credential.Venue && c.Member == "" {
		return
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), marketReadTimeout)
	defer cancel()
	m, err := persistence.ReadParticipants(ctx, dir)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the market was not read within %v", marketReadTimeout)
	}
	switch {
	case err != nil:
		cmd.PrintErrf("warning: cannot tell whether %s exists: %v\n", cmp.Or(string(c.Member), c.Name), err)
	case m == nil: // The folder has no market yet. The gateway gives this warning when it seeds the folder.
	default:
		if err := c.CheckHolder(m); err != nil {
			cmd.PrintErrf("warning: %v; if that is a slip, revoke %s\n", err, c.ID)
		}
	}
}

func listCredentialsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list --data DIR",
		Short:   "List the credentials, without their secrets",
		Example: "  riskgate credential list --data my-data",
	}
	dir := dataFlag(cmd)
	format := formatFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, _ []string) error {
		_, statErr := os.Stat(*dir)
		all, err := credential.In(*dir).List()
		if err = errors.Join(statErr, err); err != nil {
			return err
		}
		return view.Credentials(all).Write(os.Stdout, *format)
	}
	return cmd
}

func revokeCredentialCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "revoke --data DIR (--id ID | --venue ID | --operator NAME)",
		Example: "  riskgate credential revoke --data my-data --operator officer-1",
		Short:   "Revoke one credential, or all of a holder's",
		Long: `Revoke credentials. A venue that logged on with one is logged out within about a second.

In the folder of a cluster's node, the command succeeds only once the leader and a
majority of the voters have the revocation on disk, so the node must be running.
If it fails, the revocation still stands on this node and spreads when it can.`,
	}
	id := stringFlag(cmd, "id", "one credential's `ID`, from credential list")
	dir := dataFlag(cmd)
	var owner ownerFlags
	owner.addTo(cmd, "id")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if _, err := os.Stat(*dir); err != nil {
			return err
		}
		kind, name := owner.kindAndName()
		revoked, err := cluster.Revoke(cmd.Context(), *dir, func(c credential.Credential) bool {
			return c.ID == credential.ID(*id) || c.Kind == kind && c.Name == name
		})
		unconfirmed := errors.Is(err, cluster.ErrUnconfirmed)
		if unconfirmed {
			err = withConfirmAdvice(err, *dir)
		}
		for _, c := range revoked {
			if err == nil {
				fmt.Printf("Revoked %s of %s %s.\n", c.ID, c.Kind, c.Name)
			} else {
				cmd.PrintErrf("%s of %s %s is revoked in this folder, and other nodes may still honour it.\n",
					c.ID, c.Kind, c.Name)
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
	cmd := &cobra.Command{
		Use:   "confirm --data DIR",
		Short: "Check that a cluster has all that was revoked on one of its nodes",
		Long: `Exit 0 once the leader and a majority of the voters have on disk every revocation in
a running node's folder. It is for after a revoke that could not reach them.`,
		Example: "  riskgate credential confirm --data my-data",
	}
	dir := dataFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !cluster.IsNode(*dir) {
			return fmt.Errorf("%s is not the data folder of a cluster's node, so it has nothing to confirm", *dir)
		}
		if err := cluster.ConfirmRevocations(cmd.Context(), *dir); err != nil {
			return withConfirmAdvice(fmt.Errorf("%w: %w", cluster.ErrUnconfirmed, err), *dir)
		}
		_, err := fmt.Println("A majority of the voters has every revocation of this node.")
		return err
	}
	return cmd
}
