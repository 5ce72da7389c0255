package desk

import (
	"cmp"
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
		if c.wasSentBy(who) {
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
// was shown other figures. An amount may have changed, provided that the command still adds or subtracts
// the same sum.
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
		if was, wasShown := shown[cell{e.Table, e.Key, e.Column}]; !wasShown || !e.matches(was) {
			return refusal.Conflict.Errorf(
				"%s %s has changed to %q since the command was given; decline it, and give another",
				strings.TrimSpace(string(e.Table)+" "+e.Key), e.Column, e.Before)
		}
	}
	return nil
}

// matches reports whether an effect starts from the same value as the one proposed, or adds as much to an amount.
func (e Effect) matches(proposed Effect) bool {
	isAmount := e.Table.Column(e.Column).Has(market.Amount)
	return e.Before == proposed.Before || isAmount && e.difference().Equal(proposed.difference())
}

// difference returns how much an effect adds to an amount. A blank cell counts as 0.
func (e Effect) difference() decimal.Decimal {
	return decimal.RequireFromString(cmp.Or(e.After, "0")).Sub(decimal.RequireFromString(cmp.Or(e.Before, "0")))
}

// maxLapsedEffects bounds the effects of lapsed commands that a close copies into its single journal entry. A command
// that does not fit keeps only its first listedEffects. The entry that first recorded the command still has them all.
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
