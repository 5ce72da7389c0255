package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/internal/web/client"
)

// change is one run of a command that changes the market or moves a trade. The gateway journals it with its reason, and
// carries it out only once for each id, so it is safe to send again.
type change struct {
	*deskClient
	id      api.CommandID
	reason  string
	preview bool
}

var errNoReason = misused.errorf("--reason must say why")

// asChange is asOnline for a command that makes a change. It adds --reason and --id.
func asChange(cmd *cobra.Command, run func(*change) error) *cobra.Command {
	var c change
	cmd.Use += " --reason TEXT"
	textFlag(cmd, &c.reason, "reason", "why, as `TEXT` for the journal")
	textFlag(cmd, &c.id, "id",
		"an `ID` of letters, digits and ._:- under which the command counts only once (default: a new one)")
	require(cmd, "reason")
	return asOnline(cmd, func(d *deskClient) error {
		if strings.TrimSpace(c.reason) == "" {
			return errNoReason
		}
		c.deskClient = d
		c.id = cmp.Or(c.id, api.CommandID(cmd.Name()+"-"+strings.ToLower(rand.Text()[:12])))
		err := run(&c)
		if c.preview {
			return err
		}
		return withRetryAdvice(err, "Run the same command with --id "+shellWord(string(c.id)))
	})
}

// asEdit is asChange for a command that edits the market's tables. It adds --preview.
func asEdit(cmd *cobra.Command, run func(*change) error) *cobra.Command {
	preview := cmd.Flags().Bool("preview", false,
		"show the effects, and change nothing; a release is not weighed against the risk")
	return asChange(cmd, func(c *change) error {
		c.preview = *preview
		return run(c)
	})
}

// submit sends edits to the gateway as one command, and prints the outcome. If they are refused, locate rewrites the
// position of each problem.
func (c *change) submit(edits []api.Edit, locate func(*api.TableProblem)) error {
	command, err := c.Submit(c.ctx, api.Request{ID: c.id, Reason: c.reason, Edits: edits}, c.preview)
	if err != nil {
		return relocate(err, locate)
	}
	return c.printOutcome(command)
}

// submitRow submits one row that was typed on the command line.
func (c *change) submitRow(action market.Action, table market.Table, row map[string]string) error {
	return c.submit([]api.Edit{{Action: action, Table: table, Row: row}}, func(p *api.TableProblem) {
		if p.Row > 0 {
			p.Key = "" // the problem is in the only row, so the message need not name it
		}
	})
}

// submitCells is submitRow for a row that is written as COLUMN=VALUE arguments.
func (c *change) submitCells(action market.Action, table market.Table, cells ...string) error {
	row := map[string]string{}
	for _, cell := range cells {
		column, value, found := strings.Cut(cell, "=")
		switch {
		case !found:
			return misused.errorf("%q is not COLUMN=VALUE", cell)
		case strings.TrimSpace(value) == "": // the gateway would leave the cell alone, and report success
			return misused.errorf("%s has no value; the word none empties a cell", column)
		case row[column] != "":
			return misused.errorf("%s is given twice; for several rows, use --file", column)
		}
		row[column] = value
	}
	return c.submitRow(action, table, row)
}

// printOutcome prints what a command changes, and whether it is in force.
func (c *change) printOutcome(command api.Command) error {
	c.printEffects(command)
	switch {
	case c.preview && command.Status == api.Pending:
		c.printLine("Preview only: nothing has changed. It would wait for a second officer.")
	case c.preview:
		c.printLine("Preview only: nothing has changed. It would be in force at once.")
	case command.Status == api.Declined: // this run has repeated the id of a declined command
		return fmt.Errorf("NOT in force: command %s was declined by %s; to ask again, use another --id",
			command.ID, command.Reviewer)
	default:
		c.printCommandStatus(command)
	}
	return nil
}

// runAgain is the advice for a command that is safe to repeat without an id.
const runAgain = "Run the same command again"

// withRetryAdvice adds advice on how to retry, if err leaves it unknown whether the gateway has made the change.
func withRetryAdvice(err error, retry string) error {
	if _, unsure := errors.AsType[client.UnsureError](err); unsure {
		return fmt.Errorf("%w\nThe outcome is UNKNOWN: the gateway may have taken it.\n"+
			"%s to settle it; it will not count twice", err, retry)
	}
	return err
}
