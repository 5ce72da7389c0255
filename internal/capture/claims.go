package capture

import (
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/riskgate/riskgate/internal/claim"
	"github.com/riskgate/riskgate/internal/fixwire"
	"github.com/riskgate/riskgate/riskcore"
)

// maxClaims bounds the fields of a report that are checked against the market, since other venues wait meanwhile.
const maxClaims = 256

// claimList is the claims that a report has made so far, and the scope of each.
type claimList struct {
	all    []claim.Claim
	scopes [maxClaims]scope
}

// addClaim records a claim that a field makes. It will count only if the scope turns out to apply.
func (d *decoder) addClaim(s scope, f *field, c claim.Claim) {
	const usualCount = 8
	list := &d.claims
	switch {
	case s == spread && d.legs.count > riskcore.MaxLegs:
		return // The spread will be refused for having too many legs.
	case len(list.all) == maxClaims:
		d.reject(s, fixwire.TooMany, f.tag)
		return
	case list.all == nil:
		list.all = make([]claim.Claim, 0, usualCount)
	}
	c.Field = f.label
	if s == spread {
		c.Leg = d.legs.count
	}
	list.scopes[len(list.all)] = s
	list.all = append(list.all, c)
}

// ownTerms are the claims of an outright that gives a maturity, an end date or a strike. They carry no value, so all
// reports can share them without an allocation.
var ownTerms = []claim.Claim{
	{Topic: claim.OwnMaturity, Field: labelOf(tag.MaturityDate)},
	{Topic: claim.OwnEndDate, Field: labelOf(tag.EndDate)},
	{Topic: claim.OwnStrike, Field: labelOf(tag.StrikePrice)},
}

// applicableClaims returns the claims whose scope applies to the report.
func (d *decoder) applicableClaims(applies *[scopeCount]bool) []claim.Claim {
	r := &d.report
	kept := d.claims.all[:0]
	for i, c := range d.claims.all {
		s := d.claims.scopes[i]
		// An annulment is recorded under its contract's symbol, so the core needs the claim that names the contract.
		namesAnnulled := r.Action == riskcore.Annul && s == outright && c.Topic.IsName()
		if applies[s] || namesAnnulled {
			kept = append(kept, c)
		}
	}
	hasOwnTerms := applies[outright] && (r.Maturity != 0 || r.EndDate != 0 || r.Strike != "")
	switch {
	case !hasOwnTerms:
		return kept
	case len(kept) == 0:
		return slices.Clip(ownTerms)
	}
	return append(kept, ownTerms...)
}
