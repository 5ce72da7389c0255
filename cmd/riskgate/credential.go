package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/gateway/credential"
	"github.com/riskgate/riskgate/internal/tables/view"
	"github.com/riskgate/riskgate/internal/web/api"
)

func credentialCommand() *cobra.Command {
	cmd := commandGroup(&cobra.Command{
		Use:   "credential",
		Short: "Create, list and revoke venues' passwords and operators' tokens",
		Long:  "Manage a data folder's credentials. A running gateway sees each change at once.",
	})
	cmd.AddCommand(createCredentialCommand(), listCredentialsCommand(), revokeCredentialCommand())
	return cmd
}

// holder is the flags that name a data folder, and a venue or an operator.
type holder struct{ dir, venue, operator string }

func (h *holder) register(cmd *cobra.Command, alternatives ...string) {
	dataFlag(cmd, &h.dir)
	cmd.Flags().StringVar(&h.venue, "venue", "", "a venue's `ID`, as in venues.csv")
	cmd.Flags().StringVar(&h.operator, "operator", "", "an operator's `NAME`")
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
	cmd := &cobra.Command{
		Use:   "create --data DIR (--venue ID | --operator NAME [--role ROLE])",
		Short: "Print a new password or token",
		Long: `Print a new secret on standard output. Only its hash is kept, so it cannot be shown
again. The holder's earlier secrets go on working until they are revoked.

An operator's role is one of:
  viewer         sees everything, and changes nothing
  officer        also acts on risk, and approves what another has asked for
  administrator  also changes the market's structure and parameters
  feed           sends prices, and nothing else
  member         sees only the structure of the member named by --member

Give each person a name of their own: approval goes by name.`,
		Example: "  riskgate credential create --data my-data --venue BVC\n  riskgate credential create --data my-data --operator officer-1\n" +
			"  riskgate credential create --data my-data --operator M001-desk --role member --member M001",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			kind, name := h.who()
			if kind == credential.Operator {
				access.Role = cmp.Or(access.Role, api.Officer)
			}
			_, missing := os.Stat(h.dir)
			c, secret, err := credential.In(h.dir).Create(kind, name, access)
			if err != nil {
				return err
			}
			if missing != nil {
				cmd.PrintErrf("warning: %s is a new data folder; a gateway that serves from any other will not know this secret\n", h.dir)
			}
			use := "as Authorization: Bearer TOKEN, or sign in to the console with it. Its role is " + string(c.Role)
			if c.Kind == credential.Venue {
				use = "as Password(554), with Username(553) " + c.Name
			}
			cmd.PrintErrf("Created %s for %s %s. It is shown only this once; send it %s.\n", c.ID, c.Kind, c.Name, use)
			_, err = fmt.Fprintln(cmd.OutOrStdout(), secret)
			return err
		},
	}
	h.register(cmd)
	cmd.Flags().StringVar((*string)(&access.Role), "role", "", "the operator's `ROLE` (default officer)")
	cmd.Flags().StringVar((*string)(&access.Member), "member", "", "for the member role, the member's `ID`")
	return cmd
}

func listCredentialsCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{Use: "list --data DIR", Short: "List the credentials, without their secrets", Example: "  riskgate credential list --data my-data", Args: cobra.NoArgs}
	dataFlag(cmd, &dir)
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		_, statErr := os.Stat(dir)
		all, err := credential.In(dir).List()
		if err = errors.Join(statErr, err); err != nil {
			return err
		}
		t := view.TextTable("id", "kind", "name", "role", "member", "created")
		for _, c := range all {
			t.Rows = append(t.Rows, []string{string(c.ID), string(c.Kind), c.Name, string(c.Role), string(c.Member), c.Created.Format(time.RFC3339)})
		}
		return t.Write(cmd.OutOrStdout(), *format)
	}
	return cmd
}

func revokeCredentialCommand() *cobra.Command {
	var h holder
	cmd := &cobra.Command{
		Use:     "revoke --data DIR (--id ID | --venue ID | --operator NAME)",
		Example: "  riskgate credential revoke --data my-data --operator officer-1",
		Short:   "Revoke one credential, or all of a holder's",
		Long:    "Revoke credentials. A venue that logged on with one is logged out within about a second.",
		Args:    cobra.NoArgs,
	}
	id := cmd.Flags().String("id", "", "one credential's `ID`, from credential list")
	h.register(cmd, "id")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if _, err := os.Stat(h.dir); err != nil {
			return err
		}
		kind, name := h.who()
		revoked, err := credential.In(h.dir).Revoke(func(c credential.Credential) bool {
			return c.ID == credential.ID(*id) || c.Kind == kind && c.Name == name
		})
		if err != nil {
			return err
		} else if len(revoked) == 0 {
			return errors.New("no credential matches; see riskgate credential list")
		}
		for _, c := range revoked {
			fmt.Fprintf(cmd.OutOrStdout(), "Revoked %s of %s %s.\n", c.ID, c.Kind, c.Name)
		}
		return nil
	}
	return cmd
}
