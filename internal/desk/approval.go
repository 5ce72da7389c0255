package desk

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/persistence"
)

// Approve puts another operator's pending command in force. If the core refuses it, it stays pending.
func (d *Desk) Approve(who operator.Identity, id ID, comment string) (*Command, error) {
	return d.commands.review(who, nil, id, Applied, func(c *Command) error {
		if c.isSender(who) {
			return refusal.Forbidden.Errorf("a command must be approved by someone other than its sender")
		}
		proposed := c.Effects
		patch, _, err := d.evaluate(c, c.Edits)
		if err != nil {
			return err
		}
		if err := checkAsProposed(proposed, c.Effects); err != nil {
			return err
		}
		c.resolve(comment)
		return d.apply(c, patch)
	})
}

// Decline ends a pending command without applying it. The command's own sender may decline it.
func (d *Desk) Decline(who operator.Identity, id ID, comment string) (*Command, error) {
	return d.commands.review(who, nil, id, Declined, func(c *Command) error {
		c.resolve(comment)
		return d.commands.save(c)
	})
}

// resolve records the reviewer's comment, and drops the edits, which only a pending command needs.
func (c *Command) resolve(comment string) {
	c.Comment = comment
	c.Edits = nil
}

// checkAsProposed refuses to overwrite a cell that has changed since the command was submitted, because the reviewer
// was shown other figures. An amount may have changed, provided that the command still adds or takes as much.
func checkAsProposed(proposed, now []Effect) error {
	type cell struct {
		table       market.Table
		key, column string
	}
	shown := make(map[cell]Effect, len(proposed))
	for _, e := range proposed {
		shown[cell{e.Table, e.Key, e.Column}] = e
	}
	for _, e := range now {
		was, wasShown := shown[cell{e.Table, e.Key, e.Column}]
		layout, _ := e.Table.Layout()
		switch {
		case wasShown && was.Before == e.Before:
		case wasShown && slices.Contains(layout.Amounts, e.Column) && was.difference().Equal(e.difference()):
		default:
			return refusal.Conflict.Errorf(
				"%s %s has changed to %q since the command was given; decline it, and give another",
				strings.TrimSpace(string(e.Table)+" "+e.Key), e.Column, e.Before)
		}
	}
	return nil
}

// difference returns how much an effect adds to an amount. A blank cell counts as 0.
func (e Effect) difference() decimal.Decimal {
	return decimal.RequireFromString(cmp.Or(e.After, "0")).Sub(decimal.RequireFromString(cmp.Or(e.Before, "0")))
}

// maxLapsedEffects bounds the effects that a close copies into its one entry of the journal. A command for which there
// is no room keeps only those that a list shows; the entry that first recorded it has them all.
const maxLapsedEffects = 100_000

// lapseCommands returns the records that decline every pending command, since each was evaluated against the day that
// is closing.
func (d *Desk) lapseCommands(who operator.Identity) ([]persistence.MetadataRecord, error) {
	room := maxLapsedEffects
	return d.commands.updateWaiting(func(c *Command) {
		if len(c.Effects) > room {
			c.truncateEffects()
		} else {
			room -= len(c.Effects)
		}
		c.Status = Declined
		c.Reviewer = who.Name
		c.Reviewed = d.Clock().UTC()
		c.resolve("lapsed at the close of day")
	})
}
