package desk

import (
	"cmp"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/riskcore"
)

// maxOffers bounds the give-ups that are on offer at once.
const maxOffers = 10_000

// offer records a give-up. It reserves nothing: the trade stays where it is, and counts there, until the other member
// accepts it (art. 1.1.1.2).
func (d *Desk) offer(t *Transfer) error {
	request, err := t.coreRequest()
	if err != nil {
		return err
	}
	if d.OfferCount(nil) >= maxOffers {
		return refusal.Busy.Errorf("%d give-ups are already on offer", maxOffers)
	}
	var report riskcore.Report
	var held market.Quantity
	var notHeld error
	err = d.Sequencer.Read(func(view riskcore.View) {
		report, held, notHeld = view.TransferReport(request)
	})
	if err := cmp.Or(err, refusal.Invalid.Wrap(notHeld)); err != nil {
		return err
	}
	if q, err := report.Quantity.Quantity(); err != nil || q <= 0 || q > held {
		return refusal.Invalid.Errorf(
			"the quantity must be a whole number from 1 to %d, which is what the account holds", held)
	}
	t.completeTerms(&report)
	t.Status = Offered
	return d.transfers.save(t)
}

// AcceptGiveUp books an offer into an account of the member that it was made to. If the core rejects that, as it does
// when a limit would be exceeded, the give-up stays on offer.
func (d *Desk) AcceptGiveUp(who operator.Identity, own *scope.Scope, id ID, to market.AccountID) (*Transfer, error) {
	t, err := d.transfers.review(who, own, id, Accepted, func(t *Transfer) error {
		if !own.HasMember(t.ToMember) || t.wasSentBy(who) {
			return refusal.Forbidden.Errorf(
				"a give-up must be accepted for %s, by someone other than its sender", t.ToMember)
		}
		m, err := d.Sequencer.Market()
		if err != nil {
			return err
		}
		owner, err := ownerOf(m, to, own)
		if err != nil {
			return err
		}
		if owner != t.ToMember && findMember(m, owner).ClearingMember != t.ToMember {
			return refusal.Invalid.Errorf("account %s is not within the structure of %s", to, t.ToMember)
		}
		t.To = to
		return d.decide(t)
	})
	// A second acceptance is not a retry if it names another account.
	if err == nil && t.Status == Accepted && t.To != to {
		return nil, d.transfers.alreadyReviewed(&t.Header)
	}
	return t, err
}

// DeclineGiveUp ends an offer. Either of its two members may decline it.
func (d *Desk) DeclineGiveUp(who operator.Identity, own *scope.Scope, id ID) (*Transfer, error) {
	return d.transfers.review(who, own, id, Declined, d.transfers.save)
}
