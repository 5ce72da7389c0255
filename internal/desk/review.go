package desk

import (
	"slices"
	"strings"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
)

// Approve puts another operator's pending command in force. If the core refuses it, it stays pending.
func (d *Desk) Approve(who operator.Identity, id api.CommandID, comment string) (api.Command, error) {
	return d.review(who, id, api.Applied, comment, func(r *record) (*market.Patch, error) {
		if isSame(who, r.Operator) {
			return nil, refusal.Forbidden.Errorf("a command must be approved by someone other than its sender")
		}
		patch, effects, err := d.workOut(r.Edits)
		if err == nil {
			err = checkAsProposed(r.Effects, effects)
		}
		r.setEffects(effects)
		return patch, err
	})
}

// isSame reports whether an operator is known to be the one of a name.
func isSame(who operator.Identity, name operator.Name) bool {
	return !who.Unchecked && strings.EqualFold(strings.TrimSpace(string(who.Name)), strings.TrimSpace(string(name)))
}

// maxLapsedEffects bounds the effects that a close copies into its one entry of the journal. A command for which there
// is no room keeps only those that a list shows; the entry that recorded it has them all.
const maxLapsedEffects = 100_000

// lapseCommands returns the notes that decline every pending command, since each was weighed on the day that is
// closing.
func (d *Desk) lapseCommands(who operator.Identity) (notes []persistence.Note, err error) {
	pending, err := d.Commands(Pending, "", maxPending)
	room := maxLapsedEffects
	for _, command := range pending.Commands {
		r, err := d.store.find(command.ID)
		if err != nil {
			return nil, err
		}
		if len(r.Effects) > room {
			r.Effects = command.Effects
		} else {
			room -= len(r.Effects)
		}
		r.Status, r.Reviewer, r.Reviewed, r.Comment = api.Declined, who.Name, d.Clock().UTC(),
			"lapsed at the close of day"
		notes = append(notes, d.store.notes(r)...)
	}
	return notes, err
}

// Decline ends a pending command. Its sender may.
func (d *Desk) Decline(who operator.Identity, id api.CommandID, comment string) (api.Command, error) {
	return d.review(who, id, api.Declined, comment, func(*record) (*market.Patch, error) { return nil, nil })
}

func (d *Desk) review(
	who operator.Identity, id api.CommandID, to api.CommandStatus, comment string,
	prepare func(*record) (*market.Patch, error),
) (api.Command, error) {
	// A large command takes long to read back, so that is done without holding up the desk.
	r, err := d.store.find(id)
	if err == nil && r.Status == api.Pending {
		d.mu.Lock()
		defer d.mu.Unlock()
		r, err = d.store.current(r)
	}
	switch {
	case err != nil:
		return api.Command{}, err
	case r.Status == to && r.Reviewer == who.Name: // a retry
		return r.Command, nil
	case r.Status != api.Pending:
		return api.Command{}, refusal.Conflict.Errorf("command %s is already %s", id, r.Status)
	}
	patch, err := prepare(r)
	if err != nil {
		return api.Command{}, err
	}
	r.Status, r.Reviewer, r.Reviewed, r.Comment = to, who.Name, d.Clock().UTC(), comment
	if err := d.record(r, patch); err != nil {
		return api.Command{}, err
	}
	return r.Command, nil
}

// checkAsProposed refuses to overwrite what has changed since a command was given: the reviewer was shown
// other figures. A deposit or a release holds whatever the amount has become.
func checkAsProposed(proposed []api.Effect, now []market.Effect) error {
	type cell struct {
		table       market.Table
		key, column string
	}
	shown := make(map[cell]api.Effect, len(proposed))
	for _, e := range proposed {
		shown[cell{e.Table, e.Key, e.Column}] = e
	}
	for _, e := range now {
		was, known := shown[cell{e.Table, e.Key, e.Column}]
		layout, _ := e.Table.Layout()
		switch {
		case known && was.Before == e.Before:
		case known && slices.Contains(layout.Amounts, e.Column) &&
			number(was.After).Sub(number(was.Before)).Equal(number(e.After).Sub(number(e.Before))):
		default:
			return refusal.Conflict.Errorf(
				"%s %s has changed to %q since the command was given; decline it, and give another",
				strings.TrimSpace(string(e.Table)+" "+e.Key), e.Column, e.Before)
		}
	}
	return nil
}
