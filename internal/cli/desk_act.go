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
	"github.com/riskgate/riskgate/internal/web/view"
)

// order is the flags of every command that changes the market or moves a trade.
type order struct {
	id      api.CommandID
	reason  string
	preview bool
}

func (o order) giveAll(d *desk, edits []api.Edit) (api.Command, error) {
	return d.Give(d.ctx, api.Request{ID: o.id, Reason: o.reason, Edits: edits}, o.preview)
}

// give is for an edit that was typed. A problem in the typed row needs no key to be found by.
func (o order) give(d *desk, edit api.Edit) (api.Command, error) {
	c, err := o.giveAll(d, []api.Edit{edit})
	return c, relocate(err, func(p *api.TableProblem) {
		if p.Row > 0 {
			p.Key = ""
		}
	})
}

// giveCells is give for a row that is written as COLUMN=VALUE arguments.
func (o order) giveCells(d *desk, action market.Action, t market.Table, cells ...string) (api.Command, error) {
	row, err := parseCells(cells)
	if err != nil {
		return api.Command{}, err
	}
	return o.give(d, api.Edit{Action: action, Table: t, Row: row})
}

// ordering is online for a command that has a reason, and counts once for each id.
func ordering(cmd *cobra.Command, run func(*desk, order) error) *cobra.Command {
	var o order
	cmd.Use += " --reason TEXT"
	textFlag(cmd, &o.reason, "reason", "why, as `TEXT` for the journal")
	textFlag(cmd, &o.id, "id",
		"an `ID` of letters, digits and ._:- under which the command counts only once (default: a new one)")
	require(cmd, "reason")
	return online(cmd, func(d *desk) error {
		if strings.TrimSpace(o.reason) == "" {
			return errNoReason
		}
		o.id = cmp.Or(o.id, api.CommandID(cmd.Name()+"-"+strings.ToLower(rand.Text()[:12])))
		return run(d, o)
	})
}

var errNoReason = misused.with(errors.New("--reason must say why"))

func (o order) ifUnsure(err error) error {
	return ifUnsure(err, "Run the same command with --id "+shellWord(string(o.id)))
}

// acting makes cmd give a command, and say what came of it.
func acting(cmd *cobra.Command, give func(*desk, order) (api.Command, error)) *cobra.Command {
	preview := cmd.Flags().Bool("preview", false,
		"show the effects, and change nothing; a release is not weighed against the risk")
	return ordering(cmd, func(d *desk, o order) error {
		o.preview = *preview
		c, err := give(d, o)
		switch {
		case err != nil && o.preview:
			return err
		case err != nil:
			return o.ifUnsure(err)
		}
		d.sayEffects(c)
		switch {
		case o.preview && c.Status == api.Pending:
			d.say("Preview only: nothing has changed. It would wait for a second officer.")
		case o.preview:
			d.say("Preview only: nothing has changed. It would be in force at once.")
		case c.Status == api.Declined: // only an id that is given again can be
			return fmt.Errorf("NOT in force: command %s was declined by %s; to ask again, use another --id", c.ID,
				c.Reviewer)
		default:
			d.sayStatus(c)
		}
		return nil
	})
}

const runAgain = "Run the same command again"

// ifUnsure says how to settle a change that may or may not have been made.
func ifUnsure(err error, repeat string) error {
	if _, unsure := errors.AsType[client.UnsureError](err); unsure {
		return fmt.Errorf("%w\nThe outcome is UNKNOWN: the gateway may have taken it.\n%s to settle it; it will not "+
			"count twice", err, repeat)
	}
	return err
}

func (d *desk) sayEffects(c api.Command) {
	for _, e := range c.Effects {
		d.say("%s", view.Effect(e))
	}
	d.sayUnlisted(c)
}

// sayUnlisted adds what a list of effects leaves out.
func (d *desk) sayUnlisted(c api.Command) {
	if c.EffectCount == 0 {
		d.say("No cell changes: each is already as asked.")
	} else if more := c.EffectCount - len(c.Effects); more > 0 {
		d.say("and %s more", more)
	}
	for _, warning := range c.Warnings {
		d.say("WARNING: %s", warning)
	}
}

func (d *desk) sayStatus(c api.Command) {
	switch {
	case c.Status == api.Pending:
		d.say("NOT in force yet: command %s waits for a second officer, who approves it with", c.ID)
		d.say("  %s", d.commandLine(gatewayFlags, "approve", string(c.ID)))
	case c.Status == api.Declined:
		d.say("NOT in force: command %s was declined by %s.", c.ID, c.Reviewer)
	case c.Reviewer != "":
		d.say("In force: command %s, approved by %s.", c.ID, c.Reviewer)
	default:
		d.say("In force: command %s.", c.ID)
	}
	if c.Comment != "" {
		d.say("Comment: %s", c.Comment)
	}
}
