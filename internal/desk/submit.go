package desk

import (
	"slices"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/riskcore"
)

const (
	maxEdits        = 20_000 // in one command
	maxPending      = 1000   // commands that wait for approval
	maxQueuedPrices = 16     // price updates that wait for the desk
)

// Request asks for a command. Its JSON is hashed by digestOf.
type Request struct {
	ID     ID            `json:"id"`
	Reason string        `json:"reason"`
	Edits  []market.Edit `json:"edits"`
}

// Preview returns the command that Submit would record, and changes nothing. Unlike Submit, it does not ask the core
// whether a release of collateral would leave an account's risk uncovered.
func (d *Desk) Preview(who operator.Identity, request Request) (*Command, error) {
	d.previewMu.Lock()
	defer d.previewMu.Unlock()
	h, err := d.commands.newHeader(who, request.ID, request.Reason)
	if err != nil {
		return nil, err
	}
	c, _, err := d.newCommand(who, h, request.Edits)
	return c, err
}

// Submit records a command, and returns once it is durable. A command that may loosen a limit is left pending, and
// any other is applied. A retry gets the command's present state.
func (d *Desk) Submit(who operator.Identity, request Request) (*Command, error) {
	if slices.ContainsFunc(request.Edits, func(e market.Edit) bool { return e.Table == market.TablePrices }) {
		select {
		case d.priceQueue <- struct{}{}:
			defer func() { <-d.priceQueue }()
		default:
			return nil, refusal.Busy.Errorf(
				"%d price updates are already waiting; send fewer, with more rows", maxQueuedPrices)
		}
		d.priceMu.Lock()
		defer d.priceMu.Unlock()
	}
	return d.commands.create(who, request.ID, request.Reason, request, func(h Header) (*Command, error) {
		c, patch, err := d.newCommand(who, h, request.Edits)
		switch {
		case err != nil:
			return nil, err
		case c.Status == Applied:
			return c, d.apply(c, patch)
		case d.PendingCount() >= maxPending:
			return nil, refusal.Busy.Errorf("%d commands already wait for approval; approve or decline some",
				maxPending)
		}
		c.Edits = request.Edits
		return c, d.commands.save(c)
	})
}

// newCommand evaluates edits, checks them against the sender's role, and decides whether they need approval.
func (d *Desk) newCommand(who operator.Identity, h Header, edits []market.Edit) (*Command, *market.Patch, error) {
	c := &Command{Header: h}
	patch, effects, err := d.evaluate(c, edits)
	if err != nil {
		return nil, nil, err
	}
	for _, e := range effects {
		if err := authorise(who, e); err != nil {
			return nil, nil, err
		}
	}
	switch {
	case who.Role == operator.PriceFeed: // A feed only reports what the market did, so it needs no approval.
		c.List = FeedList
	case !who.Unchecked && slices.ContainsFunc(effects, market.Effect.Loosens):
		c.Status = Pending
	}
	return c, patch, nil
}

// evaluate tries edits on the present market, and returns the patch that would put them in force. It sets the status,
// list and effects that c will have once the patch is applied.
func (d *Desk) evaluate(c *Command, edits []market.Edit) (*market.Patch, []market.Effect, error) {
	if len(edits) > maxEdits {
		return nil, nil, refusal.Invalid.Errorf("a command has at most %d rows, not %d", maxEdits, len(edits))
	}
	m, err := d.Sequencer.Market()
	if err != nil {
		return nil, nil, err
	}
	patch, effects, err := m.Edit(edits)
	if err != nil {
		return nil, nil, refusal.Invalid.Wrap(err)
	}
	c.Status = Applied
	c.List = MainList
	c.setEffects(effects)
	recordTiming(patch, m, c.Received)
	return patch, effects, nil
}

// apply puts a command's patch in force and stores the command, in one entry of the journal.
func (d *Desk) apply(c *Command, patch *market.Patch) error {
	if c.List == FeedList {
		c.truncateEffects() // The amendment in the same entry has every price.
	}
	amendment := riskcore.Amendment{Patch: *patch, Command: string(c.ID), Received: d.Clock().UTC()}
	return d.Sequencer.Amend(&amendment, d.commands.metadata(c)...)
}
