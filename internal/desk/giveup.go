package desk

import (
	"maps"
	"slices"
	"sync"

	"github.com/riskgate/riskgate/internal/market"
	"github.com/riskgate/riskgate/internal/operator"
	"github.com/riskgate/riskgate/internal/refusal"
	"github.com/riskgate/riskgate/internal/scope"
	"github.com/riskgate/riskgate/internal/web/api"
	"github.com/riskgate/riskgate/persistence"
	"github.com/riskgate/riskgate/riskcore"
)

const maxOffers = 10_000

// offers counts the give-ups that wait, by the member that they are offered to.
type offers struct {
	mu sync.Mutex
	to map[market.MemberID]int
}

func (o *offers) add(to market.MemberID, count int) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.to == nil {
		o.to = map[market.MemberID]int{}
	}
	o.to[to] += count
}

func (o *offers) replace(to map[market.MemberID]int) (changed bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	changed, o.to = !maps.Equal(o.to, to), to
	return changed
}

// OfferCount returns how many give-ups wait for a member within a scope.
func (d *Desk) OfferCount(own *scope.Scope) (total int) {
	d.offers.mu.Lock()
	defer d.offers.mu.Unlock()
	for to, count := range d.offers.to {
		if own.HasMember(to) {
			total += count
		}
	}
	return total
}

// offer reserves nothing. The trade stays where it is, and counts there, until the other member accepts (art. 1.1.1.2).
func (d *Desk) offer(r *moveRecord) error {
	p, err := r.passing()
	if err != nil {
		return err
	} else if d.OfferCount(nil) >= maxOffers {
		return refusal.Busy.Errorf("%d give-ups are already on offer", maxOffers)
	}
	var report riskcore.Report
	var held market.Quantity
	var refused error
	err = d.Sequencer.Read(func(view riskcore.View) {
		if held, refused = view.Held(p); refused == nil {
			report, refused = view.ReportOf(p)
		}
	})
	if err != nil {
		return err
	} else if refused != nil {
		return refusal.Invalid.Wrap(refused)
	}
	if q, err := report.Quantity.Quantity(); err != nil || q <= 0 || q > held {
		return refusal.Invalid.Errorf(
			"the quantity must be a whole number from 1 to %d, which is what the account holds", held)
	}
	r.fill(&report)
	r.Status = api.Offered
	if err := d.Sequencer.WriteMetadata(d.moveNotes(r)...); err != nil {
		return err
	}
	d.offers.add(r.ToMember, 1)
	return nil
}

// AcceptGiveUp takes an offer into an account of the member that it was made to, if the limits allow. If they do not,
// it stays on offer.
func (d *Desk) AcceptGiveUp(
	who operator.Identity, own *scope.Scope, id api.CommandID, to market.AccountID,
) (api.Move, error) {
	return d.answer(who, own, id, api.Moved, to, func(r *moveRecord) error {
		m, err := d.market()
		switch {
		case err != nil:
			return err
		case !own.HasMember(r.ToMember) || isSame(who, r.Operator):
			return refusal.Forbidden.Errorf(
				"a give-up must be accepted for %s, by someone other than its sender", r.ToMember)
		}
		owner, err := ownerOf(m, to, own)
		if err != nil {
			return err
		} else if !slices.ContainsFunc(m.Members, func(member market.Member) bool {
			return member.ID == owner && (owner == r.ToMember || member.ClearingMember == r.ToMember)
		}) {
			return refusal.Invalid.Errorf("account %s is not within the structure of %s", to, r.ToMember)
		}
		r.To = to
		return d.decide(r)
	})
}

// DeclineGiveUp ends an offer. Either member may.
func (d *Desk) DeclineGiveUp(who operator.Identity, own *scope.Scope, id api.CommandID) (api.Move, error) {
	return d.answer(who, own, id, api.OfferRefused, "", func(r *moveRecord) error {
		r.Status = api.OfferRefused
		return d.Sequencer.WriteMetadata(d.moveNotes(r)...)
	})
}

func (d *Desk) answer(
	who operator.Identity, own *scope.Scope, id api.CommandID, wanted api.MoveStatus, to market.AccountID,
	record func(*moveRecord) error,
) (api.Move, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.moves.byID.Get(string(id))
	switch {
	case err != nil:
		return api.Move{}, err
	case r == nil || r.ToMember == "" || !own.HasMember(r.FromMember) && !own.HasMember(r.ToMember):
		return api.Move{}, refusal.NotFound.Errorf("there is no give-up %.80q", id)
	case r.Status == wanted && r.Reviewer == who.Name && r.To == to: // a retry
		return r.Move, nil
	case r.Status != api.Offered:
		return api.Move{}, refusal.Conflict.Errorf("give-up %s is already %s", id, r.Status)
	}
	r.Reviewer, r.Reviewed = who.Name, d.Clock().UTC()
	if err := record(r); err != nil {
		return api.Move{}, err
	}
	if r.Status != api.Offered {
		d.offers.add(r.ToMember, -1)
	}
	d.moved(r)
	return r.Move, nil
}

// lapseOffers returns the notes that end every offer.
func (d *Desk) lapseOffers() (notes []persistence.Note, err error) {
	offered, _, err := d.moves.offered.Page("", maxOffers, nil)
	for _, move := range offered {
		r, err := d.moves.byID.Get(string(move.ID))
		if r == nil {
			return nil, err
		}
		r.Status = api.OfferLapsed
		notes = append(notes, d.moveNotes(r)...)
	}
	return notes, err
}
